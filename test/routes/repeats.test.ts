import { expect, test } from "vitest";
import { expectProblem, PAPER, useApp } from "../support/app.js";

const KEY = { authorization: "Bearer a-key-of-some-length" };
const { post, get } = useApp({ CACHE_BYTES: "400000", API_KEYS: "a-key-of-some-length" });
const short = (distance) => ({ ...PAPER, start_time: 0, duration: 0.01, distance });

async function thrice(url, body, headers) {
  const answers = [];
  for (let round = 0; round < 3; round++) answers.push(await post(url, body, { ...KEY, ...headers }));
  return answers;
}

const sameEachTime = ({ headers, rawPayload }) => ({
  headers: { ...headers, date: "", "x-request-id": "", "x-cache": "" },
  rawPayload,
});

test("a repeated request gets the first one's answer, for its own route, query and Accept", async () => {
  const hits = async () => Number(/"waveform",result="hit"} (\d+)/.exec((await get("/metrics", KEY)).body)[1]);
  const before = await hits();
  const ways = [
    ["/v1/waveforms", {}, "application/json"],
    ["/v1/waveforms", { accept: "application/x-npy" }, "application/x-npy"],
    ["/v1/waveforms?format=txt", {}, "text/plain"],
    ["/v1/waveforms/file?format=txt", {}, "application/octet-stream"],
  ];
  for (const [url, headers, type] of ways) {
    const [first, ...repeats] = await thrice(url, short(1), headers);
    expect(first.headers["content-type"]).toContain(type);
    for (const repeat of repeats) {
      expect(repeat.headers["x-cache"]).toBe("hit");
      expect(sameEachTime(repeat)).toEqual(sameEachTime(first));
    }
  }
  expect((await hits()) - before).toBe(9);
});

test("a repeat needs its key, and is computed again once its answer has left the cache", async () => {
  const url = "/v1/waveforms?format=binary";
  const [first] = await thrice(url, short(2));
  expectProblem(await post(url, short(2)), 401, "unauthorized", "Authorization");
  for (let distance = 3; distance < 100; distance++) await post(url, short(distance), KEY);
  const again = await post(url, short(2), KEY);
  expect([again.headers["x-cache"], again.rawPayload]).toEqual(["miss", first.rawPayload]);
});

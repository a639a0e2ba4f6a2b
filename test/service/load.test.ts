import { setTimeout } from "node:timers/promises";
import { beforeAll, expect, test } from "vitest";
import { PAPER, useApp } from "../support/app.js";

const { app, post } = useApp({ POOL_THREADS: "1", POOL_QUEUE: "0", CACHE_BYTES: String(2 ** 30) });
let origin;
beforeAll(async () => {
  origin = await app().listen({ port: 0, host: "127.0.0.1" });
});

const send = (path, body, signal) =>
  fetch(origin + path, {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify(body),
    signal,
  });

test("a full pool gives 503, light requests go on, and hanging up frees the place", async () => {
  const heavy = { ...PAPER, radiation_reaction: false, max_passages: 120, delta_f: 0.01, f_max: 4096 };
  const client = new AbortController();
  const received = new Promise((resolve) => app().server.once("request", (request) => request.once("end", resolve)));
  const held = send("/v1/waveforms/frequency?format=binary", heavy, client.signal).catch((error) => error.name);
  await received;
  await setTimeout(20);

  const refused = await post("/v1/modes", { ...PAPER, duration: 0.01 });
  expect([refused.statusCode, refused.json().code, refused.headers["retry-after"]]).toEqual([503, "pool_full", "1"]);
  expect((await post("/v1/waveforms?format=binary", PAPER)).statusCode).toBe(200);

  client.abort();
  expect(await held).toBe("AbortError");
  await expect
    .poll(async () => (await post("/v1/modes", { ...PAPER, duration: 0.01 })).statusCode, { timeout: 30_000 })
    .toBe(200);
  // Had the thread been left to finish, its answer would be in the cache.
  expect((await post("/v1/waveforms/frequency?format=binary", heavy)).headers["x-cache"]).toBe("miss");
});

test("a batch that nobody reads stops computing", async () => {
  const requests = Array.from({ length: 400 }, (_, index) => ({ ...PAPER, duration: 1, distance: index + 1 }));
  const client = new AbortController();
  const response = await send("/v1/waveforms/batch?format=binary", { requests }, client.signal);
  await setTimeout(1000);
  const cached = async (request) => (await post("/v1/waveforms?format=binary", request)).headers["x-cache"];
  expect([response.status, await cached(requests[0]), await cached(requests[399])]).toEqual([200, "hit", "miss"]);
  client.abort();
});

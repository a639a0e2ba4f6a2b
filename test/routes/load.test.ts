import { once } from "node:events";
import { connect } from "node:net";
import { buffer } from "node:stream/consumers";
import { setImmediate } from "node:timers/promises";
import { beforeAll, describe, expect, test } from "vitest";
import { waveform } from "../../src/index.js";
import { Semaphore } from "../../src/tasks/semaphore.js";
import { PAPER, tickClock, useApp } from "../support/app.js";
import { eventually } from "../support/processes.js";

const { app, post } = useApp({ POOL_THREADS: "1", POOL_QUEUE: "0", CACHE_BYTES: String(2 ** 30) });
let origin;
beforeAll(async () => {
  origin = await app().listen({ port: 0, host: "127.0.0.1" });
});

const metric = async (service, name) =>
  Number(new RegExp(`^fmode_${name} (\\d+)`, "m").exec((await service.inject("/metrics")).body)[1]);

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
  const held = send("/v1/waveforms/frequency?format=binary", heavy, client.signal).catch((error) => error.name);
  await eventually(async () => expect(await metric(app(), "pool_depth")).toBe(1));
  tickClock(0);

  const refused = await post("/v1/modes", { ...PAPER, duration: 0.01 });
  expect([refused.statusCode, refused.json().code, refused.headers["retry-after"]]).toEqual([503, "pool_full", "1"]);
  expect((await post("/v1/waveforms?format=binary", PAPER)).statusCode).toBe(200);

  client.abort();
  expect(await held).toBe("AbortError");
  await eventually(async () => expect(await metric(app(), "pool_depth")).toBe(0));
  // Had the thread been left to finish, its 13 MB would be in the cache.
  expect(await metric(app(), "cache_bytes")).toBeLessThan(1e7);
  expect((await post("/v1/modes", { ...PAPER, duration: 0.01 })).statusCode).toBe(200);
});

test("a caller that gives up its wait for a thread passes the place on", async () => {
  const [places, gaveUp, served] = [new Semaphore(1), new AbortController(), []];
  const calls = ["first", "second", "third"].map((name) =>
    places.run(async () => served.push(name), name === "second" ? gaveUp.signal : undefined),
  );
  gaveUp.abort();
  expect(places.depth).toBe(2);
  await Promise.allSettled(calls);
  expect([served, places.depth]).toEqual([["first", "third"], 0]);
});

test("a batch that nobody reads stops computing", async () => {
  const requests = Array.from({ length: 400 }, (_, index) => ({ ...PAPER, duration: 1, distance: index + 1 }));
  const client = new AbortController();
  const arrived = once(app().server, "request");
  const response = await send("/v1/waveforms/batch?format=binary", { requests }, client.signal);
  const [{ socket }] = await arrived;
  await eventually(() => expect(socket.writableNeedDrain).toBe(true));
  // A batch that went on would compute one more answer in each turn of the event loop.
  for (let turn = 0; turn < 4 * requests.length; turn++) await setImmediate();
  const cached = async (request) => (await post("/v1/waveforms?format=binary", request)).headers["x-cache"];
  expect([response.status, await cached(requests[0]), await cached(requests[399])]).toEqual([200, "hit", "miss"]);
  client.abort();
});

/** A search for the first bytes alone is far quicker than one for the whole. */
const holds = (bytes, part) => {
  const at = bytes.indexOf(part.subarray(0, 32));
  return at >= 0 && bytes.subarray(at, at + part.length).equals(part);
};

describe("with a cache so small that memory is reused all the time", () => {
  const small = useApp({ CACHE_BYTES: "2200000" });

  test("slow readers, single or in a batch, get their own samples", async () => {
    tickClock(0);
    const { port } = new URL(await small.app().listen({ port: 0, host: "127.0.0.1" }));
    const request = (distance) => ({ ...PAPER, start_time: -0.01, duration: 1, distance });
    const samples = (distance) => Buffer.from(waveform(request(distance)).plus.buffer);
    const http = (path, body, last) => {
      const text = JSON.stringify(body);
      const headers = `Host: localhost\r\nContent-Type: application/json\r\nContent-Length: ${text.length}`;
      return `POST /v1/waveforms${path}?format=binary HTTP/1.1\r\n${headers}${last ? "\r\nConnection: close" : ""}\r\n\r\n${text}`;
    };
    // More than the kernel will buffer, so that most of these answers wait in the process while others are evicted.
    const distances = Array.from({ length: 80 }, (_, index) => index + 1);
    const expected = distances.map(samples);
    const readers = [
      distances.map((distance) => http("", request(distance), distance === 80)).join(""),
      http("/batch", { requests: distances.map(request) }, true),
    ].map((text) => {
      const socket = connect(port, "127.0.0.1");
      socket.write(text);
      return socket;
    });
    await eventually(async () => expect(await metric(small.app(), "unsent_bytes")).toBeGreaterThan(2200000));
    for (const distance of distances.slice(0, 30)) {
      const { rawPayload } = await small.post("/v1/waveforms?format=binary", request(distance + 0.5));
      expect(rawPayload.equals(samples(distance + 0.5))).toBe(true);
    }
    for (const received of await Promise.all(readers.map(buffer))) {
      expect(expected.filter((body) => !holds(received, body.subarray(4096)))).toHaveLength(0);
    }
  });
});

import { once } from "node:events";
import { connect } from "node:net";
import { afterEach, expect, test } from "vitest";
import { CEILINGS } from "../../src/common/limits.js";
import { PAPER } from "../support/app.js";
import { eventually, useProcesses } from "../support/processes.js";

const { serve } = useProcesses(afterEach);
const LARGEST = { ...PAPER, start_time: 0, duration: CEILINGS.MAX_SAMPLES / 16384 };
const MEGABYTE = 2 ** 20;

const metric = async (api, name) =>
  Number(new RegExp(`^fmode_${name} (\\d+)`, "m").exec(await (await api.call("/metrics")).text())[1]);

/** The result gives the most megabytes by which the service has grown. The kernel's own peak counts its parent's too. */
async function watchMemory(api) {
  const sizes = [await metric(api, "resident_memory_bytes")];
  const timer = setInterval(
    () =>
      metric(api, "resident_memory_bytes").then(
        (size) => sizes.push(size),
        () => clearInterval(timer),
      ),
    200,
  );
  return async () => (Math.max(...sizes, await metric(api, "resident_memory_bytes")) - sizes[0]) / MEGABYTE;
}

/** Sends this much of a request, and reads nothing. */
async function deafClient({ url }, path, text, length = text.length) {
  const socket = connect(new URL(url).port, "127.0.0.1").on("error", () => undefined);
  await once(socket, "connect");
  socket.write(
    `POST ${path} HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\nContent-Length: ${length}\r\n\r\n`,
  );
  socket.write(text);
  return socket.pause();
}

test.each([
  ["the largest waveform", "/v1/waveforms?format=binary", (request) => request],
  ["a batch of it", "/v1/waveforms/batch?format=binary", (request) => ({ requests: [request] })],
])("40 clients that do not read %s fill a budget, and not the memory", { timeout: 180_000 }, async (_, path, wrap) => {
  const api = await serve({ POOL_THREADS: "2" });
  const growth = await watchMemory(api);
  const clients = await Promise.all(
    Array.from({ length: 40 }, (_, index) =>
      deafClient(api, path, JSON.stringify(wrap({ ...LARGEST, distance: index + 1 }))),
    ),
  );
  await eventually(async () => expect(await metric(api, "unsent_bytes")).toBe(256 * MEGABYTE));
  expect((await api.call("/v1/waveforms?format=binary", { body: PAPER })).status).toBe(200);
  // It waits behind them all, and then a client that does read has its whole answer.
  const whole = await api.call("/v1/waveforms?format=binary", { body: { ...LARGEST, distance: 99 } });
  expect((await whole.arrayBuffer()).byteLength).toBe(64 * MEGABYTE);
  expect(await growth()).toBeLessThan(1000);
  for (const client of clients) client.destroy();
  await eventually(async () => expect(await metric(api, "unsent_bytes")).toBe(0));
});

test("one such client is cut off in time, though nobody needs its room", async () => {
  const api = await serve();
  const client = await deafClient(api, "/v1/waveforms?format=binary", JSON.stringify(LARGEST));
  await eventually(async () => expect(await metric(api, "unsent_bytes")).toBe(64 * MEGABYTE));
  await eventually(async () => expect(await metric(api, "unsent_bytes")).toBe(0));
  await once(client.resume(), "close");
  expect(client.bytesRead).toBeLessThan(64 * MEGABYTE);
});

test("uploads that never end fill a budget too, which is free again when they hang up", async () => {
  const api = await serve();
  const growth = await watchMemory(api);
  const padded = (bytes) => JSON.stringify(PAPER).padEnd(bytes);
  const upload = Buffer.from(padded(15 * MEGABYTE));
  const clients = await Promise.all(
    Array.from({ length: 60 }, () => deafClient(api, "/v1/passages", upload, upload.length + 1)),
  );
  await eventually(() => expect(clients.filter(({ writableLength }) => writableLength > 0)).toEqual([]));
  const refusals = clients.map((client) => once(client.resume(), "data").then(String));
  expect(await Promise.race(refusals)).toContain("too_many_uploads");
  expect((await api.call("/v1/passages", { body: PAPER })).status).toBe(200);
  expect(await growth()).toBeLessThan(600);
  for (const client of clients) client.destroy();
  const init = { method: "POST", headers: { "content-type": "application/json" }, body: padded(16 * MEGABYTE) };
  const statuses = () =>
    Promise.all([1, 2, 3, 4].map(async () => (await fetch(`${api.url}/v1/passages`, init)).status));
  await eventually(async () => expect(await statuses()).toEqual([200, 200, 200, 200]));
});

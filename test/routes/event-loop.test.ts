// No request holds the event loop for long. These tests look at where the work goes, and not at how long it takes.
import { once } from "node:events";
import { Agent, request } from "node:http";
import { buffer } from "node:stream/consumers";
import { afterEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { RequestPool } from "../../routes/answers/pool.js";
import { buildApp } from "../../routes/app.js";
import { CEILINGS } from "../../src/common/limits.js";
import { BUILT_IN_CURVES } from "../../src/noise/catalogue.js";
import { HttpError } from "../../src/service/http-error.js";
import { readConfig } from "../../src/service/config.js";
import { OPERATIONS, taskCost, toTask } from "../../src/tasks/operations.js";
import { PAPER, tickClock, useApp } from "../support/app.js";

const { post, ok } = useApp({ POOL_THREADS: "1" });
const SHORT = { ...PAPER, start_time: 0, duration: 0.001 };
/** What a stand-in pool answers. */
const POOL_FULL = new HttpError("pool_full", "The pool is full.");
afterEach(() => vi.restoreAllMocks());

const STAR = { mass: 1.4, frequency: 1800, damping_time: 0.01 };
const WIDE = { model: "numerical", star: STAR, companion: { mass: 1e4 }, eccentricity: 0.9, semi_latus_rectum: 250 };

test.each([
  ["a short waveform", SHORT, 0, false],
  ["a long lead", WIDE, 0, true],
  ["many numbers as text", { ...PAPER, duration: 10 }, 0, true],
  ["many passages", { ...SHORT, model: "numerical", semi_latus_rectum: 20, max_passages: 50 }, 5, true],
  ["a relativistic train", { ...SHORT, model: "relativistic", semi_latus_rectum: 20, max_passages: 50 }, 5, true],
  ["a refusal's search for p", { ...SHORT, model: "relativistic", semi_latus_rectum: 5 }, 5, true],
])("with an estimate of zero, %s runs where its true cost says", async (_, body, msPerCheck, inThread) => {
  vi.spyOn(OPERATIONS.waveform, "cost").mockReturnValue(0);
  const run = vi.spyOn(RequestPool.prototype, "run").mockRejectedValue(POOL_FULL);
  tickClock(msPerCheck);
  const { statusCode } = await post("/v1/waveforms", body);
  expect([statusCode, run.mock.calls.length]).toEqual(inThread ? [503, 1] : [200, 0]);
});

test("a shared service sends work of a tenth of a second to a thread, even for a lone caller", async () => {
  vi.spyOn(OPERATIONS.waveform, "cost").mockReturnValue(100_000);
  vi.spyOn(RequestPool.prototype, "run").mockRejectedValue(POOL_FULL);
  const fresh = await buildApp(readConfig({ LOG_LEVEL: "silent" }));
  onTestFinished(() => fresh.close());
  expect((await fresh.inject({ method: "POST", url: "/v1/waveforms", payload: SHORT })).statusCode).toBe(503);
});

test("abandoned work gives the same answer in its thread, and leaves the event loop's next one unharmed", async () => {
  const body = { ...SHORT, model: "numerical", max_passages: 3 };
  vi.spyOn(OPERATIONS.waveform, "cost").mockReturnValue(0);
  const run = vi.spyOn(RequestPool.prototype, "run");
  tickClock(30);
  const moved = await ok("/v1/waveforms", body);
  tickClock(0);
  const stayed = await ok("/v1/waveforms", { ...body, distance: moved.parameters.distance / 2 });
  expect(run).toHaveBeenCalledTimes(1);
  expect(stayed.plus).toEqual(moved.plus.map((value) => 2 * value));
});

describe("a private service", () => {
  const { app } = useApp({ isPrivate: true, CACHE_BYTES: "0" });
  const CALL = { ...PAPER, model: "relativistic", delta_f: 4, f_max: 4096 };

  test("answers a lone sampler on the event loop with the shared service's bytes, and the rest in threads", async () => {
    const url = "/v1/waveforms/frequency?format=binary";
    const shared = (await post(url, CALL)).rawPayload;
    const origin = await app().listen({ port: 0, host: "127.0.0.1" });
    const samplers = [1, 2].map(() => new Agent({ keepAlive: true }));
    async function ask(agent, body = CALL) {
      const sent = request(origin + url, { agent, method: "POST", headers: { "content-type": "application/json" } });
      const [answer] = await once(sent.end(JSON.stringify(body)), "response");
      return [answer.headers["x-cache"], (await buffer(answer)).equals(shared)];
    }
    const run = vi.spyOn(RequestPool.prototype, "run").mockRejectedValue(POOL_FULL);
    vi.spyOn(RequestPool.prototype, "isWarm", "get").mockReturnValue(true);
    tickClock(0);
    for (let call = 0; call < 2; call++) expect(await ask(samplers[0])).toEqual(["miss", true]);
    expect(run).toHaveBeenCalledTimes(0);
    await ask(samplers[0], { ...CALL, semi_latus_rectum: 100, max_passages: 2000 });
    expect(run).toHaveBeenCalledTimes(1);
    // Two processes that take turns would otherwise share one core.
    for (const agent of samplers.toReversed()) await ask(agent);
    expect(run).toHaveBeenCalledTimes(3);
  });
});

test("the estimates send plainly long work to a thread at once", () => {
  const context = { limits: CEILINGS, catalogue: BUILT_IN_CURVES };
  const cost = (body, format) => taskCost(toTask("waveform", body, { format }, context));
  expect(cost({ ...PAPER, duration: 1 }, "binary")).toBeLessThan(2000);
  expect(cost({ ...PAPER, duration: 1 }, "json")).toBeGreaterThan(2000);
  expect(cost({ ...SHORT, model: "numerical", semi_latus_rectum: 20, max_passages: 100 }, "binary")).toBeGreaterThan(
    2000,
  );
});

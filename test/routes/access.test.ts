import { describe, expect, test, vi } from "vitest";
import { warnIfExposed } from "../../routes/plugins/keys.js";
import { hansenCache } from "../../src/hansen/cache.js";
import { expectProblem, PAPER, tickClock, useApp } from "../support/app.js";

const as = (key) => ({ authorization: `Bearer ${key}` });

describe("with API_KEYS", () => {
  const { app, get, post } = useApp({ API_KEYS: "first-secret, second-secret", WORKER_THREADS: "0" });

  test("every route of the document that is not open refuses a missing or wrong key", async () => {
    const { paths } = (await get("/openapi.json")).json();
    const open = [];
    for (const [path, operations] of Object.entries(paths)) {
      for (const [method, { security }] of Object.entries(operations)) {
        if (security?.length === 0) open.push(path);
        for (const headers of security ? [] : [{}, as("first-secre"), as("first-secret, second-secret"), as("")]) {
          const response = await app().inject({ method, url: path.replace(/\{\w+\}/, "x"), headers });
          expectProblem(response, 401, "unauthorized", "Authorization", "Bearer");
          expect(response.headers["www-authenticate"]).toBe("Bearer");
        }
      }
    }
    expect((await get("/docs/json")).json().security).toContainEqual({ apiKey: [] });
    expect(open).toEqual(["/healthz", "/readyz"]);
    for (const url of ["/healthz", "/", "/docs"]) expect((await get(url)).statusCode).toBe(200);
    expect((await post("/v1/passages", PAPER, as("second-secret"))).statusCode).toBe(200);
  });
});

describe("with RATE_LIMIT", () => {
  const { get } = useApp({ API_KEYS: "a,b", RATE_LIMIT: "2" });

  test("each key has its own count, and the health check none", async () => {
    const ask = (key) => get("/v1/noise-curves", as(key));
    expect([(await ask("a")).statusCode, (await ask("a")).statusCode]).toEqual([200, 200]);
    const refused = await ask("a");
    expectProblem(refused, 429, "rate_limited", undefined, "2 requests a minute");
    expect(Number(refused.headers["retry-after"])).toBeGreaterThan(0);
    expect([(await ask("b")).statusCode, (await get("/healthz", as("a"))).statusCode]).toEqual([200, 200]);
  });
});

describe("the log", () => {
  test.each([
    ["0.0.0.0", undefined, 1],
    ["::", undefined, 1],
    ["0.0.0.0", "key", 0],
    ["127.0.0.1", undefined, 0],
    ["::1", undefined, 0],
  ])("at the address %s with the keys %s has %i warnings", (address, keys, count) => {
    const warn = vi.fn();
    warnIfExposed([{ address }], keys, { warn });
    expect(warn).toHaveBeenCalledTimes(count);
  });
});

describe("/metrics", () => {
  const { get, post } = useApp();

  test("counts requests by route, and the lookups of both caches in all threads", async () => {
    const read = async () =>
      Object.fromEntries((await get("/metrics")).body.split("\n").map((line) => line.split(" ")));
    tickClock(0);
    hansenCache.clear();
    const before = await read();
    for (const distance of [1, 1, 1, 2]) await post("/v1/waveforms?format=binary", { ...PAPER, distance });
    await post("/v1/modes", { ...PAPER, duration: 0.01 });
    const after = await read();
    const grown = (result) => {
      const name = `fmode_cache_lookups_total{cache="hansen",result="${result}"}`;
      return after[name] - before[name];
    };
    expect([grown("hit"), grown("miss")]).toEqual([1, 2]);
    expect(after).toMatchObject({
      'fmode_cache_hit_ratio{cache="waveform"}': "0.5",
      'fmode_request_duration_seconds_count{method="POST",route="/v1/waveforms",status="200"}': "4",
      fmode_pool_depth: "0",
      fmode_grid_cells_per_second: "0",
    });
  });
});

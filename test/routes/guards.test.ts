import { gzipSync } from "node:zlib";
import { describe, expect, test, vi } from "vitest";
import { CEILINGS, MAX_JSON_DEPTH, MAX_JSON_PARTS } from "../../src/common/limits.js";
import { expectProblem, PAPER, tickClock, useApp } from "../support/app.js";

const JSON_TYPE = { "content-type": "application/json" };

describe("a large bad body", () => {
  const { post, get } = useApp();
  const match = (samples) => `{"a":{"delta_t":1e-4,"samples":[${samples}]},"b":{},"noise_curve":{"name":"aLIGO"}}`;

  test.each([
    ["too many samples", () => match(`${"0,".repeat(2 ** 21)}0`), 422, "out_of_range", "a.samples", "2097152"],
    [
      "many samples and a null",
      () => match(`${"0,".repeat(2e5)}null`),
      400,
      "invalid_type",
      "a.samples.200000",
      "number",
    ],
    ["1M nested lists", () => "[".repeat(1e6) + "]".repeat(1e6), 400, "nested_too_deeply", "body", `${MAX_JSON_DEPTH}`],
    ["1M objects", () => match(`${"{},".repeat(1e6)}0`), 413, "body_too_large", "body", `${MAX_JSON_PARTS}`],
    ["1M strings", () => match(`${'"a",'.repeat(1e6)}0`), 413, "body_too_large", "body", "strings"],
  ])("%s: the fault is found with no list of every error", async (_, body, ...problem) => {
    const { Validator } = await import("typebox/compile");
    const listErrors = vi.spyOn(Validator.prototype, "Errors");
    expectProblem(await post("/v1/matches", body(), JSON_TYPE), ...problem);
    expect(listErrors.mock.calls.filter(([value]) => typeof value === "object")).toEqual([]);
    listErrors.mockRestore();
  });

  test("brackets and quotes within a string are no nesting", async () => {
    const body = { ...PAPER, model: `\\"${"[".repeat(100)}` };
    expectProblem(await post("/v1/waveforms", body), 400, "invalid_value", "model", "resummed");
  });

  test("the longest batch with every field given is within the limit on parts", async () => {
    const star = { mass: 1.4, frequency: 1800, damping_time: 0.2, tidal_deformability: 400, radius: 12, warnings: [] };
    const request = { ...PAPER, star, companion: star, model: "relativistic", components: ["mode", "orbit"] };
    const { parameters } = (
      await post("/v1/passages", { ...request, model: "numerical", semi_latus_rectum: 20 })
    ).json();
    const full = {
      ...parameters,
      back_reaction: true,
      light_delay: true,
      start_time: 0,
      duration: 1,
      taper: 0,
      sample_rate: 1,
    };
    const parts = JSON.stringify(full).match(/"[^"]*"|[[{]/g).length;
    expect(parts * CEILINGS.MAX_BATCH_REQUESTS).toBeLessThan(MAX_JSON_PARTS);
  });

  test("the room that large bodies and their answers took is free again afterwards", async () => {
    const file = Buffer.alloc(15 * 2 ** 20);
    // Together they are past the budget of uploads. The bad query spares the work of reading them.
    for (let count = 0; count < 10; count++) {
      const answer = await post("/v1/noise-curves/parse", file, { "content-type": "application/octet-stream" });
      expectProblem(answer, 400, "missing_field", "kind");
    }
    expect((await post("/v1/passages", PAPER)).statusCode).toBe(200);
    expect((await get("/metrics")).body).toContain("fmode_unsent_bytes 0\n");
  });

  test("a large body is still read whole, zipped or not", async () => {
    const text = JSON.stringify(PAPER).padEnd(2 ** 20);
    expect((await post("/v1/passages", text, JSON_TYPE)).statusCode).toBe(200);
    const zipped = { ...JSON_TYPE, "content-encoding": "gzip" };
    expect((await post("/v1/passages", gzipSync(text), zipped)).statusCode).toBe(200);
    expectProblem(await post("/v1/passages", gzipSync(text).subarray(0, 99), zipped), 400, "malformed_request", "body");
  });
});

describe("with no keys, on loopback", () => {
  const { post, get } = useApp({ ALLOWED_ORIGINS: "http://lab.example:8000/, https://other.example" });
  const OWN = "127.0.0.1:3000";

  test.each([
    ["another site", { host: OWN, origin: "https://evil.example", "sec-fetch-site": "cross-site" }],
    ["a rebound name", { host: "evil.example:3000", origin: "http://evil.example:3000" }],
    [
      "a rebound name that claims to be a proxy",
      {
        host: "evil.example",
        origin: "http://evil.example",
        "x-forwarded-host": "evil.example",
        "x-forwarded-proto": "https",
      },
    ],
    ["a name that only starts like ours", { host: OWN, origin: "http://localhost.evil.example" }],
    ["an address that only starts like ours", { host: OWN, origin: "http://127.0.0.1.evil.example" }],
    ["a sandboxed frame", { host: OWN, origin: "null" }],
  ])("the page of %s is refused", async (_, headers) => {
    expectProblem(await post("/v1/passages", PAPER, headers), 403, "foreign_origin", "Origin", "ALLOWED_ORIGINS");
  });

  test("so is its GET, which has only a Referer", async () => {
    const headers = { host: "evil.example:3000", referer: "http://evil.example:3000/page" };
    expectProblem(await get("/v1/noise-curves", headers), 403, "foreign_origin", "Origin");
  });

  test.each([
    ["a program", { host: OWN }],
    ["a program behind a proxy", { host: "flyby.example" }],
    ["the explorer", { host: OWN, origin: `http://${OWN}` }],
    ["a notebook on this machine", { host: OWN, origin: "http://[::1]:8888" }],
    ["the explorer behind a proxy", { host: OWN, origin: "https://flyby.example", "sec-fetch-site": "same-origin" }],
    [
      "the explorer behind a TLS proxy that keeps its name",
      { host: "flyby.example", origin: "https://flyby.example", "x-forwarded-for": "192.0.2.1" },
    ],
    ["a listed origin", { host: "lab.example:8000", origin: "http://lab.example:8000" }],
  ])("%s is served", async (_, headers) => {
    expect((await post("/v1/passages", PAPER, headers)).statusCode).toBe(200);
  });
});

describe("with keys", () => {
  const { app } = useApp({ API_KEYS: "right" });
  const ask = (key, remoteAddress, more = {}) =>
    app().inject({ url: "/v1/noise-curves", remoteAddress, headers: { authorization: `Bearer ${key}`, ...more } });
  const statuses = (answers) => answers.map(({ statusCode }) => statusCode);

  test("any page may call, since it needs a key", async () => {
    expect((await ask("right", "127.0.0.2", { origin: "https://elsewhere.example" })).statusCode).toBe(200);
  });

  test("guesses are throttled for their own address, and a flood of them is not even checked", async () => {
    const guesses = [];
    for (let guess = 0; guess < 11; guess++) guesses.push(await ask(`guess-${guess}`, "127.0.0.3"));
    expect(statuses(guesses)).toEqual([...Array(10).fill(401), 429]);
    expectProblem(guesses[10], 429, "too_many_wrong_keys", "Authorization", "Retry-After");
    expect(statuses([await ask("wrong", "127.0.0.4"), await ask("right", "127.0.0.3")])).toEqual([401, 200]);
    // The clock stands still, so that the flood is one however slow this machine is.
    tickClock(0);
    const flood = await Promise.all([...Array(30).fill("wrong"), "right"].map((key) => ask(key, "127.0.0.3")));
    expect(statuses(flood)).toEqual(Array(31).fill(429));
  });

  test("one outdated key is throttled too, later", async () => {
    const tries = [];
    for (let count = 0; count < 61; count++) tries.push(await ask("outdated", "127.0.0.5"));
    expect(statuses(tries)).toEqual([...Array(60).fill(401), 429]);
  });
});

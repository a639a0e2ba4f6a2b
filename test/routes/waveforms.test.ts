import { describe, expect, test } from "vitest";
import { AnswerCache } from "../../routes/answers/cache.js";
import { hansenCache } from "../../src/hansen/cache.js";
import { waveform } from "../../src/index.js";
import { PAPER, tickClock, useApp } from "../support/app.js";

const { post, ok } = useApp();
const SHORT = { ...PAPER, start_time: -0.01, duration: 0.02 };
const doubles = (response) => Array.from(new Float64Array(Uint8Array.from(response.rawPayload).buffer));
const codes = (answer) => answer.warnings.map(({ code }) => code);

describe("formats", () => {
  test.each([0.02, 4.1])("binary holds the same %d s as json", async (duration) => {
    const json = await ok("/v1/waveforms", { ...SHORT, duration });
    const binary = await post("/v1/waveforms", { ...SHORT, duration }, { accept: "application/octet-stream" });
    const samples = json.plus.concat(json.cross);
    expect(binary.rawPayload.length).toBe(8 * samples.length);
    expect(doubles(binary).findIndex((value, j) => value !== samples[j])).toBe(-1);
    expect(Number(binary.headers["x-epoch"])).toBe(json.epoch);
    expect(Number(binary.headers["x-delta-t"])).toBe(json.delta_t);
    expect(binary.headers["x-warnings"]).toBe(codes(json).join(","));
  });

  test("a binary spectrum at listed frequencies holds the grid's values as complex128", async () => {
    const { plus, cross } = await ok("/v1/waveforms/frequency", { ...PAPER, delta_f: 0.1, f_max: 0.3 });
    const binary = await post("/v1/waveforms/frequency?format=binary", { ...PAPER, frequencies: [0.2] });
    expect(plus.re).toHaveLength(4);
    expect(doubles(binary)).toEqual([plus.re[2], plus.im[2], cross.re[2], cross.im[2]]);
  });
});

describe("caches", () => {
  const forgetful = useApp({ CACHE_BYTES: "0" });
  const outcome = async (request) => (await post("/v1/waveforms", request)).headers["x-cache"];

  test("key order and spelled-out defaults hit, and the next double misses", async () => {
    const request = { ...PAPER, eccentricity: 0.91 };
    const { parameters } = await ok("/v1/waveforms", request);
    expect(await outcome(Object.fromEntries(Object.entries(request).reverse()))).toBe("hit");
    expect(await outcome(parameters)).toBe("hit");
    expect(await outcome({ ...request, eccentricity: 0.91 + Number.EPSILON / 2 })).toBe("miss");
  });

  test("another view reuses the Hansen coefficients, and the next double does not", async () => {
    tickClock(0);
    hansenCache.clear();
    await ok("/v1/waveforms", { ...SHORT, eccentricity: 0.92 });
    await ok("/v1/waveforms", { ...SHORT, eccentricity: 0.92, inclination: 1 });
    expect(hansenCache.calculatedSize).toBe(3);
    await ok("/v1/waveforms", { ...SHORT, eccentricity: 0.92 + Number.EPSILON / 2 });
    expect(hansenCache.calculatedSize).toBe(6);
  });

  test("an answer in reused memory holds nothing of the one before it", async () => {
    tickClock(0);
    const { spareMemory } = new AnswerCache(1);
    const dirty = new Float64Array(4).fill(7);
    spareMemory.recycle(dirty.buffer);
    const reused = spareMemory.allocate(4, false);
    expect([reused.buffer === dirty.buffer, ...reused]).toEqual([true, 0, 0, 0, 0]);
    for (const model of ["resummed", "numerical", "numerical", "relativistic"]) {
      const { rawPayload } = await forgetful.post("/v1/waveforms?format=binary", { ...SHORT, model });
      expect(rawPayload.equals(Buffer.from(waveform({ ...SHORT, model }).plus.buffer)), model).toBe(true);
    }
  });

  describe("with room for eight answers", () => {
    const small = useApp({ CACHE_BYTES: "2200000" });
    const ask = async (distance, duration = 1) =>
      (await small.post("/v1/waveforms?format=binary", { ...SHORT, duration, distance })).headers["x-cache"];

    test("the oldest is dropped, and a huge one drives out none", async () => {
      for (const distance of [1, 2, 3, 4, 5, 6, 7, 8, 9]) await ask(distance);
      expect([await ask(1, 8), await ask(1, 8), await ask(2), await ask(1)]).toEqual(["miss", "miss", "hit", "miss"]);
    });
  });
});

describe("the default window", () => {
  const end = ({ epoch, delta_t, plus }) => epoch + delta_t * plus.length;

  test("runs for five damping times after the last passage", async () => {
    const answer = await ok("/v1/waveforms", PAPER);
    expect(answer.epoch).toBeLessThan(0);
    expect(end(answer)).toBeCloseTo(5 * 0.23, 3);
  });

  test("stops at the plunge", async () => {
    const request = { ...PAPER, max_passages: 100 };
    const answer = await ok("/v1/waveforms", request);
    expect(answer.end_reason).toBe("last_stable_orbit");
    expect(end(answer)).toBeGreaterThan(answer.passages.at(-1).time);
    expect(codes(answer)).toEqual([]);
    const longer = await ok("/v1/waveforms", { ...request, duration: answer.parameters.duration + 2 / 16384 });
    expect(codes(longer)).toEqual(["past_plunge"]);
    expect((await ok("/v1/passages", request)).passages).toEqual(answer.passages);
  });
});

test.each([
  [{}, []],
  [{ eccentricity: 0.5 }, ["outside_validated_range"]],
  [{ duration: 1 }, ["passage_left_out"]],
  [{ timing: "fit", max_passages: 3 }, ["fit_extrapolated"]],
  [{ continuation: "orbit" }, ["orbit_continuation"]],
  [{ inclination: 45 }, ["large_angle"]],
  [{ model: "numerical", start_time: -1 }, ["before_first_apocenter", "all_zero"]],
  [{ components: ["orbit"], duration: 0.07 }, ["after_last_apocenter"]],
])("%j warns of %j", async (change, expected) => {
  expect(codes(await ok("/v1/waveforms", { ...SHORT, ...change }))).toEqual(expected);
});

test("the harmonic amplitudes of /v1/modes sum to its Q₂ and peak at the resonance", async () => {
  const [{ q2, harmonics }] = (await ok("/v1/modes", { ...SHORT, model: "harmonic", start_time: 0 })).stars;
  expect(harmonics.q2.re.reduce((sum, term) => sum + term) / q2.re[0]).toBeCloseTo(1, 6);
  const size = (k) => Math.hypot(harmonics.q2.re[harmonics.k.indexOf(k)], harmonics.q2.im[harmonics.k.indexOf(k)]);
  expect(size(-248)).toBeGreaterThan(5 * Math.max(size(-238), size(-258)));
});

test("/v1/hansen gives X^{−3,0}(0) = (1 − e²)^{−3/2}", async () => {
  const { coefficients } = await ok("/v1/hansen", {
    eccentricity: 0.6,
    m: 0,
    k: [{ re: 0, im: 0 }],
    continuation: "orbit",
  });
  expect(coefficients[0].re).toBeCloseTo(0.64 ** -1.5, 11);
});

describe("a batch", () => {
  const spectrum = { ...PAPER, delta_f: 100, f_max: 4000 };
  const requests = [SHORT, { ...SHORT, semi_latus_rectum: 5 }, null, spectrum];

  test("answers in order, with each error in its place", async () => {
    const lines = (await post("/v1/waveforms/batch", { requests })).body.trimEnd().split("\n").map(JSON.parse);
    expect(lines.map(({ index, status }) => [index, status])).toEqual([
      [0, 200],
      [1, 422],
      [2, 400],
      [3, 200],
    ]);
    expect(lines[0].result).toEqual(await ok("/v1/waveforms", SHORT));
    expect(lines[1].error.code).toBe("unstable_orbit");
    expect(lines[3].result).toEqual(await ok("/v1/waveforms/frequency", spectrum));
  });

  test("frames binary answers by their length", async () => {
    let rest = (await post("/v1/waveforms/batch?format=binary", { requests })).rawPayload;
    const bodies = [];
    while (rest.length > 0) {
      const start = rest.indexOf("\n") + 1;
      const end = start + JSON.parse(rest.subarray(0, start)).byte_length;
      bodies.push(rest.subarray(start, end));
      rest = rest.subarray(end);
    }
    expect(bodies.map(({ length }) => length)).toEqual([328 * 16, 0, 0, 41 * 32]);
    expect(bodies[3]).toEqual((await post("/v1/waveforms/frequency?format=binary", spectrum)).rawPayload);
  });
});

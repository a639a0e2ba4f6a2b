// What is refused, what is warned of, and that all else gives numbers.
import { describe, expect, test } from "vitest";
import { SOLAR_MASS_SECONDS } from "../../../src/common/units.js";
import * as library from "../../../src/index.js";
import { toBinary } from "../../../src/models/binary.js";
import { evolveOrCode, expectedSteps, relativistic } from "../../../src/models/relativistic/index.js";
import { Dop853 } from "../../../src/numerics/dop853.js";
import { solve } from "../../../src/models/relativistic/solve.js";
import { relativeError } from "../../numerics/support.js";
import { codes, dynamicsOf, PAPER, randomness, TWO_STARS, withSpin } from "./support.js";

const LOSSLESS = { ...PAPER, radiation_reaction: false };
const SOFT_STAR = { mass: 1.4, frequency: 1800, damping_time: 0.2, coupling: "tidal_deformability" };

const BARRIER = {
  star: { mass: 5, frequency: 4000, damping_time: 0.1 },
  companion: { mass: 11.667 },
  eccentricity: 0.1,
  semi_latus_rectum: 3.3671,
};

function refusal(request) {
  try {
    library.passages(request);
  } catch (error) {
    return error;
  }
}

describe("refusals", () => {
  test.each([
    ["a pericenter inside the end radius", { semi_latus_rectum: 5 }, "unstable_orbit", "must be beyond r = 3."],
    ["a p of zero", { semi_latus_rectum: 0 }, "unstable_orbit", "must be beyond"],
    ["a root that is no pericenter", { semi_latus_rectum: 7 }, "unstable_orbit", "No orbit has its pericenter"],
    ["an early plunge", { semi_latus_rectum: 8, reference: "apocenter" }, "unstable_orbit", "before its first"],
    ["a disruption", { ...TWO_STARS, semi_latus_rectum: 11 }, "unstable_orbit", "disrupted"],
    ["a spin against the orbit", withSpin(-0.9), "unstable_orbit", "No orbit has"],
    ["a pericenter inside r = 3 − a", { ...withSpin(-0.9, 20), semi_latus_rectum: 7 }, "unstable_orbit", "r = 3.846"],
    ["a barrier between the turning points", BARRIER, "unstable_orbit", "a barrier"],
    ["too fast a hyperbola", { eccentricity: 10, semi_latus_rectum: 200 }, "orbit_too_fast", "limit is 1.25"],
  ])("%s names a p that works, near the least", (_, fields, code, detail) => {
    const request = { ...PAPER, ...fields };
    const error = refusal(request);
    expect(error).toMatchObject({ code, field: "semi_latus_rectum", message: expect.stringContaining(detail) });
    const p = Number(/semi_latus_rectum of ([\d.]+) would work/.exec(error.message)[1]);
    const { passages, parameters } = library.passages({ ...request, semi_latus_rectum: p });
    expect(passages).toHaveLength(1);
    expect(() => library.passages({ ...request, semi_latus_rectum: 0.99 * p })).toThrow(library.InputError);
    expect(evolveOrCode({ ...parameters, semi_latus_rectum: request.semi_latus_rectum })).toBe(code);
  });

  test("a tide that overwhelms the orbit", () => {
    const request = { ...PAPER, star: { ...SOFT_STAR, tidal_deformability: 1e8 } };
    expect(refusal(request)).toMatchObject({ code: "tide_too_strong", message: expect.stringContaining("would work") });
  });

  test("the bound 2(3 + e) of the paper's models does not apply", () => {
    const request = { ...LOSSLESS, star: { preset: "BPAL12" }, semi_latus_rectum: 7.75 };
    expect(library.passages(request).passages).toHaveLength(1);
    expect(() => library.passages({ ...request, model: "resummed" })).toThrow(library.InputError);
  });

  test("an evolution stops when its steps run out, and counts the passages that it completed", () => {
    const dynamics = { ...dynamicsOf(PAPER), radiationReaction: false, backReaction: true };
    const problem = { p: 10, e: 0.9, reference: "apocenter", horizon: 1e11 };
    const { code, completed } = solve(dynamics, { ...problem, maxPassages: 10_000 }, { steps: 2000 });
    expect(code).toBe("evolution_too_long");
    expect(solve(dynamics, { ...problem, maxPassages: completed }, { steps: 2000 }).endReason).toBe("max_passages");
    expect(solve(dynamics, { ...problem, maxPassages: completed + 1 }, { steps: 2000 }).code).toBe(code);
  });
});

describe("the ends of the signal", () => {
  test.each([
    ["max_passages", PAPER, "after_last_apocenter"],
    ["plunge", { ...PAPER, star: { preset: "BPAL12" }, max_passages: 100 }, "past_plunge"],
    ["disruption", { ...TWO_STARS, semi_latus_rectum: 14, max_passages: 100 }, "past_plunge"],
  ])("a default window stops at %s, and a longer one holds zeros and warns", (reason, source, code) => {
    const whole = library.waveform({ ...source, inclination: 1 });
    expect(whole.end_reason).toBe(reason);
    expect(whole.plus.at(-1)).not.toBe(0);
    expect(codes(whole)).not.toContain(code);
    const longer = library.waveform({ ...whole.parameters, duration: whole.parameters.duration + 0.01 });
    expect(longer.plus.subarray(0, whole.plus.length)).toEqual(whole.plus);
    expect(longer.plus.subarray(whole.plus.length + 8).every((value) => value === 0)).toBe(true);
    expect(codes(longer)).toContain(code);
  });

  test("a bound orbit is silent before its first apocenter, and one from infinity never is", () => {
    const early = { ...PAPER, start_time: -1e5, duration: 0.001, components: ["orbit"] };
    const [bound, unbound] = [0.9, 1].map((eccentricity) => library.waveform({ ...early, eccentricity }));
    expect(bound.plus[0]).toBe(0);
    expect(codes(bound)).toContain("before_first_apocenter");
    expect(unbound.plus[0]).not.toBe(0);
    expect(codes(unbound)).not.toContain("before_first_apocenter");
  });

  test("an escaping star rings on for five damping times", () => {
    const source = { ...PAPER, eccentricity: 1.5, semi_latus_rectum: 13, max_passages: 5 };
    const { end_reason, passages, parameters, warnings } = library.waveform(source);
    expect([end_reason, passages.length, warnings]).toEqual(["escape", 1, []]);
    expect(parameters.start_time + parameters.duration).toBeCloseTo(5 * 0.23, 3);
  });

  test("radiation captures a slow hyperbola, which escapes without it", () => {
    const source = { ...PAPER, eccentricity: 1.01, reference: "apocenter", max_passages: 2 };
    const [captured, free] = [true, false].map((radiation_reaction) =>
      library.passages({ ...source, radiation_reaction }),
    );
    expect([captured.end_reason, captured.passages.length]).toEqual(["max_passages", 2]);
    expect([free.end_reason, free.passages.length]).toEqual(["escape", 1]);
  });

  test("a bound orbit comes back from beyond r = 1e6", () => {
    const source = { ...LOSSLESS, back_reaction: false, eccentricity: 0.999999, max_passages: 2 };
    const { passages, parameters } = library.passages(source);
    const kepler = 2 * Math.PI * (10 / (1 - 0.999999 ** 2)) ** 1.5 * toBinary(parameters).secondsPerMass;
    expect(passages[1].time / kepler).toBeCloseTo(1, 2);
  });

  test("each of two stars ends at its own arrival time", () => {
    const { parameters } = library.passages({ ...TWO_STARS, inclination: 1.2, azimuth: 1 });
    const evolution = relativistic.evolve(parameters);
    const [star, companion] = evolution.parts(parameters).map(({ span }) => span.end);
    // At the last apocenter the stars are r − 1 apart, and the observer's line of sight sets who is nearer.
    const { radius, angle } = [...evolution.path()].at(-1);
    const nearer = (radius - 1) * Math.sin(1.2) * Math.cos(angle - 1);
    expect((companion - star) / evolution.binary.secondsPerMass / nearer).toBeCloseTo(1, 1);
  });

  test.each([PAPER, { ...PAPER, eccentricity: 1.5, semi_latus_rectum: 16 }])(
    "the path is the orbit, in small steps",
    (source) => {
      const { parameters, passages } = library.passages({ ...source, max_passages: 3 });
      const path = [...relativistic.evolve(parameters).path()];
      const steps = path.slice(1).map(({ time, angle }, k) => [time - path[k].time, angle - path[k].angle]);
      expect(steps.every(([time, angle]) => time > 0 && Math.abs(angle) < 0.0501)).toBe(true);
      for (const [count, { time, pericenter_distance, pericenter_longitude }] of passages.entries()) {
        const { radius, angle } = path.find((point) => point.time >= time);
        expect(radius / pericenter_distance).toBeCloseTo(1, 3);
        expect(angle - 2 * Math.PI * count - pericenter_longitude - 0.025).toBeCloseTo(0, 1);
      }
    },
  );
});

describe("warnings", () => {
  const star = { mass: 1.3, frequency: 1600, damping_time: 100 };
  const FAST = { ...PAPER, semi_latus_rectum: 16, components: ["orbit"] };
  const TIGHT = { ...PAPER, star, companion: { mass: 0.3 }, eccentricity: 0.1, reference: "apocenter" };

  test.each([
    ["ringing_cut_short", PAPER, { ...PAPER, star: { mass: 1.273, frequency: 1865, damping_time: 0.005 } }],
    ["ringing_cut_short", PAPER, { ...PAPER, components: ["orbit"] }],
    ["ringing_unresolved", { ...PAPER, companion: { mass: 20 }, semi_latus_rectum: 11 }, PAPER],
    ["not_adiabatic", { ...TIGHT, semi_latus_rectum: 10 }, { ...TIGHT, semi_latus_rectum: 16 }],
    ["outside_validated_range", { ...FAST, eccentricity: 1.51 }, { ...FAST, eccentricity: 1.5 }],
    ["outside_validated_range", withSpin(0.5, 3.8), withSpin(0.5, 3.9)],
    ["outside_validated_range", withSpin(0.1, 3.8), withSpin(0, 3.8)],
    ["ringing_unresolved", { ...PAPER, semi_latus_rectum: 30 }, { ...PAPER, semi_latus_rectum: 14 }],
  ])("%s holds for the source", (code, warned, quiet) => {
    expect(codes(library.passages(warned))).toContain(code);
    expect(codes(library.passages(quiet))).not.toContain(code);
  });

  test("a rate that is not warned of as aliased holds the higher multipoles of an inclined burst", () => {
    const burst = { ...PAPER, components: ["orbit"], inclination: 1.5, start_time: -0.02, duration: 0.04 };
    // The quadrupole formula's spectrum would end at 6Ω = 1.96 kHz.
    expect(codes(library.waveform({ ...burst, sample_rate: 4500 }))).toContain("aliased");
    expect(codes(library.waveform({ ...burst, sample_rate: 6200 }))).not.toContain("aliased");
  });

  test("lensing begins where R + c falls to 4X′", () => {
    // At the pericenter, seen from azimuth π, c is −R sin ι. One sample is taken when the waves from there arrive.
    const [R, companion] = [library.passages(PAPER).passages[0].pericenter_distance - 1, 10 / 11.273];
    const warnings = (margin) => {
      const c = (4 + margin) * companion - R;
      const delay = -companion * (c + 2 * Math.log((R + c + 2 * companion) / R));
      const window = { start_time: delay * 11.273 * SOLAR_MASS_SECONDS, duration: 1 / 16384 };
      return codes(library.waveform({ ...PAPER, ...window, azimuth: Math.PI, inclination: Math.asin(-c / R) }));
    };
    expect(warnings(-0.05)).toContain("lensing");
    expect(warnings(0.05)).not.toContain("lensing");
  });

  test("lensing is warned of where the star is behind its companion for much of the window", () => {
    const edgeOn = { ...PAPER, inclination: Math.PI / 2, start_time: -0.001, duration: 0.002 };
    expect(codes(library.waveform({ ...edgeOn, azimuth: Math.PI }))).toContain("lensing");
    expect(codes(library.waveform({ ...edgeOn, inclination: 0 }))).not.toContain("lensing");
    expect(codes(library.waveform({ ...edgeOn, azimuth: 0, start_time: -5e-4, duration: 5e-4 }))).not.toContain(
      "lensing",
    );
  });
});

describe("random requests", () => {
  function randomRequest({ between, spread, pick }, star, heaviest) {
    const eccentricity = pick(between(0.1, 1), 1 - spread(1e-12, 0.1), 1, 1 + spread(1e-12, 9));
    return {
      ...PAPER,
      star: star(),
      companion: pick(star(), { mass: spread(1, heaviest), spin: pick(0, between(-0.95, 0.95), 0.95, -0.95) }),
      eccentricity,
      semi_latus_rectum: (1 + eccentricity) * pick(spread(4, 30), spread(4, 30), spread(4, 900)),
      reference: pick("pericenter", "apocenter"),
      max_passages: pick(1, 2, 4),
      radiation_reaction: pick(true, true, false),
      back_reaction: pick(true, true, false),
      light_delay: pick(true, true, false),
      inclination: pick(0, Math.PI / 2, between(-4, 4)),
      azimuth: pick(0, Math.PI, between(-7, 7)),
      components: pick(["mode"], ["mode", "orbit"]),
      sample_rate: 65536,
      duration: 1 / 128,
      start_time: pick(-1 / 256, -1 / 256, spread(1e-3, 1e6), -spread(1e-3, 1e6)),
    };
  }

  function answerOrNothing(request) {
    try {
      return library.waveform(request);
    } catch (error) {
      if (error instanceof library.InputError) return undefined;
      throw error;
    }
  }

  test("give finite numbers if they are accepted, however odd the stars", () => {
    const random = randomness(1);
    const { spread, pick } = random;
    const star = () => ({
      mass: spread(0.1, 5),
      frequency: spread(800, 8000),
      damping_time: spread(1e-3, 1e4),
      tidal_deformability: spread(1e-3, 1e6),
      coupling: pick("damping_time", "tidal_deformability"),
    });
    const answers = Array.from({ length: 80 }, () => answerOrNothing(randomRequest(random, star, 1e4))).filter(Boolean);
    expect(answers.length).toBeGreaterThan(40);
    for (const { plus, cross, passages, warnings, parameters } of answers) {
      const numbers = [...plus, ...cross, ...passages.flatMap((passage) => Object.values(passage).flat())];
      expect(numbers.every(Number.isFinite), JSON.stringify(parameters)).toBe(true);
      expect(JSON.stringify(warnings)).not.toMatch(/NaN|Infinity/);
    }
  });

  test("take at most twice the steps that their cost allows for, and the same samples in any window", () => {
    const random = randomness(2);
    const star = () => ({ mass: random.between(1, 2.2), tidal_deformability: random.spread(20, 3000) });
    const step = Dop853.prototype.tryStep;
    let steps = 0;
    let mostUsed = 0;
    for (let trial = 0; trial < 40; trial++) {
      steps = 0;
      Dop853.prototype.tryStep = function () {
        steps++;
        return step.call(this);
      };
      let answer;
      try {
        answer = answerOrNothing({ ...randomRequest(random, star, 100), start_time: -1 / 256 });
      } finally {
        Dop853.prototype.tryStep = step;
      }
      if (!answer) continue;
      const { parameters, plus } = answer;
      mostUsed = Math.max(mostUsed, steps / expectedSteps(parameters.max_passages, toBinary(parameters)));
      const later = library.waveform({ ...parameters, start_time: 0, duration: 1 / 256 });
      expect(relativeError(later.plus, plus.subarray(256))).toBeLessThan(1e-9);
    }
    expect(mostUsed).toBeGreaterThan(0.5);
    expect(mostUsed).toBeLessThan(2);
  });
});

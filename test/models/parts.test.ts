// What a model tells of its signal's shape is true of its samples.
import { expect, test } from "vitest";
import { CEILINGS } from "../../src/common/limits.js";
import { passages, spectrum, waveform } from "../../src/index.js";
import { evolve, observe } from "../../src/waveform/signal.js";
import { resolveSource } from "../../src/waveform/source.js";
import { PAPER } from "../support/app.js";
import { codes, messageOf } from "../support/faults.js";

const ALL_TIME = { start: -Infinity, end: Infinity };
/** After this flyby the star recedes from the observer at a third of the speed of light. */
const FLYBY = {
  model: "relativistic",
  star: { mass: 1.3, frequency: 1865, damping_time: 0.01 },
  companion: { mass: 10 },
  eccentricity: 2,
  semi_latus_rectum: 19,
  inclination: Math.PI / 2,
};

function partsOf(request) {
  const source = resolveSource(request, CEILINGS);
  return observe(source, evolve(source, CEILINGS)).parts;
}

/** The frequency of a ringing from its zero crossings, and its damping time from the fall of its energy. */
function measuredRinging(request) {
  const { plus } = waveform({ ...request, start_time: 0.04, duration: 0.02, sample_rate: 2 ** 15 });
  const bends = plus.subarray(2).map((h, j) => h - 2 * plus[j + 1] + plus[j]);
  const energy = (series) => series.reduce((sum, h) => sum + h * h, 0);
  const half = bends.length >> 1;
  return {
    frequency: bends.filter((h, j) => h * bends[j - 1] < 0).length / 0.04,
    dampingTime: 0.02 / Math.log(energy(bends.subarray(0, half)) / energy(bends.subarray(half))),
  };
}

test("a part allows for a star that is heard higher as it approaches, and for longer as it recedes", () => {
  const heard = [0, 1, 2, 3, 4, 5].map((azimuth) => measuredRinging({ ...FLYBY, azimuth }));
  const [highest, longest] = ["frequency", "dampingTime"].map((name) => Math.max(...heard.map((one) => one[name])));
  expect([highest > 1.2 * 1865, longest > 1.2 * 0.01]).toEqual([true, true]);
  const [part] = partsOf(FLYBY);
  expect(part.highestRinging).toBeGreaterThan(highest);
  expect(part.profile(ALL_TIME, 1).activities.at(-1).end).toBeGreaterThan(0.95 * longest);
  expect(partsOf({ ...FLYBY, inclination: 0 })[0].highestRinging).toBe(1865);
});

test.each([
  ["resummed", "orbit", { mass: 10 }, 10],
  ["numerical", "mode", { mass: 1.4 }, 10],
  ["relativistic", "orbit", { mass: 10 }, 11],
  ["relativistic", "orbit", { mass: 10, spin: 0.9 }, 9],
  ["relativistic", "orbit", { mass: 1.4 }, 17],
])("above the rate that `aliased` names, the %s %s with %j is under 1% of its peak", (model, part, companion, p) => {
  const request = { ...PAPER, model, companion, semi_latus_rectum: p, inclination: 1, components: [part] };
  const message = messageOf(waveform({ ...request, sample_rate: part === "mode" ? 4096 : 256 }), "aliased");
  const top = Number(/reaches (\d+) Hz/.exec(message)[1]);
  // What lies below a twentieth of that is the slow strain, and no part of the burst.
  const frequencies = [0.05, 0.1, 0.15, 0.2, 0.3, 0.5, 1, 1.2].map((share) => share * top);
  const { plus } = spectrum({ ...request, frequencies });
  const sizes = frequencies.map((_, j) => Math.hypot(plus[2 * j], plus[2 * j + 1]) / Math.max(...plus.map(Math.abs)));
  expect(Math.max(...sizes.slice(-2))).toBeLessThan(0.01);
  expect(Math.max(...sizes.slice(2))).toBeGreaterThan(0.01);
});

test("a relativistic burst is said to reach half as high again as a Newtonian one", () => {
  const [newtonian, relativistic] = ["resummed", "relativistic"].map((model) =>
    partsOf({
      ...PAPER,
      model,
      radiation_reaction: false,
      back_reaction: model === "resummed" ? undefined : false,
      components: ["orbit"],
    })[0].bandwidth({ start: -1, end: 1 }),
  );
  expect(relativistic / newtonian).toBeCloseTo(1.5, 2);
});

test("the paper's models warn of disruption within Paczyński's 2.16 R (M/M*)^{1/3}, for either star", () => {
  const star = { mass: 1.4, frequency: 1800, damping_time: 0.2, radius: 12 };
  const kilometres = 2.8 * 1.476625;
  const limit = (2.16 * 12 * Math.cbrt(2)) / kilometres;
  for (const bodies of [
    { star, companion: { mass: 1.4 } },
    { star: { ...star, radius: undefined }, companion: star },
  ]) {
    const warns = (share) =>
      codes(passages({ ...bodies, eccentricity: 0.9, pericenter_distance: share * limit })).includes(
        "tidal_disruption",
      );
    expect([warns(0.995), warns(1.005)]).toEqual([true, false]);
  }
});

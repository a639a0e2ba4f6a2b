// A black hole's spin and pericenter_distance, on every route that takes a source.
import { describe, expect, test } from "vitest";
import * as library from "../../src/index.js";
import { inModel } from "../../src/waveform/source.js";
import { PAPER } from "../support/app.js";
import { directly, oneCell } from "../support/grids.js";

const STAR = { mass: 1.3, frequency: 1865, damping_time: 0.004 };
const ORBIT = { star: STAR, companion: { mass: 10 }, eccentricity: 0.5 };
const SOURCE = { ...ORBIT, semi_latus_rectum: 12 };
const SKY = { ra: 1.7, dec: 0.4, gps_time: 1.4e9, detectors: ["CE"] };
const fieldsOf = (fields) => (source) => ({ ...source, ...fields });
const ROUTES = {
  waveform: fieldsOf({}),
  spectrum: fieldsOf({ frequencies: [1865] }),
  passages: fieldsOf({}),
  orbit: fieldsOf({}),
  modes: fieldsOf({}),
  strains: fieldsOf(SKY),
  snr: fieldsOf(SKY),
  match: (waveform) => ({ a: { waveform }, b: { waveform: SOURCE }, noise_curve: { name: "aLIGO" } }),
};

describe.each(Object.keys(ROUTES))("%s", (name) => {
  const answer = (source) => JSON.stringify(library[name](ROUTES[name](source)));

  test("takes a spin of 0 as none, and pericenter_distance as p/(1 + e)", () => {
    const same = { ...ORBIT, star: { ...STAR, spin: 0 }, companion: { mass: 10, spin: 0 }, pericenter_distance: 8 };
    expect(answer(same)).toBe(answer(SOURCE));
  });

  test("uses a spin in the relativistic model", () => {
    const [none, zero, some] = [undefined, 0, 0.5].map((spin) =>
      answer({ ...SOURCE, model: "relativistic", companion: { mass: 10, spin } }).replace(/"spin":0.5/, ""),
    );
    expect([zero === none, some.replace(",}", "}") === none]).toEqual([true, false]);
  });
});

test.each(["waveform", "spectrum", "passages", "orbit", "modes", "strains"])(
  "the parameters of %s can be sent again",
  (name) => {
    const first = library[name](
      ROUTES[name]({ ...ORBIT, model: "relativistic", companion: { mass: 10, spin: 0.4 }, pericenter_distance: 8.1 }),
    );
    const again = library[name](JSON.parse(JSON.stringify(first.parameters)));
    // A window that is spelled out can be warned of, where the same default window is not.
    expect(JSON.stringify({ ...again, warnings: first.warnings })).toBe(JSON.stringify(first));
  },
);

test("a grid's cell uses the spin", () => {
  const ratio = (spin) =>
    directly(oneCell(0.9, 12, { against: "relativistic", companion: { mass: 10, spin } })).panels[0]
      .amplitude_ratio[0][0];
  expect(ratio(0)).toBe(ratio(undefined));
  // A hole that spins with the orbit makes the star ring louder, and the re-summed side knows no spin.
  expect(ratio(0.5)).toBeLessThan(ratio(0) / 1.5);
});

function refusalOf(request) {
  try {
    library.passages(request);
  } catch (error) {
    return error;
  }
}

const RELATIVISTIC = { model: "relativistic" };
test.each([
  [{ companion: { mass: 10, spin: 0.3 } }, "incompatible_options", "companion.spin", "set model to relativistic"],
  [{ ...RELATIVISTIC, companion: { mass: 10, spin: -0.96 } }, "out_of_range", "companion.spin", "-0.95 to 0.95"],
  [
    { ...RELATIVISTIC, companion: { preset: "SLy4", spin: 0.1 } },
    "incompatible_options",
    "companion.spin",
    "neutron star",
  ],
  [{ ...RELATIVISTIC, star: { preset: "SLy4", spin: 0.1 } }, "incompatible_options", "star.spin", "neutron star"],
  [{ ...RELATIVISTIC, companion: { spin: 0.5 } }, "incomplete_star", "companion.mass", "black hole"],
  [{ pericenter_distance: 6 }, "incompatible_options", "pericenter_distance", "not both"],
  [{ semi_latus_rectum: undefined }, "missing_field", "semi_latus_rectum", "pericenter_distance"],
  [{ semi_latus_rectum: undefined, pericenter_distance: 6000 }, "out_of_range", "pericenter_distance", "5263"],
])("%j is refused", (fields, code, field, text) => {
  expect(refusalOf({ ...PAPER, ...fields })).toMatchObject({ code, field, message: expect.stringContaining(text) });
});

test.each([
  [{}, "unstable_orbit"],
  [{ model: "harmonic", eccentricity: 0.3 }, "unstable_orbit"],
  [{ model: "numerical", reference: "apocenter" }, "unstable_orbit"],
  [RELATIVISTIC, "unstable_orbit"],
  [{ ...RELATIVISTIC, companion: { mass: 30, spin: -0.9 }, pericenter_distance: 5 }, "unstable_orbit"],
  [{ ...RELATIVISTIC, eccentricity: 10, pericenter_distance: 16 }, "orbit_too_fast"],
])("too small a pericenter_distance with %j is refused with one that works", (fields, code) => {
  const request = { ...ORBIT, pericenter_distance: 2, ...fields };
  const refusal = refusalOf(request);
  expect(refusal).toMatchObject({ code, field: "pericenter_distance" });
  const working = Number(/pericenter_distance of ([\d.]+) /.exec(refusal.message)[1]);
  expect(refusalOf({ ...request, pericenter_distance: working })).toBeUndefined();
  expect(refusalOf({ ...request, pericenter_distance: 0.98 * working })).toBeDefined();
});

test("a source that is given to another model for comparison leaves behind what that model does not take", () => {
  const { parameters } = library.passages({ ...SOURCE, ...RELATIVISTIC, companion: { mass: 10, spin: 0.5 } });
  expect(library.passages(inModel(parameters, "resummed"))).toEqual(library.passages(SOURCE));
});

// The model against what is known without it.
import { describe, expect, test } from "vitest";
import { CEILINGS } from "../../../src/common/limits.js";
import { MEGAPARSEC_SECONDS, SOLAR_MASS_SECONDS } from "../../../src/common/units.js";
import * as library from "../../../src/index.js";
import { toBinary } from "../../../src/models/binary.js";
import { relativistic } from "../../../src/models/relativistic/index.js";
import { withZones } from "../../../src/models/relativistic/zones.js";
import { gaussPanel } from "../../../src/numerics/gauss.js";
import { computeWaveform } from "../../../src/waveform/waveform.js";
import { resolveWaveform } from "../../../src/waveform/window.js";
import { relativeError, soilWorkspace } from "../../numerics/support.js";
import { dynamicsOf, follow, off, PAPER, TWO_STARS, withSpin } from "./support.js";

/** A Schwarzschild geodesic, from Darwin's integrals (Cutler, Kennefick & Poisson 1994). */
function geodesic(p, e) {
  const nodes = 2000;
  let [period, angle] = [0, 0];
  for (let k = 0; k < nodes; k++) {
    const x = e * Math.cos((2 * Math.PI * k) / nodes);
    const weight = (2 * Math.PI) / nodes / Math.sqrt(p - 6 - 2 * x);
    period += (weight * p * p * Math.sqrt((p - 2) ** 2 - 4 * e * e)) / ((p - 2 - 2 * x) * (1 + x) ** 2);
    angle += weight * Math.sqrt(p);
  }
  const energy = Math.sqrt(((p - 2) ** 2 - 4 * e * e) / (p * (p - 3 - e * e)));
  return { period, angle, energy, momentum: p / Math.sqrt(p - 3 - e * e) };
}

/**
 * An equatorial geodesic of Kerr (Bardeen, Press & Teukolsky 1972, Eqs. 2.9 and 2.10). Its radial potential R(r) is r times
 * a cubic. Newton's method finds the E and L that make both turning points roots, and the third root then follows.
 */
function kerrGeodesic(a, p, e) {
  const ends = [p / (1 + e), p / (1 - e)];
  const cubic = (r, E, L) =>
    ((E * (r * r + a * a) - a * L) ** 2 - (r * r - 2 * r + a * a) * (r * r + (L - a * E) ** 2)) / r;
  let { energy: E, momentum: L } = geodesic(p + 4, e);
  for (let step = 0; step < 40; step++) {
    const [[f, fE, fL], [g, gE, gL]] = ends.map((r) => {
      const value = cubic(r, E, L);
      return [value, (cubic(r, E + 1e-7, L) - value) / 1e-7, (cubic(r, E, L + 1e-7) - value) / 1e-7];
    });
    [E, L] = [E - (f * gL - g * fL) / (fE * gL - gE * fL), L - (g * fE - f * gE) / (fE * gL - gE * fL)];
  }
  const third = 2 / (1 - E * E) - ends[0] - ends[1];
  const nodes = 2000;
  let [period, angle] = [0, 0];
  for (let k = 0; k < nodes; k++) {
    const r = (ends[0] + ends[1] + (ends[0] - ends[1]) * Math.cos((2 * Math.PI * k) / nodes)) / 2;
    const weight = (2 * Math.PI) / nodes / Math.sqrt((1 - E * E) * r * (r - third));
    const share = (E * (r * r + a * a) - a * L) / (r * r - 2 * r + a * a);
    period += weight * (a * (L - a * E) + (r * r + a * a) * share);
    angle += weight * (L - a * E + a * share);
  }
  return { period, angle };
}

describe("a light star", () => {
  test.each([
    [0.95, 6, 0.9],
    [0.5, 7, 0.6],
    [-0.95, 12, 0.8],
    [-0.3, 40, 0.1],
  ])("has the period and precession of Kerr at a = %d, p = %d, e = %d", (kerr, p, e) => {
    const stars = [{ companionMass: 1, omega: 0.8, gamma: 2e-4, overlapSquared: 0 }];
    const { track, pericenters } = follow({ eta: 0, kerr, stars, backReaction: false }, { p, e, maxPassages: 2 });
    const { period, angle } = kerrGeodesic(kerr, p, e);
    expect(off(track.timeAt(pericenters[1]), period)).toBeLessThan(1e-8);
    expect(off(pericenters[1].phi - pericenters[0].phi, angle)).toBeLessThan(1e-8);
  });

  test.each([
    [10, 0.9],
    [7.3, 0.6],
    [40, 0.1],
    [15, 0.99],
  ])("has the Schwarzschild period and precession at p = %d, e = %d", (p, e) => {
    const stars = [{ companionMass: 1, omega: 0.65, gamma: 2e-4, overlapSquared: 0 }];
    const { track, pericenters } = follow({ eta: 0, stars, backReaction: false }, { p, e, maxPassages: 2 });
    const [first, second] = pericenters;
    const { period, angle } = geodesic(p, e);
    expect(off(track.timeAt(second), period)).toBeLessThan(1e-8);
    expect(off(second.phi - first.phi, angle)).toBeLessThan(1e-8);
  });

  // From the FastEMRIWaveforms tables (Hughes et al.): per unit η², and to infinity.
  test.each([
    [11.991928, 2.56186938e-5, 5.30682172e-4],
    [19.3128922, 1.8509158e-6, 7.93016833e-5],
  ])("radiates the Teukolsky fluxes at p = %d, e = 0.8", (p, energyFlux, momentumFlux) => {
    const star = { mass: 0.1, frequency: 2000, damping_time: 0.2 };
    const request = { ...PAPER, star, companion: { mass: 1e4 }, eccentricity: 0.8, semi_latus_rectum: p };
    const { passages, parameters } = library.passages({ ...request, max_passages: 2, back_reaction: false });
    const { eta, secondsPerMass } = toBinary(parameters);
    const [before, after] = passages.map((passage) => geodesic(passage.semi_latus_rectum, passage.eccentricity));
    const flux = (name) => ((before[name] - after[name]) * secondsPerMass) / (passages[1].time * eta);
    expect(off(flux("energy"), energyFlux)).toBeLessThan(0.04);
    expect(off(flux("momentum"), momentumFlux)).toBeLessThan(0.04);
  });
});

test.each([
  ["two stars, in both zones", TWO_STARS, 18, 0.9, 2e-9],
  ["two stars, in the near zone alone", TWO_STARS, 14, 0.3, 2e-9],
  ["a spin with the orbit", withSpin(0.9, 6), 9, 0.9, 1e-8],
  ["a spin against the orbit", withSpin(-0.3, 5), 10, 0.8, 1e-8],
])("with no losses the energy and angular momentum are kept: %s", (_, source, p, e, energyError) => {
  const { stars, ...spacetime } = dynamicsOf({ ...source, semi_latus_rectum: 18 });
  const undamped = stars.map((star) => ({ ...star, gamma: 0 }));
  const { track, dynamics, pericenters } = follow({ ...spacetime, stars: undamped }, { p, e, maxPassages: 6 });
  const near = [...track.ringing.keys()].filter((stretch) => !track.ringing[stretch] && stretch < track.last);
  const states = near.map((stretch) =>
    track.memory.subarray(track.offset(stretch), track.offset(stretch) + 4 + 6 * stars.length),
  );
  const totals = withZones(dynamics, (zones) => states.map((state) => zones.near.totals(state, zones.noRinging)));
  const range = (values) => Math.max(...values) - Math.min(...values);

  expect(pericenters).toHaveLength(6);
  expect(near.length < track.last).toBe(e > 0.5);
  // The orbit trades far more than the errors below with the stars.
  expect(range(states.map((state) => state[3]))).toBeGreaterThan(1e-4);
  expect(range(totals.map(({ energy }) => energy))).toBeLessThan(energyError);
  expect(range(totals.map(({ momentum }) => momentum))).toBeLessThan(5e-8);
});

test("the far zone's orbit is the same at whichever phase of the ringing the near zone is left", () => {
  const { eta, stars } = dynamicsOf(TWO_STARS);
  const { track, dynamics } = follow({ eta, stars }, { p: 16, e: 0.85, maxPassages: 1 });
  const lastNear = track.ringing.lastIndexOf(undefined, -2);
  // Each is a difference in p_r.
  const [oscillation, left, returned] = [[], [], []];
  withZones(dynamics, (zones) => {
    const { nearSteps, farSteps } = zones;
    nearSteps.restart(track.memory, track.offset(lastNear));
    const first = zones.leaveNear(nearSteps.start);
    farSteps.restart(first.state);
    for (let k = 0; k < 8; k++) {
      zones.far.setRinging(first.ringing);
      for (const steps of [nearSteps, farSteps]) {
        steps.step(Math.PI / 4 / stars[0].omega);
        steps.moveOn();
      }
      const { state, ringing } = zones.leaveNear(nearSteps.start);
      oscillation.push(Math.abs(nearSteps.start[1] - farSteps.start[1]));
      left.push(Math.abs(state[1] - farSteps.start[1]));
      returned.push(Math.abs(zones.enterNear(state, ringing)[1] - nearSteps.start[1]));
    }
  });
  expect(Math.max(...left)).toBeLessThan(0.2 * Math.max(...oscillation));
  expect(Math.max(...returned)).toBeLessThan(0.01 * Math.max(...oscillation));
});

test("on wide orbits it approaches the numerical model, as 1/p", () => {
  // The passage stays as sharp for the mode if ωp^{3/2} is kept. Such slow modes are below what the schema takes.
  const difference = (widening) => {
    const slowing = widening ** 1.5;
    const request = {
      ...PAPER,
      star: { mass: 1.273, frequency: 1865 / slowing, damping_time: 0.23 * slowing },
      semi_latus_rectum: 10 * widening,
      inclination: 1,
      azimuth: 0.7,
      start_time: -0.003 * slowing,
      duration: 0.013 * slowing,
      sample_rate: 16384 / slowing,
    };
    const [relativistic, numerical] = [{ back_reaction: false, light_delay: false }, { model: "numerical" }].map(
      (options) => computeWaveform(resolveWaveform({ ...request, ...options }, CEILINGS), CEILINGS),
    );
    return relativeError([...relativistic.plus, ...relativistic.cross], [...numerical.plus, ...numerical.cross]);
  };
  const [wide, wider] = [30, 300].map(difference);
  expect(wider).toBeLessThan(0.02);
  expect(wide / wider).toBeCloseTo(10, 0);
});

test("the waves of an escaping star carry the energy of its ringing", () => {
  // With the coupling damping_time they carry all that the mode loses. Three inclinations integrate a quadrupole's flux.
  const source = { ...PAPER, eccentricity: 1.3, semi_latus_rectum: 12, light_delay: false };
  const window = { start_time: 0.5, duration: 0.02 };
  const { passages, parameters, end_reason } = library.passages(source);
  const { frequency, damping_time } = parameters.star;
  const gauss = [-1, 0, 1].map((k) => ({ inclination: Math.acos(k * Math.sqrt(0.6)), weight: k ? 5 / 18 : 8 / 18 }));
  let meanSquare = 0;
  for (const { inclination, weight } of gauss) {
    const { plus, cross } = library.waveform({ ...source, ...window, inclination });
    meanSquare += (weight * plus.reduce((sum, value, j) => sum + value ** 2 + cross[j] ** 2, 0)) / plus.length;
  }
  const power = ((2 * Math.PI * frequency * MEGAPARSEC_SECONDS) ** 2 * meanSquare) / 4;
  const left = passages[0].mode_energy[0] * SOLAR_MASS_SECONDS * Math.exp((-2 * 0.51) / damping_time);
  expect(end_reason).toBe("escape");
  // The star's clock has run slow by some percent, so it has faded a little less.
  expect(power / ((2 * left) / damping_time)).toBeCloseTo(1.05, 1);
});

test.each([0, 1, 4])("a light star that escapes is heard at its Doppler frequency, from azimuth %d", (azimuth) => {
  const [p, e, frequency, inclination] = [16, 2, 50, 1];
  const star = { mass: 0.1, frequency, damping_time: 1e4 };
  const source = { ...PAPER, star, companion: { mass: 300 }, eccentricity: e, semi_latus_rectum: p };
  const options = { radiation_reaction: false, back_reaction: false, inclination, azimuth };
  const { plus, delta_t } = library.waveform({
    ...source,
    ...options,
    start_time: 2000,
    duration: 4,
    sample_rate: 512,
  });
  // Any sinusoid obeys h(t − δ) + h(t + δ) = 2 cos(ωδ) h(t).
  let [products, squares] = [0, 0];
  for (let j = 1; j < plus.length - 1; j++) {
    products += plus[j] * (plus[j - 1] + plus[j + 1]);
    squares += plus[j] ** 2;
  }
  const heard = Math.acos(products / (2 * squares)) / (2 * Math.PI * delta_t);

  const asymptote = Math.acos(-1 / e);
  let direction = 0;
  gaussPanel(0, asymptote, (chi, weight) => (direction += weight * Math.sqrt(p / (p - 6 - 2 * e * Math.cos(chi)))));
  const lorentz = Math.sqrt(((p - 2) ** 2 - 4 * e * e) / (p * (p - 3 - e * e)));
  const approach = Math.sqrt(1 - lorentz ** -2) * Math.sin(inclination) * Math.cos(direction - azimuth);
  expect(off(heard, frequency / (lorentz * (1 - approach)))).toBeLessThan(1e-3);
});

test("an answer does not depend on what the kernels' memory held", () => {
  const request = { ...TWO_STARS, inclination: 1, components: ["mode", "orbit"] };
  const first = library.waveform(request);
  soilWorkspace();
  expect(library.waveform(request)).toEqual(first);
});

test("an evolution gives the same samples, whatever was sampled from it before", () => {
  const { parameters } = library.passages({ ...TWO_STARS, components: ["mode", "orbit"], inclination: 1 });
  const sampling = { epoch: -0.01, rate: 8192 };
  const samples = (evolution, view, index) => {
    const out = { plus: new Float64Array(200), cross: new Float64Array(200) };
    evolution.parts(view)[index].write(sampling, out);
    return out;
  };
  const used = relativistic.evolve(parameters);
  used.modes(sampling, 200);
  for (const index of [0, 1, 2]) samples(used, { ...parameters, inclination: 2 }, index);
  for (const index of [0, 1, 2]) {
    expect(samples(used, parameters, index)).toEqual(samples(relativistic.evolve(parameters), parameters, index));
  }
});

test("a spin of 0 is no spin, and a small one changes little", () => {
  const view = { inclination: 1, components: ["mode", "orbit"], duration: 0.02 };
  const [none, zero, small] = [PAPER, withSpin(0), withSpin(1e-9)].map((one) => library.waveform({ ...one, ...view }));
  expect(zero).toEqual(none);
  expect(relativeError(small.plus, none.plus)).toBeGreaterThan(0);
  expect(relativeError(small.plus, none.plus)).toBeLessThan(1e-6);
});

describe("the two couplings", () => {
  const tail = 1.254284;
  const star = { mass: 1.273, frequency: 1865, damping_time: 0.23, tidal_deformability: 549 };
  const [omega, mass] = [2 * Math.PI * star.frequency, star.mass * SOLAR_MASS_SECONDS];
  const total = 11.273 * SOLAR_MASS_SECONDS;
  // K² in units of the total mass.
  const overlaps = {
    damping_time: 75 / (4 * Math.PI * star.damping_time * omega ** 4 * tail ** 2) / total ** 3,
    tidal_deformability: (15 * star.tidal_deformability * mass ** 5 * omega ** 2) / (4 * Math.PI) / total ** 3,
  };
  const sourceWith = (coupling) => ({
    ...PAPER,
    star: { ...star, coupling },
    back_reaction: false,
    light_delay: false,
  });

  test("differ by a few percent once the tail is counted", () => {
    const [damping, tidal] = Object.keys(overlaps).map((coupling) => library.waveform(sourceWith(coupling)));
    const ratio = overlaps.tidal_deformability / overlaps.damping_time;
    expect(Math.abs(ratio - 1)).toBeLessThan(0.05);
    expect(
      relativeError(
        tidal.plus,
        damping.plus.map((value) => ratio * value),
      ),
    ).toBeLessThan(1e-6);
    expect(off(tidal.passages[0].mode_energy[0], ratio * damping.passages[0].mode_energy[0])).toBeLessThan(1e-6);
  });

  test.each(Object.keys(overlaps))("with %s, the modes give the strain and the ringing's energy", (coupling) => {
    // Far from its companion the star rings freely, so Q″ = −ω²Q and ℰ = ω²|Q₂|² + ω²Q₀²/2, doubled in the mean.
    const request = {
      ...sourceWith(coupling),
      eccentricity: 1.3,
      semi_latus_rectum: 11,
      start_time: 0.5,
      duration: 0.1,
    };
    const { stars, passages, parameters } = library.modes(request);
    const [{ overlap, q2, q0 }] = stars;
    expect(off(overlap ** 2, overlaps[coupling])).toBeLessThan(1e-6);

    const scale = (-2 * overlap * tail * (omega * total) ** 2 * total) / (parameters.distance * MEGAPARSEC_SECONDS);
    const faceOn = q2.re.map((value) => scale * 2 * Math.sqrt((2 * Math.PI) / 15) * value);
    expect(relativeError(library.waveform(request).plus, faceOn)).toBeLessThan(1e-3);

    // The star's clock runs at 1/Γ of the escaping orbit, which its last elements give.
    const { energy: lorentz } = geodesic(passages[0].semi_latus_rectum, passages[0].eccentricity);
    const undamped = (j) => Math.exp((2 * (0.5 + j / parameters.sample_rate)) / star.damping_time / lorentz);
    const squares = q0.map((zero, j) => (2 * q2.re[j] ** 2 + 2 * q2.im[j] ** 2 + zero ** 2) * undamped(j));
    const energy = ((omega * total) ** 2 * 11.273 * squares.reduce((sum, value) => sum + value)) / squares.length;
    expect(off(energy, passages[0].mode_energy[0])).toBeLessThan(0.05);
  });
});

test("a signal fades over the 60 M before a disruption, and its modes do not", () => {
  const source = { ...PAPER, star: { mass: 1.4, tidal_deformability: 400 }, semi_latus_rectum: 11, max_passages: 100 };
  const request = { ...source, distance: 0.1, inclination: 0.7, azimuth: 1.2708, sample_rate: 65536 };
  const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  for (const components of [["mode"], ["orbit"]]) {
    const answer = library.waveform({ ...request, components });
    expect(answer.end_reason).toBe("disruption");
    expect(largest(answer.plus.subarray(-2))).toBeLessThan(1e-3 * largest(answer.plus));
  }
  // A cut at the loudest sample would make the signal's energy depend on the sample rate, by percents.
  const [coarse, fine] = [8192, 65536].map((sample_rate) => {
    const { plus, delta_t } = library.waveform({ ...request, sample_rate });
    return delta_t * plus.reduce((sum, value) => sum + value * value, 0);
  });
  expect(off(coarse, fine)).toBeLessThan(1e-4);
  const { q0 } = library.modes(request).stars[0];
  expect(largest(q0.subarray(-2))).toBeGreaterThan(0.9 * largest(q0));
});

test("swapping two stars is turning the observer by half a turn", () => {
  const source = { ...TWO_STARS, inclination: 1, azimuth: 0.4, max_passages: 2, components: ["mode", "orbit"] };
  const swapped = { ...source, star: source.companion, companion: source.star, azimuth: 0.4 + Math.PI };
  const [one, other] = [source, swapped].map(library.waveform);
  expect(relativeError([...one.plus, ...one.cross], [...other.plus, ...other.cross])).toBeLessThan(1e-6);
});

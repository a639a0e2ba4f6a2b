// An SNR or a match is that of the signal, and not of its window, its sample rate or its padding.
import fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { computeSnr } from "../../src/analysis/snr.js";
import { CEILINGS } from "../../src/common/limits.js";
import { match, snr, spectrum, strains, waveform } from "../../src/index.js";
import { MODEL_NAMES } from "../../src/models/model.js";
import { MODELS } from "../../src/models/table.js";
import { BUILT_IN_CURVES } from "../../src/noise/catalogue.js";
import { off, PAPER } from "../support/app.js";
import { codes, fault, messageOf } from "../support/faults.js";

const ASD = 4e-24;
const WHITE = { frequency: [10, 5000], asd: [ASD, ASD] };
const IN_H1 = { detectors: ["H1"], noise_curves: [WHITE] };
const BRIEF = { ...PAPER, star: { mass: 1.3, frequency: 1865, damping_time: 0.004 }, inclination: 1, azimuth: 0.3 };
const { detectors, noise_curves, ...HEAVY } = fault("snr-orbit-window-edge");
afterEach(() => vi.restoreAllMocks());

/** The sky-averaged SNR of one turn of a Kepler orbit seen face on, from 100 Hz up in white noise. */
function keplerSnr(masses, e, p) {
  const total = masses[0] + masses[1];
  const seconds = total * 4.925490947e-6;
  const amplitude = (((2 * masses[0] * masses[1]) / total ** 2) * seconds) / (3.0856775815e22 / 299792458) / p;
  const a = p / (1 - e * e);
  // A periodic strain has no edge, and its harmonics are samples of one burst's spectrum.
  const period = 2 * Math.PI * a ** 1.5 * seconds;
  const nodes = Array.from({ length: 32768 }, (_, j) => {
    const u = (2 * Math.PI * j) / 32768;
    const v = 2 * Math.atan2(Math.sqrt(1 + e) * Math.sin(u / 2), Math.sqrt(1 - e) * Math.cos(u / 2));
    const part = (f) => 2 * f(2 * v) + (e / 2) * (5 * f(v) + f(3 * v)) + e * e * f(0);
    const weight = (amplitude * period * (1 - e * Math.cos(u))) / 32768;
    return { phase: u - e * Math.sin(u), plus: weight * part(Math.cos), cross: weight * part(Math.sin) };
  });
  const power = (k) =>
    nodes.reduce((sum, { phase, plus }) => sum + plus * Math.cos(k * phase), 0) ** 2 +
    nodes.reduce((sum, { phase, cross }) => sum + cross * Math.sin(k * phase), 0) ** 2;
  // The power falls steeply and smoothly, so it is taken as exponential between every hundredth harmonic.
  let sum = 0;
  for (let k = 100 * Math.floor(period), before = power(k); k < 200 * period; k += 100) {
    const after = power(k + 100);
    const slope = Math.log(after / before) / 100;
    sum += (after - before * Math.exp(slope * Math.max(0, 100 * period - k))) / slope / period;
    before = after;
  }
  return Math.sqrt((4 * sum) / 5) / ASD;
}

test("the SNR of an orbit's burst is that of a Kepler orbit, and not of the window's edge", () => {
  const lossless = { ...HEAVY, ...IN_H1, components: ["orbit"], radiation_reaction: false };
  expect(off(snr(lossless).network_snr, keplerSnr([1.273, 100], 0.99, 15))).toBeLessThan(1e-3);
  for (const window of [{}, { start_time: -0.031, duration: 1 }, { duration: 1, taper: 0.001 }]) {
    expect(snr({ ...HEAVY, detectors, noise_curves, ...window }).network_snr).toBeCloseTo(10.1, 1);
  }
});

test("a match does not lock onto the window's edge", () => {
  const capture = { ...HEAVY, eccentricity: 0.9999 };
  const side = (fields) => ({ waveform: { ...capture, ...fields } });
  const pair = (window) => ({ a: side(window), b: side({ ...window, semi_latus_rectum: 9 }), noise_curve: WHITE });
  const found = match(pair({}));
  // With no first apocenter, and the last far away, the spectra hold next to no edge.
  const [a, b] = [15, 9].map(
    (semi_latus_rectum) => spectrum({ ...capture, semi_latus_rectum, f_min: 100.125, delta_f: 0.25, f_max: 5000 }).plus,
  );
  let [re, im, aa, bb] = [0, 0, 0, 0];
  for (let j = 0; j < a.length; j += 2) {
    const [x, y] = [a[j] * b[j] + a[j + 1] * b[j + 1], a[j + 1] * b[j] - a[j] * b[j + 1]];
    const angle = 2 * Math.PI * (100.125 + j / 8) * found.time_shift;
    re += x * Math.cos(angle) - y * Math.sin(angle);
    im += x * Math.sin(angle) + y * Math.cos(angle);
    aa += a[j] ** 2 + a[j + 1] ** 2;
    bb += b[j] ** 2 + b[j + 1] ** 2;
  }
  expect(found.match).toBeCloseTo(Math.hypot(re, im) / Math.sqrt(aa * bb), 3);
  expect(Math.abs(found.time_shift)).toBeLessThan(1e-3);
  expect(match(pair({ start_time: -0.04, duration: 0.3 })).match).toBeCloseTo(found.match, 3);
});

test("samples of one's own that end in a step are matched as they are, with a warning", () => {
  const short = { ...HEAVY, components: ["orbit"], duration: 0.1 };
  const own = ({ plus, delta_t, epoch }) => ({ samples: [...plus], delta_t, epoch });
  const stepped = match({ a: own(waveform(short)), b: { waveform: short }, noise_curve: WHITE });
  expect([stepped.mismatch < 1e-12, codes(stepped)]).toEqual([true, ["abrupt_edge", "abrupt_edge"]]);
  const tapered = own(waveform({ ...short, start_time: -0.4, duration: 0.8, taper: 0.3 }));
  const smooth = match({ a: tapered, b: { waveform: short }, noise_curve: WHITE });
  expect([smooth.mismatch < 1e-4, codes(smooth)]).toEqual([true, []]);
});

test("a window holds what arrives in it, after each detector's delay", () => {
  const request = fault("snr-window-ignores-delay");
  expect(Math.abs(snr(request).network_snr - 0.237)).toBeLessThan(1e-3);
  const network = { ...request, detectors: ["H1", "L1", "V1"], start_time: undefined, duration: 0.04 };
  const asStrains = { ...network };
  delete asStrains.noise_curves;
  const found = snr(network);
  for (const [index, { strain }] of strains({ ...asStrains, sample_rate: 2 ** 18 }).detectors.entries()) {
    const expected = Math.sqrt((2 * strain.reduce((sum, h) => sum + h * h, 0)) / 2 ** 18) / ASD;
    expect(Math.abs(found.detectors[index].snr - expected)).toBeLessThanOrEqual(5e-3 * expected);
  }
  expect(messageOf(found, "partial_signal")).toMatch(/^H1: /);
});

test("a taper weighs the ringing as it does the samples", () => {
  const request = { ...PAPER, start_time: -0.01, duration: 0.1, taper: 0.03 };
  const { plus, cross } = waveform({ ...request, sample_rate: 2 ** 18 });
  const energy = plus.reduce((sum, h, j) => sum + h * h + cross[j] ** 2, 0) / 2 ** 18;
  expect(off(snr({ ...request, ...IN_H1 }).network_snr, Math.sqrt((2 * energy) / 5) / ASD)).toBeLessThan(2e-4);
});

test("an orbit's SNR is the same at a sample rate that would alias it", () => {
  const request = { ...PAPER, components: ["orbit"], detectors: ["H1"] };
  expect(snr({ ...request, sample_rate: 256 })).toEqual(snr(request));
});

test("the defaults of polarization, taper and sample_rate change neither the answer nor its method", () => {
  const request = { ...PAPER, detectors: ["H1"] };
  expect(snr({ ...request, polarization: 0, taper: 0, sample_rate: 16384 })).toEqual(snr(request));
});

test("a band that ends inside the line holds its share of a Lorentzian", () => {
  const request = { ...PAPER, ...IN_H1 };
  const share = (snr({ ...request, f_high: 1865.3 }).network_snr / snr(request).network_snr) ** 2;
  expect(share).toBeCloseTo(0.5 + Math.atan(2 * Math.PI * 0.3 * 0.23) / Math.PI, 3);
});

const SOURCES = fc
  .record({
    model: fc.constantFrom(...MODEL_NAMES.filter((name) => name !== "harmonic")),
    components: fc.constantFrom(["mode"], ["orbit"], ["mode", "orbit"]),
    companion: fc.constantFrom({ mass: 5 }, { mass: 20 }),
    eccentricity: fc.constantFrom(0.95, 0.99, 0.999),
    semi_latus_rectum: fc.integer({ min: 13, max: 16 }),
  })
  .map((fields) => ({ ...BRIEF, ...fields }));
const WINDOWS = fc.record({
  start_time: fc.integer({ min: 30, max: 90 }).map((ms) => -ms / 1000),
  duration: fc.integer({ min: 150, max: 400 }).map((ms) => ms / 1000),
  sample_rate: fc.constantFrom(4096, 10000, 65536),
});

test("an SNR is unchanged by a longer window or another rate", () => {
  const property = fc.property(SOURCES, WINDOWS, (source, window) => {
    const request = { ...source, detectors: ["H1"] };
    expect(off(snr({ ...request, ...window }).network_snr, snr(request).network_snr)).toBeLessThan(1e-4);
  });
  fc.assert(property, { seed: 11, numRuns: 12 });
});

test("a match is unchanged by a longer window or another rate", () => {
  const property = fc.property(SOURCES, WINDOWS, (source, window) => {
    const other = { ...source, semi_latus_rectum: source.semi_latus_rectum + 1, azimuth: 1 };
    const [whole, windowed] = [{}, window].map((fields) =>
      match({
        a: { waveform: { ...source, ...fields } },
        b: { waveform: { ...other, ...fields } },
        noise_curve: { name: "aLIGO" },
      }),
    );
    expect(Math.abs(whole.match - windowed.match)).toBeLessThan(1e-4);
  });
  fc.assert(property, { seed: 12, numRuns: 8 });
});

test("a match and its warnings are unchanged by zeros around one's own samples", () => {
  const property = fc.property(SOURCES, fc.nat(3000), fc.nat(3000), (source, before, after) => {
    const { plus, delta_t } = waveform({ ...source, duration: 0.03 });
    const [plain, padded] = [
      [0, 0],
      [before, after],
    ].map(([lead, trail]) => {
      const samples = [...new Float64Array(lead), ...plus, ...new Float64Array(trail)];
      const b = { waveform: { ...source, azimuth: 1 } };
      return match({ a: { samples, delta_t, epoch: -lead * delta_t }, b, noise_curve: WHITE });
    });
    expect(padded.match).toBeCloseTo(plain.match, 9);
    expect(padded.time_shift).toBeCloseTo(plain.time_shift, 9);
    expect(codes(padded)).toEqual(codes(plain));
  });
  fc.assert(property, { seed: 13, numRuns: 6 });
});

test.each(["numerical", "relativistic"])("the SNR of the %s mode is the integral of its spectrum", (model) => {
  const source = { ...BRIEF, model, semi_latus_rectum: 13, max_passages: 2 };
  const { plus, cross } = spectrum({ ...source, f_min: 100.25, delta_f: 0.5, f_max: 5000 });
  const sum = plus.reduce((total, part, j) => total + part * part + cross[j] ** 2, 0);
  expect(off(snr({ ...source, ...IN_H1 }).network_snr, Math.sqrt((4 * 0.5 * sum) / 5) / ASD)).toBeLessThan(1e-5);
});

test.each([
  [{ duration: 0.01 }, "all_zero", "longer duration"],
  [{ companion: { mass: 2000 } }, "all_zero", "too slow"],
  [{ companion: { mass: 2000 }, components: ["orbit"] }, "all_zero", "f_low"],
  [{ companion: { mass: 500 }, components: ["orbit"] }, "not_converged", "millionth"],
  [{ duration: 0.05 }, "partial_signal", "loud from 0 s to 0.5296 s"],
  [{ model: "harmonic", star: BRIEF.star }, "endless_signal", "default window"],
  [{ components: ["orbit"], eccentricity: 0.1 }, "abrupt_edge", "cut off"],
])("the SNR with %j warns %s", (fields, code, text) => {
  expect(messageOf(snr({ ...PAPER, ...IN_H1, ...fields }), code)).toContain(text);
});

test("a signal too long for its band is taken from plain samples, and says so and in which band", () => {
  const request = { ...PAPER, model: "numerical", ...IN_H1 };
  const plain = computeSnr(request, BUILT_IN_CURVES, { ...CEILINGS, MAX_SAMPLES: 30000 });
  expect(messageOf(plain, "not_converged")).toContain("16384 Hz");
  const slower = computeSnr({ ...request, sample_rate: 4096 }, BUILT_IN_CURVES, { ...CEILINGS, MAX_SAMPLES: 30000 });
  expect([plain, slower].map(({ detectors }) => detectors[0].f_high)).toEqual([5000, 2048]);
  expect(off(plain.ringing.network_snr, snr(request).ringing.network_snr)).toBeLessThan(1e-4);
  expect(off(plain.network_snr, snr(request).network_snr)).toBeLessThan(1e-4);
});

test("an SNR states the error of its noise curve", () => {
  const error = (fields) => snr({ ...BRIEF, detectors: ["H1"], ...fields }).detectors[0].noise_curve_error;
  expect([{}, IN_H1, { components: ["orbit"], f_low: 15 }].map(error)).toEqual([0.02, 0, 0.07]);
});

test("a step that was printed to seven digits is the waveform's", () => {
  const request = fault("match-printed-step");
  // That waveform's window ends before its signal begins.
  request.b.waveform.duration = 0.02;
  expect(match(request)).toEqual(match({ ...request, a: { ...request.a, delta_t: 1 / 16384 } }));
});

test.each(MODEL_NAMES)("the model %s is evolved once for a windowed network SNR, a spectrum or a match", (model) => {
  const source = { ...BRIEF, model, components: ["mode", "orbit"] };
  const evolve = vi.spyOn(MODELS[model], "evolve");
  snr({ ...source, detectors: ["H1", "L1", "V1"], ra: 1, dec: 1, gps_time: 1.4e9, duration: 0.06 });
  spectrum({ ...source, frequencies: [1865] });
  match({
    a: { waveform: source },
    b: { waveform: { ...source, duration: 0.02 }, polarization: "cross" },
    noise_curve: WHITE,
  });
  expect(evolve).toHaveBeenCalledTimes(3);
});

test("the whole signal of two moving stars lasts until the later one's has arrived", () => {
  const pair = {
    ...PAPER,
    model: "relativistic",
    companion: { preset: "LS220" },
    semi_latus_rectum: 18,
    inclination: 1.2,
  };
  const longer = { ...pair, start_time: -0.1, duration: 3 };
  expect(off(snr({ ...pair, ...IN_H1 }).network_snr, snr({ ...longer, ...IN_H1 }).network_snr)).toBeLessThan(1e-5);
  expect(match({ a: { waveform: pair }, b: { waveform: longer }, noise_curve: WHITE }).mismatch).toBeLessThan(1e-6);
  const [stopped, whole] = [true, false].map(
    (stop_at_plunge) => spectrum({ ...pair, frequencies: [1600, 1865], stop_at_plunge }).plus,
  );
  stopped.forEach((value, j) => expect(off(value, whole[j])).toBeLessThan(1e-6));
});

test("a steady state with too many orbits is refused before they are listed", () => {
  const endless = { ...PAPER, model: "harmonic", duration: 1e6 };
  const refusal = expect.objectContaining({ code: "too_many_samples", message: expect.stringContaining("orbits") });
  expect(() => snr({ ...endless, ...IN_H1 })).toThrow(refusal);
});

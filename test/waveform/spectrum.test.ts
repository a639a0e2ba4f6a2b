// Spectra from samples, against the closed form and against a plain sum over a waveform's samples.
import fc from "fast-check";
import { expect, test } from "vitest";
import { CEILINGS } from "../../src/common/limits.js";
import { snr, spectrum, waveform } from "../../src/index.js";
import { FADED } from "../../src/models/model.js";
import { integrandOf } from "../../src/waveform/fourier/integrand.js";
import { addSignalSpectrum } from "../../src/waveform/fourier/transform.js";
import { listFrequencies } from "../../src/waveform/frequencies.js";
import { evolve, observe } from "../../src/waveform/signal.js";
import { resolveSpectrum } from "../../src/waveform/spectrum.js";
import { off, PAPER } from "../support/app.js";
import { codes } from "../support/faults.js";

const SOURCE = { ...PAPER, star: { mass: 1.3, frequency: 1865, damping_time: 0.01 }, inclination: 1, azimuth: 0.3 };
const peak = (series) => series.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

/** The largest error of a real or imaginary part, as a share of the largest part. */
const error = (found, expected) =>
  Math.max(...["plus", "cross"].map((part) => peak(found[part].map((value, j) => value - expected[part][j])))) /
  peak(expected.plus);

/** Σ h exp(−2πift) Δt */
function plainSum({ plus, cross, epoch, delta_t }, frequencies) {
  const sums = { plus: [], cross: [] };
  for (const f of frequencies) {
    let [a, b, c, d] = [0, 0, 0, 0];
    for (let j = 0; j < plus.length; j++) {
      const angle = -2 * Math.PI * f * (epoch + j * delta_t);
      a += plus[j] * Math.cos(angle);
      b += plus[j] * Math.sin(angle);
      c += cross[j] * Math.cos(angle);
      d += cross[j] * Math.sin(angle);
    }
    sums.plus.push(a * delta_t, b * delta_t);
    sums.cross.push(c * delta_t, d * delta_t);
  }
  return sums;
}

test("the re-summed mode's samples transform to its closed form, on any frequencies", () => {
  const sources = fc.record({
    eccentricity: fc.constantFrom(0.8, 0.9, 0.99),
    semi_latus_rectum: fc.integer({ min: 9, max: 15 }),
    max_passages: fc.constantFrom(1, 3, 20),
    companion: fc.constantFrom({ mass: 10 }, { mass: 1.5, frequency: 1500, damping_time: 0.03 }),
    stop_at_plunge: fc.boolean(),
  });
  const axes = fc.constantFrom(
    { delta_f: 1, f_max: 4096 },
    { delta_f: 37.3, f_max: 2000 },
    { delta_f: 0.25, f_min: 1800, f_max: 1900 },
    { delta_f: 3, f_min: 20.5, f_max: 2500 },
    { frequencies: [1865, -1865.3, 0, 0.01, 1500, 12345.6] },
  );
  const property = fc.property(sources, axes, (source, frequencies) => {
    const request = { ...SOURCE, ...source, ...frequencies };
    const parameters = resolveSpectrum(request, CEILINGS);
    const { parts, whole, highestRinging, evolution } = observe(parameters, evolve(parameters, CEILINGS));
    const window = source.stop_at_plunge ? whole : { ...whole, end: Infinity };
    const list = listFrequencies(parameters);
    const out = { plus: new Float64Array(2 * list.length), cross: new Float64Array(2 * list.length) };
    addSignalSpectrum(
      integrandOf(parts, window, FADED.spectrum),
      frequencies.frequencies ?? { start: list[0], step: frequencies.delta_f },
      { lowest: 0, highest: peak(list), highestRinging },
      { samples: CEILINGS.MAX_SAMPLES, passages: evolution.passages, bandField: "f_max" },
      out,
    );
    expect(error(out, spectrum(request))).toBeLessThan(1e-6);
  });
  fc.assert(property, { seed: 14, numRuns: 25 });
});

const BOTH = ["mode", "orbit"];
const RELATIVISTIC = { model: "relativistic", semi_latus_rectum: 13 };

// Where the signal steps, the plain sum is itself only good to a sample's share of the step.
test.each([
  [{ model: "numerical" }, 1e-5],
  [{ model: "numerical", start: "rest", companion: { mass: 1.5, frequency: 1500, damping_time: 0.01 } }, 1e-3],
  [{ components: ["orbit"] }, 1e-4],
  [{ components: BOTH, max_passages: 2 }, 1e-4],
  [RELATIVISTIC, 1e-4],
  [{ ...RELATIVISTIC, components: BOTH, max_passages: 2 }, 1e-4],
  [{ ...RELATIVISTIC, eccentricity: 1.1, semi_latus_rectum: 16 }, 1e-5],
])("%j has the transform of its waveform", (fields, tolerance) => {
  const request = { ...SOURCE, ...fields };
  const samples = waveform({ ...request, sample_rate: 2 ** 17, start_time: -0.25, duration: 0.75 });
  const frequencies = [40, 280, 1000, 1840, 1880, 3000];
  const expected = plainSum(samples, frequencies);
  expect(error(spectrum({ ...request, frequencies }), expected)).toBeLessThan(tolerance);
  for (const f_min of [0, 40]) {
    const grid = spectrum({ ...request, delta_f: 40, f_min, f_max: 3000 });
    const pick = (series) => frequencies.flatMap((f) => [0, 1].map((part) => series[(f - f_min) / 20 + part]));
    expect(error({ plus: pick(grid.plus), cross: pick(grid.cross) }, expected)).toBeLessThan(tolerance);
  }
});

test("a steady state has the transform of its default window, and says so", () => {
  const request = { ...SOURCE, model: "harmonic" };
  const frequencies = [100, 1000, 1865];
  const found = spectrum({ ...request, frequencies });
  const { start_time } = waveform(request).parameters;
  const samples = waveform({ ...request, sample_rate: 2 ** 20, start_time: start_time + 2 ** -21 });
  expect(error(found, plainSum(samples, frequencies))).toBeLessThan(1e-4);
  expect(codes(found)).toContain("endless_signal");
});

test.each([
  { model: "resummed", max_passages: 2 },
  { model: "numerical", max_passages: 100 },
  { model: "harmonic" },
  { ...RELATIVISTIC, eccentricity: 0.6, max_passages: 100 },
  { ...RELATIVISTIC, eccentricity: 1.2, semi_latus_rectum: 16 },
])("with smooth_ends, the spectrum of %j has no step, and its integral is the SNR", (fields) => {
  const source = { ...SOURCE, ...fields, components: BOTH };
  const band = { f_low: 1000, f_high: 3000 };
  const grid = { f_min: band.f_low + 0.25, delta_f: 0.5, f_max: band.f_high, stop_at_plunge: true };
  const smooth = spectrum({ ...source, ...grid, smooth_ends: true });
  const power = smooth.plus.reduce((sum, part, j) => sum + part * part + smooth.cross[j] ** 2, 0);
  const white = { detectors: ["H1"], noise_curves: [{ frequency: [10, 5000], asd: [1e-23, 1e-23] }] };
  expect(off(Math.sqrt((4 * 0.5 * power) / 5) / 1e-23, snr({ ...source, ...white, ...band }).network_snr)).toBeLessThan(
    1e-4,
  );
  expect(codes(smooth)).not.toContain("abrupt_edge");
  expect(spectrum(smooth.parameters).plus).toEqual(smooth.plus);
  const [alone] = spectrum({ ...source, frequencies: [1000.25], stop_at_plunge: true, smooth_ends: true }).plus;
  expect(Math.abs(alone - smooth.plus[0])).toBeLessThan(1e-4 * peak(smooth.plus));
});

// The samples, the spectrum and the SNR describe one signal, for any model, components, ending and spin.
import fc from "fast-check";
import { expect, test } from "vitest";
import { snr, spectrum, waveform } from "../../src/index.js";
import { transform } from "../../src/numerics/fft.js";
import { off } from "../support/app.js";
import { codes } from "../support/faults.js";

const COMPONENTS = [["mode"], ["orbit"], ["mode", "orbit"]];
const STAR = { mass: 1.3, frequency: 1700, damping_time: 0.012 };
const ASD = 1e-23;
const BAND = { f_low: 150, f_high: 2500 };
const NOISE = { detectors: ["H1"], noise_curves: [{ frequency: [10, 5000], asd: [ASD, ASD] }], ...BAND };
/** Every signal here lies within this window. Its taper takes away, unheard, what a slow strain has left at the ends. */
const WINDOW = { start_time: -0.25, duration: 1, taper: 0.1 };
/** The bins at whole hertz, by the trapezoid rule. */
const BINS = Array.from({ length: BAND.f_high - BAND.f_low + 1 }, (_, j) => BAND.f_low + j);
const weightOf = (j) => (j < 2 || j >= 2 * BINS.length - 2 ? 0.5 : 1);
const norm = (spectra) => Math.sqrt(spectra.reduce((sum, h) => h.reduce((s, x, j) => s + weightOf(j) * x * x, sum), 0));

function transformed(series, { epoch, delta_t }) {
  const z = transform(new Float64Array(2 * series.length).map((_, j) => (j % 2 ? 0 : series[j >> 1])));
  return BINS.flatMap((f) => {
    const [cos, sin] = [Math.cos, Math.sin].map((part) => delta_t * part(-2 * Math.PI * f * epoch));
    return [z[2 * f] * cos - z[2 * f + 1] * sin, z[2 * f] * sin + z[2 * f + 1] * cos];
  });
}

const spins = (from, to) => fc.integer({ min: 10 * from, max: 10 * to }).map((tenths) => tenths / 10);
const hole = (mass, from, to) => spins(from, to).map((spin) => ({ mass, spin }));
const SECOND = fc.constant({ mass: 1.4, frequency: 1500, damping_time: 0.01 });
const FLYBY = { model: "relativistic", eccentricity: 1.3, semi_latus_rectum: 16 };
const TRAIN = { model: "relativistic", eccentricity: 0.7, max_passages: 99 };
const ONE_WIDE_ORBIT = { eccentricity: 0.99, semi_latus_rectum: 16, radiation_reaction: false };

// The re-summed mode jumps at its pericenter, which samples place only to within a step.
test.each([
  ["plunge", { ...TRAIN, semi_latus_rectum: 10.5, star: { ...STAR, frequency: 2200 } }, hole(14, -0.3, 0.2), 1e-3],
  ["disruption", { ...TRAIN, semi_latus_rectum: 11 }, hole(5, -0.3, 0.9), 1e-3],
  ["disruption", { ...TRAIN, semi_latus_rectum: 19 }, SECOND, 1e-3],
  ["escape", FLYBY, hole(6, -0.7, 0.9), 1e-3],
  ["max_passages", { ...ONE_WIDE_ORBIT, model: "relativistic" }, hole(5, -0.9, 0.9), 1e-3],
  ["max_passages", { ...ONE_WIDE_ORBIT, model: "numerical" }, hole(5, 0, 0), 1e-3],
  ["max_passages", { ...ONE_WIDE_ORBIT, model: "resummed" }, hole(5, 0, 0), 0.06],
])("ending in %s, %j", (ending, fields, companion, tolerance) => {
  const views = fc.record({
    companion,
    inclination: fc.integer({ min: 0, max: 31 }).map((tenths) => tenths / 10),
    azimuth: fc.integer({ min: 0, max: 6 }),
  });
  const drawn = fc.sample(fc.tuple(views, fc.constantFrom(8192, 16384)), { seed: 21, numRuns: 3, unbiased: true });
  for (const [index, [view, sample_rate]] of drawn.entries()) {
    const source = { star: STAR, ...fields, ...view, components: COMPONENTS[index] };
    const samples = waveform({ ...source, ...WINDOW, sample_rate });
    const found = spectrum({ ...source, f_min: BAND.f_low, f_max: BAND.f_high, delta_f: 1, stop_at_plunge: true });
    const heard = snr({ ...source, ...NOISE });
    const exact = [found.plus, found.cross];
    const errors = [samples.plus, samples.cross].map((h, side) =>
      transformed(h, samples).map((x, j) => x - exact[side][j]),
    );
    expect([heard.end_reason, ...codes(heard).filter((code) => code === "abrupt_edge")]).toEqual([ending]);
    // The orbit steps where it is no longer followed. Samples place that to within a step, and an SNR leaves it out.
    const hasOrbit = source.components.includes("orbit");
    expect(norm(errors) / norm(exact)).toBeLessThan(hasOrbit ? 5e-3 : tolerance);
    expect(off(heard.network_snr, (Math.sqrt(4 / 5) * norm(exact)) / ASD)).toBeLessThan(hasOrbit ? 1e-3 : 1e-5);
  }
});

import FFT from "fft.js";
import { describe, expect, test } from "vitest";
import { CEILINGS } from "../../src/common/limits.js";
import { modes, spectrum as spectrumOf, waveform } from "../../src/index.js";
import { computeWaveform } from "../../src/waveform/waveform.js";
import { resolveWaveform } from "../../src/waveform/window.js";
import { PAPER } from "../support/app.js";

const VIEW = { inclination: 0.7, azimuth: 1.1 };
const KEPLER = { ...PAPER, ...VIEW, radiation_reaction: false };
const period = (request) => waveform({ ...request, max_passages: 2, duration: 0.001 }).passages[1].time;
const peak = (series) => series.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
const gap = (a, b) => peak(a.map((value, j) => value - b[j])) / peak(b);
const strainGap = (a, b) => Math.max(gap(a.plus, b.plus), gap(a.cross, b.cross));

describe("re-summed against numerical on a Kepler orbit", () => {
  test.each([
    ["the paper's example", KEPLER],
    ["BPAL12 at e = 0.8, p = 15", { ...KEPLER, star: { preset: "BPAL12" }, eccentricity: 0.8, semi_latus_rectum: 15 }],
  ])("past the last apocenter: %s", (_, source) => {
    const request = { ...source, start_time: 0.51 * period(source), duration: 0.2 };
    expect(strainGap(waveform({ ...request, model: "numerical" }), waveform(request))).toBeLessThan(1e-6);
  });

  test("after three passages, in Q_m itself", () => {
    const request = { ...KEPLER, max_passages: 3, start_time: 2.6 * period(KEPLER), duration: 0.05 };
    const [a, b] = ["numerical", "resummed"].map((model) => modes({ ...request, model }).stars[0]);
    expect(Math.max(gap(a.q2.re, b.q2.re), gap(a.q2.im, b.q2.im), gap(a.q0, b.q0))).toBeLessThan(1e-6);
  });
});

describe("harmonic against a long train", () => {
  const inFortieth = (phase, orbits) => ({
    ...KEPLER,
    max_passages: 41,
    start_time: (39 + phase) * period(KEPLER),
    duration: orbits * period(KEPLER),
  });

  test("numerical, through a pericenter", () => {
    const request = inFortieth(0.5, 0.9);
    expect(
      strainGap(waveform({ ...request, model: "harmonic" }), waveform({ ...request, model: "numerical" })),
    ).toBeLessThan(1e-6);
  });

  test("re-summed, between passages", () => {
    const request = inFortieth(0.45, 0.1);
    expect(strainGap(waveform({ ...request, model: "harmonic" }), waveform(request))).toBeLessThan(1e-6);
  });
});

test("the spectrum is the FFT of the waveform, phase included", () => {
  const source = { ...PAPER, ...VIEW, semi_latus_rectum: 12, max_passages: 3 };
  const [rate, duration, start_time] = [2 ** 18, 4, -0.0123];
  const series = waveform({ ...source, sample_rate: rate, duration, start_time });
  const spectrum = spectrumOf({ ...source, delta_f: 1 / duration, f_max: 2500 });
  const fft = new FFT(rate * duration);
  for (const name of ["plus", "cross"]) {
    const transform = new Float64Array(2 * rate * duration);
    fft.realTransform(transform, series[name]);
    const shifted = spectrum[name].map((_, j) => {
      const bin = j >> 1;
      const angle = (-2 * Math.PI * bin * start_time) / duration;
      const [re, im] = [transform[2 * bin] / rate, transform[2 * bin + 1] / rate];
      return j % 2 ? re * Math.sin(angle) + im * Math.cos(angle) : re * Math.cos(angle) - im * Math.sin(angle);
    });
    // A sampled jump is placed to half a sample, which costs about 1/(rate × τ) of the peak for each passage.
    expect(gap(shifted, spectrum[name])).toBeLessThan(3 / (rate * 0.23));
  }
});

test("with stop_at_plunge the spectrum is that of the default window; without, it warns", () => {
  const source = { ...PAPER, ...VIEW, companion: { preset: "LS220" }, max_passages: 100 };
  const frequencies = [900, 1628, 1700, 1865, 2500];
  // A rate that no request may have places the jumps finely enough.
  const series = computeWaveform(
    resolveWaveform({ ...source, sample_rate: 2 ** 24, start_time: 0 }, CEILINGS),
    CEILINGS,
  );
  const [whole, stopped] = [false, true].map((stop_at_plunge) =>
    spectrumOf({ ...source, frequencies, stop_at_plunge }),
  );
  for (const name of ["plus", "cross"]) {
    const summed = frequencies.flatMap((f) => {
      const [cos, sin] = [Math.cos, Math.sin].map((part) => part(-2 * Math.PI * f * series.delta_t));
      // Horner's rule for Σ h_j z^j.
      let [re, im] = [0, 0];
      for (let j = series[name].length - 1; j >= 0; j--) {
        const next = re * cos - im * sin + series[name][j];
        im = re * sin + im * cos;
        re = next;
      }
      return [re * series.delta_t, im * series.delta_t];
    });
    expect(gap(summed, stopped[name])).toBeLessThan(2e-5);
    expect(gap(summed, whole[name])).toBeGreaterThan(0.5);
  }
  expect([whole, stopped].map(({ warnings }) => warnings.map(({ code }) => code))).toEqual([["past_plunge"], []]);
  expect(spectrumOf({ ...PAPER, frequencies }).warnings).toEqual([]);
});

test("samples do not drift over the longest window", () => {
  const star = { mass: 1.4, frequency: 1800, damping_time: 1e4 };
  const { plus, cross } = waveform({ ...PAPER, star, start_time: 0, duration: 256 });
  const omega = Math.sqrt((2 * Math.PI * 1800) ** 2 - 1e-8);
  const exact = (series, j) => {
    const sine = (series[1] * Math.exp(1e-4 / 16384) - series[0] * Math.cos(omega / 16384)) / Math.sin(omega / 16384);
    const t = j / 16384;
    return Math.exp(-1e-4 * t) * (series[0] * Math.cos(omega * t) + sine * Math.sin(omega * t));
  };
  for (const series of [plus, cross]) {
    expect(
      gap(
        series.slice(-2000),
        series.slice(-2000).map((_, j) => exact(series, 2 ** 22 - 2000 + j)),
      ),
    ).toBeLessThan(1e-8);
  }
});

test("the ringing starts on the sample at pericenter, and a taper fades only the ends", () => {
  const request = { ...PAPER, start_time: -0.25, duration: 0.5 };
  const [plain, tapered] = [waveform(request).plus, waveform({ ...request, taper: 1 / 16 }).plus];
  expect(plain.findIndex((value) => value !== 0)).toBe(4096);
  expect(tapered.slice(1024, -1024)).toEqual(plain.slice(1024, -1024));
  expect(tapered[8191 - 512] / plain[8191 - 512]).toBeCloseTo(0.5, 12);
  expect(Math.abs(tapered[8191])).toBe(0);
});

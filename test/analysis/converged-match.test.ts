import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { innerProducts, bestOverlaps } from "../../src/analysis/inner-product.js";
import { Weighting } from "../../src/analysis/weighting.js";
import { match } from "../../src/index.js";
import { BUILT_IN_CURVES } from "../../src/noise/catalogue.js";
import { psdAt } from "../../src/noise/curve.js";
import { gaussPanel } from "../../src/numerics/gauss.js";
import { noise, soilWorkspace } from "../numerics/support.js";

const RATE = 16384;
const zeros = (count) => Array(count).fill(0);

test.each([0, 1, 5000, 100_000])("two short pulses cut by the band's edge, with %i zeros appended", (count) => {
  const request = JSON.parse(readFileSync("test/fixtures/match-short-coarse-bins.json", "utf8"));
  request.a.samples = request.a.samples.concat(zeros(count));
  // From Gauss–Legendre quadrature of the two series' Fourier sums.
  expect(match(request).mismatch).toBeCloseTo(0.13595549, 7);
});

const FLAT = { name: "flat", frequency: [10, 8192], asd: [1e-23, 1e-23] };
const SCATTER = noise(300, 3);
const CURVES = {
  flat: FLAT,
  "a fit with lines": BUILT_IN_CURVES.get("KAGRA"),
  "a gap": { ...FLAT, gaps: [{ f_low: 401.3, f_high: 437.9 }] },
  "a dip narrower than a bin": {
    name: "dip",
    frequency: [10, 499.9, 500.1, 500.3, 8192],
    asd: [1e-22, 1e-23, 1e-24, 1e-23, 3e-23],
  },
  "scattered rows": {
    name: "measured",
    frequency: Array.from(SCATTER, (_, j) => 50 + 3.1 * j),
    asd: Array.from(SCATTER, (x) => 1e-23 * Math.exp(x)),
  },
};
const BAND = { f_low: 103.7, f_high: 911.1 };

/** 4 ∫ ã conj(b̃) exp(2πif lag)/S df by quadrature, on panels that end wherever the curve bends. */
function integrals(a, b, curve, band, lag) {
  const lines = (curve.lines ?? []).flatMap(([f]) => Array.from({ length: 41 }, (_, j) => f * (0.995 + j / 4000)));
  const even = Array.from({ length: 100 }, (_, j) => band.f_low + ((band.f_high - band.f_low) * j) / 100);
  const bends = [...(curve.frequency ?? []), ...(curve.gaps ?? []).flatMap(Object.values), ...lines];
  const cuts = [...even, ...bends.filter((f) => f > band.f_low && f < band.f_high), band.f_high].sort((x, y) => x - y);
  function spectrum(series, f, delay) {
    const [cos, sin] = [Math.cos((2 * Math.PI * f) / RATE), -Math.sin((2 * Math.PI * f) / RATE)];
    let [re, im] = [0, 0];
    for (let j = series.length - 1; j >= 0; j--) {
      const next = re * cos - im * sin + series[j] / RATE;
      im = re * sin + im * cos;
      re = next;
    }
    const angle = (-2 * Math.PI * f * delay) / RATE;
    return [re * Math.cos(angle) - im * Math.sin(angle), re * Math.sin(angle) + im * Math.cos(angle)];
  }
  const sums = { aa: 0, bb: 0, re: 0, im: 0 };
  for (let j = 1; j < cuts.length; j++) {
    gaussPanel(cuts[j - 1], cuts[j], (f, width) => {
      const [[x, y], [u, v], weight] = [spectrum(a, f, 0), spectrum(b, f, lag), (4 * width) / psdAt(curve, f)];
      sums.aa += weight * (x * x + y * y);
      sums.bb += weight * (u * u + v * v);
      sums.re += weight * (x * u + y * v);
      sums.im += weight * (y * u - x * v);
    });
  }
  return sums;
}

function expectIntegral(a, b, curve, band) {
  soilWorkspace();
  const [{ height, lag, phase }] = bestOverlaps(a, b, [new Weighting(curve, band, RATE)]);
  const { aa, bb, re, im } = integrals(a, b, curve, band, lag);
  const norm = Math.sqrt(aa * bb);
  expect(Math.hypot(height * Math.cos(phase) - re / norm, height * Math.sin(phase) - im / norm)).toBeLessThan(1e-6);
  return lag;
}

test.each(Object.entries(CURVES))("under %s, matches and inner products are the integrals", (_, curve) => {
  for (const [index, length] of [3, 447, 512].entries()) {
    const [a, b] = [noise(length, index), noise(length - 1, 9).map((x) => x / 1000)];
    expectIntegral(a, b, curve, BAND);
    const [found] = innerProducts(a, b, [new Weighting(curve, BAND, RATE)]);
    const { aa, bb, re } = integrals(a, b, curve, BAND, 0);
    const square = found.unit ** 2;
    const errors = [(found.aa * square) / aa - 1, (found.bb * square) / bb - 1];
    errors.push((found.ab * square - re) / Math.sqrt(aa * bb));
    expect(Math.max(...errors.map(Math.abs))).toBeLessThan(1e-6);
  }
});

const tone = (f, width, centre, length) =>
  new Float64Array(length).map(
    (_, j) => Math.exp(-(((j - centre) / width) ** 2)) * Math.cos((2 * Math.PI * f * j) / RATE),
  );

test("so is a match at a lag as long as the series, of tones on the band's edge", () => {
  const [early, late] = [tone(900, 30, 20, 440), tone(900, 30, 420, 440)];
  const lag = expectIntegral(
    late.map((x, j) => x + early[j] / 3),
    early.map((x, j) => x + late[j] / 3),
    FLAT,
    BAND,
  );
  expect(lag).toBeGreaterThan(350);
});

test("so is a match beside a tone outside the band that has 1e12 times the power", () => {
  const loud = tone(1500, 35, 220, 440);
  const [a, b] = [500, 530].map((f) => tone(f, 40, 220, 440).map((x, j) => x + 1e6 * loud[j]));
  expectIntegral(a, b, FLAT, BAND);
});

test("zeros at either end change only the time shift, and nearly zero samples change nothing", () => {
  const length = fc.integer({ min: 2, max: 1500 });
  const curve = fc.constantFrom({ name: "AdV" }, { frequency: [20, 700, 4000], asd: [1e-22, 3e-24, 2e-23] });
  const property = fc.property(
    length,
    length,
    fc.nat(9000),
    fc.nat(99),
    fc.integer({ min: 20, max: 900 }),
    curve,
    (lengthA, lengthB, after, before, f_low, noise_curve) => {
      const [a, b] = [[...noise(lengthA, after)], [...noise(lengthB, before + 9001)]];
      const side = (samples) => ({ samples, delta_t: 1 / RATE });
      const matchOf = (samples) => match({ a: side(samples), b: side(b), noise_curve, f_low });
      const plain = matchOf(a);
      expect(matchOf([...a, ...zeros(after)])).toEqual(plain);
      const padded = matchOf([...zeros(before), ...a, ...zeros(after), 1e-200]);
      expect(padded.match).toBeCloseTo(plain.match, 6);
      expect((padded.time_shift - plain.time_shift) * RATE).toBeCloseTo(before, 3);
    },
  );
  fc.assert(property, { seed: 11, numRuns: 25 });
});

test("a series of zeros has no power, whatever the other's round-off", () => {
  const [found] = innerProducts(noise(50, 1), new Float64Array(50), [new Weighting(FLAT, BAND, RATE)]);
  expect([found.aa > 0, found.bb, Math.abs(found.ab)]).toEqual([true, 0, 0]);
});

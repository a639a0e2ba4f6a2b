import fc from "fast-check";
import { expect, test } from "vitest";
import { writeRingdownSpectra } from "../../src/numerics/ringdown-spectrum.js";
import { addRingdowns, sampleRingdowns } from "../../src/numerics/ringdown.js";
import { withArrays } from "../../src/numerics/workspace.js";
import { noise, relativeError, soilWorkspace } from "./support.js";

const RATE = 4096;
const between = (min, max) => fc.integer({ min: 0, max: 1e6 }).map((n) => min + ((max - min) * n) / 1e6);
const amplitude = fc.record({ re: between(0.1, 1), im: between(-1, 1) });
/** Some fall on a sample, and some coincide. */
const time = fc.oneof(
  between(-0.2, 1.3),
  fc.integer({ min: 0, max: 3 }).map((j) => (1024 * j) / RATE),
);
const ringdown = fc.record({
  omega: between(100, 12_000),
  gamma: between(0.1, 8),
  kicks: fc.array(fc.record({ time, amplitude }), { maxLength: 5 }).map((all) => all.sort((a, b) => a.time - b.time)),
});
const ringdowns = fc.array(ringdown, { maxLength: 2 });
const count = fc.oneof(fc.integer({ min: 0, max: 70 }), fc.integer({ min: 2040, max: 5000 }));

function plainSample(all, t) {
  let sum = 0;
  for (const { omega, gamma, kicks } of all) {
    for (const { time, amplitude } of kicks.filter(({ time }) => time <= t)) {
      const age = t - time;
      sum += Math.exp(-gamma * age) * (amplitude.re * Math.cos(omega * age) - amplitude.im * Math.sin(omega * age));
    }
  }
  return sum;
}

/** Re[A exp(λt)] is half of A exp(λt) plus its conjugate, and each half transforms to a simple pole. */
function plainSpectrum(all, f) {
  const w = 2 * Math.PI * f;
  let [sumRe, sumIm] = [0, 0];
  for (const { omega, gamma, kicks } of all) {
    for (const { time, amplitude } of kicks) {
      for (const sign of [1, -1]) {
        const size = Math.hypot(amplitude.re, amplitude.im) / 2 / Math.hypot(gamma, w - sign * omega);
        const angle = sign * Math.atan2(amplitude.im, amplitude.re) - Math.atan2(w - sign * omega, gamma) - w * time;
        sumRe += size * Math.cos(angle);
        sumIm += size * Math.sin(angle);
      }
    }
  }
  return [sumRe, sumIm];
}

test("samples are the sum of the kicks that have come", () => {
  const property = fc.property(ringdowns, fc.constantFrom(0, -0.1234, 0.5), count, (all, epoch, length) => {
    soilWorkspace();
    const out = new Float64Array(length);
    sampleRingdowns(all, { epoch, rate: RATE }, out);
    const errors = out.map((value, j) => Math.abs(value - plainSample(all, epoch + j / RATE)));
    expect(Math.max(0, ...errors)).toBeLessThan(1e-11);
  });
  fc.assert(property, { seed: 2, numRuns: 60 });
});

test("a ringdown adds the same bits to an array of any memory, and leaves its neighbours alone", () => {
  const property = fc.property(ringdown, count, (one, length) => {
    const sampling = { epoch: -0.01, rate: RATE };
    const [before, alone] = [noise(length + 2, length), new Float64Array(length + 2)];
    sampleRingdowns([one], sampling, alone.subarray(1, -1));
    const expected = before.map((value, j) => value + alone[j]);
    withArrays([length + 2], (_, [loan]) => {
      for (const out of [loan, new Float64Array(length + 2)]) {
        out.set(before);
        addRingdowns([one], sampling, out.subarray(1, -1));
        expect(relativeError(out, expected)).toBe(0);
      }
    });
  });
  fc.assert(property, { seed: 3, numRuns: 40 });
});

const otherAmplitudes = (one) => ({
  ...one,
  kicks: one.kicks.map(({ time, amplitude }, j) => ({ time, amplitude: { re: -amplitude.im, im: j + amplitude.re } })),
});

test("both spectra are sums of poles, on a grid from any frequency and on a list", () => {
  const start = fc.oneof(fc.constant(0), between(0, 2000));
  const property = fc.property(ringdowns, start, between(0.01, 2), count, (first, start, step, length) => {
    const both = [first, first.map(otherAmplitudes)];
    const grid = Array.from({ length }, (_, j) => start + j * step);
    const list = Array.from(noise(length, 1), (x) => 1000 * (1 + x));
    for (const [axis, frequencies] of [
      [{ start, step }, grid],
      [list, list],
    ]) {
      soilWorkspace();
      const out = [noise(2 * length, 1), noise(2 * length, 2)];
      writeRingdownSpectra(both, axis, out);
      for (const side of [0, 1]) {
        const expected = frequencies.flatMap((f) => plainSpectrum(both[side], f));
        expect(relativeError(out[side], expected)).toBeLessThan(1e-10);
      }
    }
  });
  fc.assert(property, { seed: 4, numRuns: 25 });
});

test("a delay turns the phase of a spectrum to the last digits", () => {
  const kicked = (time) => [{ omega: 3, gamma: 1, kicks: [{ time, amplitude: { re: 1, im: 0 } }] }];
  const [prompt, late] = [new Float64Array(2), new Float64Array(2)];
  writeRingdownSpectra([kicked(0), kicked(0)], [1], [prompt, prompt]);
  for (let j = -256; j <= 256; j++) {
    writeRingdownSpectra([kicked(2 ** 20 + j / 512), kicked(2 ** 20 + j / 512)], [1], [late, late]);
    const [cos, sin] = [Math.cos((Math.PI * j) / 256), Math.sin((Math.PI * j) / 256)];
    expect(relativeError(late, [prompt[0] * cos + prompt[1] * sin, prompt[1] * cos - prompt[0] * sin])).toBeLessThan(
      2e-15,
    );
  }
});

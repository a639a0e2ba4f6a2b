import fc from "fast-check";
import FFT from "fft.js";
import { expect, test } from "vitest";
import { transform } from "../../src/numerics/fft.js";
import { noise, relativeError } from "./support.js";

function plainTransform(input) {
  const size = input.length / 2;
  const output = new Float64Array(input.length);
  for (let k = 0; k < size; k++) {
    for (let j = 0; j < size; j++) {
      const angle = (-2 * Math.PI * ((j * k) % size)) / size;
      output[2 * k] += input[2 * j] * Math.cos(angle) - input[2 * j + 1] * Math.sin(angle);
      output[2 * k + 1] += input[2 * j] * Math.sin(angle) + input[2 * j + 1] * Math.cos(angle);
    }
  }
  return output;
}

test("a transform of up to 256 points is the sum that defines it", () => {
  const property = fc.property(fc.integer({ min: 0, max: 8 }), fc.nat(), (bits, seed) => {
    const input = noise(2 << bits, seed);
    expect(relativeError(transform(input), plainTransform(input))).toBeLessThan(3e-15);
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test.each([9, 10, 11, 12, 13, 14, 15, 16, 17])("a transform of 2^%i points agrees with fft.js", (bits) => {
  const input = noise(2 << bits, bits);
  const expected = new Float64Array(input.length);
  new FFT(1 << bits).transform(expected, input);
  expect(relativeError(transform(input), expected)).toBeLessThan(3e-15);
});

test("a transform may replace its input, and gives the same bits whatever came before", () => {
  const input = noise(2048, 1);
  const first = transform(input);
  transform(new Float64Array(8192).fill(NaN));
  expect(transform(input, input)).toEqual(first);
});

test.each([0, 3, 12])("a transform of %i points is refused", (size) => {
  expect(() => transform(new Float64Array(2 * size))).toThrow("power of two");
});

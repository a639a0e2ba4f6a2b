import fc from "fast-check";
import { expect, test } from "vitest";
import { cachedTriple, requestedCoefficients } from "../../src/hansen/cache.js";
import { hansenCoefficient, tidalTriple } from "../../src/hansen/hansen.js";
import cases from "../fixtures/hansen.json";

const distance = (a, b) => Math.hypot(a.re - b.re, a.im - b.im);
const size = (a) => Math.hypot(a.re, a.im);

test.each(cases)(
  "mpmath reference %#: $request.continuation, e = $request.eccentricity",
  ({ request, value, tolerance }) => {
    const { q, m, k, eccentricity, continuation } = request;
    expect(distance(hansenCoefficient(q, m, k[0], eccentricity, continuation), value)).toBeLessThanOrEqual(tolerance);
    if (q === -3 && [-2, 0, 2].includes(m)) {
      const { minus, zero, plus } = tidalTriple(k[0], eccentricity, continuation);
      expect(distance([minus, zero, plus][m / 2 + 1], value)).toBeLessThanOrEqual(tolerance);
    }
  },
);

const between = (low, high) => fc.integer({ min: 0, max: 1e6 }).map((step) => low + ((high - low) * step) / 1e6);
const orders = [fc.integer({ min: -6, max: 4 }), fc.integer({ min: -4, max: 4 })];
const check = (...parts) => fc.assert(fc.property(...parts), { seed: 248, numRuns: 300 });

test("X^m(k) = X^{−m}(−k) = conj X^m(conj k)", () => {
  const continuations = fc.constantFrom("flyby", "orbit");
  check(
    ...orders,
    between(1, 200),
    between(-0.1, 0.1),
    between(0.05, 0.999),
    continuations,
    (q, m, re, tilt, e, continuation) => {
      const x = hansenCoefficient(q, m, { re, im: re * tilt * 0.99 }, e, continuation);
      const mirrored = hansenCoefficient(q, -m, { re: -re, im: -re * tilt * 0.99 }, e, continuation);
      const conjugate = hansenCoefficient(q, m, { re, im: -re * tilt * 0.99 }, e, continuation);
      expect(distance(mirrored, x)).toBeLessThanOrEqual(1e-10 * size(x));
      expect(distance({ re: conjugate.re, im: -conjugate.im }, x)).toBeLessThanOrEqual(1e-10 * size(x));
    },
  );
});

test("orbit equals flyby at integer k", () => {
  check(...orders, fc.integer({ min: 1, max: 39 }), between(0.05, 0.999), (q, m, re, e) => {
    const [a, b] = ["orbit", "flyby"].map((continuation) => hansenCoefficient(q, m, { re, im: 0 }, e, continuation));
    expect(distance(a, b)).toBeLessThan(1e-10 * size(a) + 1e-12 * (1 - e) ** Math.min(0, q + 1));
  });
});

test("the coarse step of the triple agrees with the fine step of single coefficients", () => {
  check(between(-9, -0.05), between(-0.5, 1.5), between(0, 0.099), (logGap, logSize, tilt) => {
    const e = 1 - 10 ** logGap;
    const re = Math.max(10, 10 ** logSize / (1 - e) ** 1.5);
    const k = { re, im: re * tilt };
    const { minus, zero, plus } = tidalTriple(k, e, "flyby");
    for (const [index, value] of [minus, zero, plus].entries()) {
      expect(distance(value, hansenCoefficient(-3, 2 * index - 2, k, e, "flyby"))).toBeLessThanOrEqual(
        1e-10 * size(value),
      );
    }
  });
});

test("flyby keeps its digits at integer k below m on a nearly circular orbit: X^{−3,2}(1) → −e/2", () => {
  expect(hansenCoefficient(-3, 2, { re: 1, im: 0 }, 1e-6, "flyby").re / -0.5e-6).toBeCloseTo(1, 8);
});

test("the cache keeps apart coefficients that differ in any one argument", () => {
  const base = { q: -3, m: 2, k: { re: 20.5, im: 0.1 }, e: 0.8, continuation: "flyby" };
  const changes = [{}, { q: -2 }, { m: 0 }, { k: { re: 21.5, im: 0.1 } }, { k: { re: 20.5, im: 0.2 } }, { e: 0.7 }];
  for (const change of [...changes, { continuation: "orbit" }]) {
    const { q, m, k, e, continuation } = { ...base, ...change };
    expect(requestedCoefficients({ q, m, k: [k], eccentricity: e, continuation })).toEqual([
      hansenCoefficient(q, m, k, e, continuation),
    ]);
    expect(cachedTriple(k, e, continuation)).toEqual(tidalTriple(k, e, continuation));
  }
});

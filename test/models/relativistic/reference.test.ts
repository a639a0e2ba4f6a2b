// The fixtures are the answers of bench/baseline/relativistic.py at a relative tolerance of 1e-11.
import { describe, expect, test } from "vitest";
import * as library from "../../../src/index.js";
import extremes from "../../fixtures/relativistic-extremes.json";
import modes from "../../fixtures/relativistic-modes.json";
import cases from "../../fixtures/relativistic.json";
import { relativeError } from "../../numerics/support.js";

describe("the SciPy reference", () => {
  test.each([...cases, ...extremes])("$name", (expected) => {
    const answer = library.waveform(expected.request);

    expect(answer.end_reason).toBe(expected.end_reason);
    expect(answer.passages).toHaveLength(expected.passages.length);
    for (const [index, passage] of expected.passages.entries()) {
      for (const [name, value] of Object.entries(passage)) {
        expect(Math.abs(answer.passages[index][name] - value), name).toBeLessThan(name === "time" ? 5e-8 : 1e-4);
      }
    }

    expect(answer.plus).toHaveLength(expected.count);
    const found = [answer.plus, answer.cross].flatMap((series) => expected.index.map((j) => series[j]));
    expect(relativeError(found, [...expected.plus, ...expected.cross])).toBeLessThan(expected.tolerance);
  });

  test.each([0, 1])("the mode of star %i, and the energy of its ringing", (index) => {
    const { stars, passages } = library.modes(modes.request);
    const { q2, q0 } = stars[index];
    const expected = modes.stars[index];
    expect(relativeError([...q2.re, ...q2.im], [...expected.re, ...expected.im])).toBeLessThan(1e-5);
    expect(relativeError(q0, expected.q0)).toBeLessThan(1e-5);
    expect(passages[0].mode_energy[index] / expected.mode_energy).toBeCloseTo(1, 4);
  });
});

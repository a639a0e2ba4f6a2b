import { describe, expect, test } from "vitest";
import cases from "../fixtures/waveforms.json";
import { useApp } from "../support/app.js";

const { ok } = useApp();
const parts = (series) => (Array.isArray(series) ? [series] : [series.re, series.im]);

describe("the SciPy and mpmath reference", () => {
  test.each(cases)("$name", async (expected) => {
    const answer = await ok(
      "delta_f" in expected.request ? "/v1/waveforms/frequency" : "/v1/waveforms",
      expected.request,
    );

    expect(answer.passages).toHaveLength(expected.passages.length);
    for (const [index, passage] of expected.passages.entries()) {
      for (const [name, value] of Object.entries(passage)) {
        expect(Math.abs(answer.passages[index][name] - value), name).toBeLessThan(1e-9);
      }
    }

    if (expected.count) expect(answer.plus).toHaveLength(expected.count);
    const wanted = [expected.plus, expected.cross].flatMap(parts).flat();
    const got = [answer.plus, answer.cross].flatMap(parts).flatMap((series) => expected.index.map((j) => series[j]));
    const error = Math.max(...wanted.map((value, j) => Math.abs(got[j] - value)));
    expect(error / Math.max(...wanted.map(Math.abs))).toBeLessThan(1e-6);
  });
});

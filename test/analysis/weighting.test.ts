import { expect, test } from "vitest";
import { BinnedWeighting, Weighting } from "../../src/analysis/weighting.js";

const CURVE = { name: "own", frequency: [10, 1000, 5000], asd: [1e-22, 4e-24, 2e-23] };
const BAND = { f_low: 100, f_high: 3000 };

test.each([Weighting, BinnedWeighting])(
  "weights are built once for equal settings, and shared by no others",
  (Rule) => {
    const weights = ({ curve = CURVE, band = BAND, rate = 8192, size = 2048 }) =>
      new Rule(structuredClone(curve), band, rate).binWeights(size).values;
    const usual = weights({});
    expect(weights({})).toBe(usual);
    const others = [
      { curve: { ...CURVE, asd: [1e-22, 5e-24, 2e-23] } },
      { curve: { ...CURVE, gaps: [{ f_low: 500, f_high: 600 }] } },
      { band: { ...BAND, f_low: 200 } },
      { band: { ...BAND, f_high: 2000 } },
      { rate: 10000 },
      { size: 4096 },
    ];
    for (const other of others) expect(weights(other)).not.toEqual(usual);
    const Other = Rule === Weighting ? BinnedWeighting : Weighting;
    expect(new Other(CURVE, BAND, 8192).binWeights(2048).values).not.toEqual(usual);
  },
);

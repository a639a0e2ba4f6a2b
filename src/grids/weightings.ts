// The noise weights of the grids that this thread has worked on lately. They cost more to build than a cell does to
// compute, and all chunks of a job need the same.
import { createHash } from "node:crypto";
import { LRUCache } from "lru-cache";
import { BinnedWeighting, Weighting, type BinRule } from "../analysis/weighting.js";
import type { BinWeights } from "../numerics/bin-weights.js";
import { matchMethodOf, type Grid } from "./grid.js";

export const KEPT_WEIGHT_BYTES = 64 * 2 ** 20;
const KEPT_RULE_BYTES = 48 * 2 ** 20;
/** What a rule itself keeps: weights for short transforms, and its curve, by the length of that curve's JSON. */
const RULE_BYTES = { weights: 2 * 2 ** 20, character: 4 };
/** A rule keeps no weights for a longer transform than this. */
const LONGEST_KEPT_BY_RULE = 2 ** 18;

const rules = new LRUCache<string, BinRule>({ maxSize: KEPT_RULE_BYTES });
const longWeights = new LRUCache<string, BinWeights>({
  maxSize: KEPT_WEIGHT_BYTES,
  sizeCalculation: ({ values }) => 1 + values.byteLength,
});

function keepingLongWeights(rule: BinRule, key: string): BinRule {
  return {
    sizeFor: (length, span) => rule.sizeFor(length, span),
    binWeights(size) {
      if (size <= LONGEST_KEPT_BY_RULE) return rule.binWeights(size);
      let weights = longWeights.get(`${key} ${size}`);
      if (weights === undefined) {
        const { first, values } = rule.binWeights(size);
        // A copy, since the band may be a small part of a long array.
        longWeights.set(`${key} ${size}`, (weights = { first, values: values.slice() }));
      }
      return weights;
    },
  };
}

export function weightingsOf(grid: Grid): BinRule[] {
  const Rule = matchMethodOf(grid) === "bins" ? BinnedWeighting : Weighting;
  return grid.noise.map(({ curve, band }) => {
    const json = JSON.stringify([Rule.name, curve, band, grid.sample_rate]);
    const key = createHash("sha256").update(json).digest("base64");
    const rule = rules.get(key) ?? keepingLongWeights(new Rule(curve, band, grid.sample_rate), key);
    rules.set(key, rule, { size: RULE_BYTES.weights + RULE_BYTES.character * json.length });
    return rule;
  });
}

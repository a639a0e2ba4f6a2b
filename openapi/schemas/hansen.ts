import { Type, type Static } from "typebox";
import { DEFAULTS } from "../../src/common/defaults.js";
import { MAX_ECCENTRICITY, MAX_HANSEN_INDICES } from "../../src/common/limits.js";
import { named } from "./common.js";
import { Continuation } from "./source.js";

const Complex = named("Complex", { re: Type.Number({ example: 248.4 }), im: Type.Number({ example: 0.09 }) });

export const HansenRequest = named(
  "HansenRequest",
  {
    eccentricity: Type.Number({
      description: "Eccentricity. Above 0 for `flyby`.",
      minimum: 0,
      maximum: MAX_ECCENTRICITY,
      example: 0.9,
    }),
    m: Type.Integer({ description: "Multiple of the true anomaly.", minimum: -4, maximum: 4, example: 2 }),
    q: Type.Optional(
      Type.Integer({ description: "Power of R/a.", minimum: -6, maximum: 4, default: DEFAULTS.q, example: -3 }),
    ),
    k: Type.Array(Complex, {
      description: "The indices. `flyby` needs abs(re) ≥ 1 and abs(im) ≤ abs(re)/10.",
      minItems: 1,
      maxItems: MAX_HANSEN_INDICES,
    }),
    continuation: Type.Optional(Continuation),
  },
  { example: { eccentricity: 0.9, m: 2, k: [{ re: 248.4, im: 0.09 }] } },
);
export type HansenRequest = Static<typeof HansenRequest>;

export const HansenCoefficients = named("HansenCoefficients", {
  coefficients: Type.Array(Complex, { description: "X^{q,m}(k), in the order of k." }),
});

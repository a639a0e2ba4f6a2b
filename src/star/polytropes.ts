// The named equations of state, as the piecewise polytropes of Read, Lackey, Owen & Friedman 2009: p = K ρ^Γ in the
// rest-mass density ρ, with four pieces for the crust of SLy and three for the core.
import { DYNE_PER_CM2, GRAM_PER_CM3 } from "../common/units.js";
import { StableBranch } from "./branch.js";
import type { EquationOfState } from "./tov.js";

/** log₁₀ p₁ in dyn/cm², Γ₁, Γ₂ and Γ₃: Read, Lackey, Owen & Friedman 2009, Table III. */
const CORES = {
  SLy: [34.384, 3.005, 2.988, 2.851],
  APR4: [34.269, 2.83, 3.445, 3.348],
  WFF1: [34.031, 2.519, 3.791, 3.66],
  MPA1: [34.495, 3.446, 3.572, 2.887],
  H4: [34.669, 2.909, 2.246, 2.144],
  MS1: [34.858, 3.224, 3.033, 1.325],
  BPAL12: [34.358, 2.209, 2.201, 2.176],
} as const;

export type EosName = keyof typeof CORES;
export const EOS_NAMES = Object.keys(CORES) as [EosName, ...EosName[]];

/** p = K ρ^Γ in cgs, from the rest-mass density `from` up. */
interface Piece {
  readonly from: number;
  readonly k: number;
  readonly gamma: number;
}

const CRUST: Piece[] = [
  { from: 0, k: 6.11252036792443e12, gamma: 1.58424999 },
  { from: 2.44033979e7, k: 9.54352947022931e14, gamma: 1.28732904 },
  { from: 3.78358138e11, k: 4.787640050002652e22, gamma: 0.62223344 },
  { from: 2.62780487e12, k: 3.593885515256112e13, gamma: 1.35692395 },
];
const CORE_BREAKS = [10 ** 14.7, 1e15];

function pieces(name: EosName): Piece[] {
  const [logP1, gamma1, gamma2, gamma3] = CORES[name];
  const [first, second] = CORE_BREAKS;
  const [k1, k2] = [10 ** logP1 / first ** gamma1, 10 ** logP1 / first ** gamma2];
  const crust = CRUST[CRUST.length - 1];
  return [
    ...CRUST,
    { from: (crust.k / k1) ** (1 / (gamma1 - crust.gamma)), k: k1, gamma: gamma1 },
    { from: first, k: k2, gamma: gamma2 },
    { from: second, k: k2 * second ** (gamma2 - gamma3), gamma: gamma3 },
  ];
}

/** In each piece ε = (1 + a)ρ + p/(Γ − 1), with the a that keeps ε continuous. */
export function polytrope(name: EosName): EquationOfState {
  let a = 0;
  const layers = pieces(name).map(({ from, k, gamma }, index, all) => {
    const pressure = k * from ** gamma * DYNE_PER_CM2;
    if (index > 0) a += (pressure / (from * GRAM_PER_CM3)) * (1 / (all[index - 1].gamma - 1) - 1 / (gamma - 1));
    return { logFrom: Math.log(pressure), logK: Math.log(k * DYNE_PER_CM2), gamma, a };
  });
  return {
    energyDensity(logPressure) {
      const layer = layers.findLast(({ logFrom }) => logFrom <= logPressure) ?? layers[0];
      const restMass = Math.exp((logPressure - layer.logK) / layer.gamma) * GRAM_PER_CM3;
      return (1 + layer.a) * restMass + Math.exp(logPressure) / (layer.gamma - 1);
    },
  };
}

const branches: Partial<Record<EosName, StableBranch>> = {};

export const namedBranch = (name: EosName): StableBranch => (branches[name] ??= new StableBranch(polytrope(name)));

/** Solves a named branch without holding the event loop. An unknown name is ignored. */
export async function prepareNamedBranch(name: string): Promise<void> {
  if (Object.hasOwn(CORES, name)) await namedBranch(name as EosName).prepare();
}

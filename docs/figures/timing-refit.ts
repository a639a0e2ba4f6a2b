// Appendix B of the paper, repeated on our integrated orbits. With G = c = M = 1, ε = 1 − e² and x = η p^{−5/2}, the
// time from a pericenter to the next is fitted as
//   T = 2π [p (1 + x (a₀ + a₁ε)) / (ε + x (b₀ + b₁ε + b₂ε²))]^{3/2},    a₀ = a₀₁ + a₀₂ (4η)^a₀₃ (p/10)^a₀₄,
// where b₀ = 170π/3 is fixed by the first-order solution.
import { SOLAR_MASS_SECONDS } from "../../src/common/units.js";
import { passages } from "../../src/index.js";
import { leastSquares } from "./least-squares.js";

/** The orbits of one η and p, with the period for each eccentricity. */
export interface Family {
  readonly eta: number;
  readonly p: number;
  readonly eccentricities: number[];
  readonly periods: number[];
}

export interface Refit {
  readonly families: Family[];
  /** The seven coefficients, fitted by the paper's steps. */
  readonly inSteps: number[];
  /** The seven coefficients, fitted all at once to every orbit. */
  readonly jointly: number[];
}

const NAMES = ["a₀₁", "a₀₂", "a₀₃", "a₀₄", "a₁", "b₁", "b₂"];
export const PUBLISHED = [
  14.1774066465967, -0.236903393660227, 0.962439591179757, -2.415912280582671, -16.823395797589278, -139.3766232947201,
  -1.088578314814299,
];
const B0 = (170 * Math.PI) / 3;
/** a₀, a₁, b₁ and b₂ that meet the first-order constraints, with b₂ = 0. */
const FIRST_ORDER = [(244 / 5 - 44) * Math.PI, (-74 / 15) * Math.PI, -44 * Math.PI, 0];
/** The first guess of a₀₁ to a₀₄ is a correction in proportion to x. */
const POWER_LAW_GUESS = [14, -0.1, 1, -2.5];
const MASS_RATIOS = [4, 5, 6, 7, 8].map((n) => 1 / n);
/** The orbit does not depend on the mode, nor in these units on the total mass. */
const STAR = { mass: 1.4, frequency: 2000, damping_time: 0.2 };

const evenly = (first: number, last: number, count: number): number[] =>
  Array.from({ length: count }, (_, j) => first + ((last - first) * j) / (count - 1));

export function orbitPeriod(eta: number, p: number, e: number, timing: "integrated" | "fit"): number {
  const totalMass = (2 * STAR.mass) / (1 - Math.sqrt(1 - 4 * eta));
  const binary = { star: STAR, companion: { mass: totalMass - STAR.mass } };
  const train = passages({ ...binary, eccentricity: e, semi_latus_rectum: p, max_passages: 2, timing });
  return train.passages[1].time / (totalMass * SOLAR_MASS_SECONDS);
}

const powerLaw = ([a01, a02, a03, a04]: number[], { eta, p }: Family): number =>
  a01 + a02 * (4 * eta) ** a03 * (p / 10) ** a04;

function familyResiduals([a0, a1, b1, b2]: number[], { eta, p, eccentricities, periods }: Family): number[] {
  const x = eta * p ** -2.5;
  return eccentricities.map((e, j) => {
    const epsilon = 1 - e * e;
    const axis = (p * (1 + x * (a0 + a1 * epsilon))) / (epsilon + x * (B0 + b1 * epsilon + b2 * epsilon ** 2));
    return 2 * Math.PI * axis * Math.sqrt(axis) - periods[j];
  });
}

/** The fitted period less the integrated one, for seven coefficients in the order of `PUBLISHED`. */
export const residuals = (coefficients: number[], family: Family): number[] =>
  familyResiduals([powerLaw(coefficients, family), ...coefficients.slice(4)], family);

/** The paper's steps: fit each family alone, fit a power law to their a₀, and average the other three. */
function fitInSteps(families: Family[]): number[] {
  const fits = families.map((family) => leastSquares((trial) => familyResiduals(trial, family), FIRST_ORDER));
  const law = leastSquares((trial) => families.map((one, j) => powerLaw(trial, one) - fits[j][0]), POWER_LAW_GUESS);
  return [...law, ...[1, 2, 3].map((index) => fits.reduce((sum, fit) => sum + fit[index], 0) / fits.length)];
}

/** The paper has 41 values of p. It does not say how many of e: 98 are 0.002 apart. */
export function refitTiming(countOfP = 41, countOfE = 98): Refit {
  const eccentricities = evenly(0.8, 0.994, countOfE);
  const families = MASS_RATIOS.flatMap((eta) =>
    evenly(10, 20, countOfP).map((p) => {
      return { eta, p, eccentricities, periods: eccentricities.map((e) => orbitPeriod(eta, p, e, "integrated")) };
    }),
  );
  const inSteps = fitInSteps(families);
  const jointly = leastSquares((trial) => families.flatMap((family) => residuals(trial, family)), inSteps);
  return { families, inSteps, jointly };
}

export function residualSizes(coefficients: number[], families: Family[]): { largest: number; rms: number } {
  const all = families.flatMap((family) => residuals(coefficients, family));
  return {
    largest: all.reduce((most, residual) => Math.max(most, Math.abs(residual)), 0),
    rms: Math.sqrt(all.reduce((sum, residual) => sum + residual ** 2, 0) / all.length),
  };
}

/** The three sets of coefficients and their residuals, as text. */
export function describeRefit({ families, inSteps, jointly }: Refit): string {
  const sets = [PUBLISHED, inSteps, jointly];
  const sizes = sets.map((set) => residualSizes(set, families));
  const rows = [
    ["", "The paper", "Its steps", "All at once"],
    ...NAMES.map((name, index) => [name, ...sets.map((set) => set[index].toFixed(4))]),
    ["Largest residual (M)", ...sizes.map(({ largest }) => largest.toPrecision(2))],
    ["RMS residual (M)", ...sizes.map(({ rms }) => rms.toPrecision(2))],
  ];
  return [
    `The timing coefficients, fitted to ${families.length * families[0].periods.length} integrated orbits`,
    ...rows.map(([name, ...cells]) => name.padEnd(20) + cells.map((cell) => cell.padStart(13)).join("")),
  ].join("\n");
}

// Where the stepper keeps its vectors, counted in doubles. This file is both TypeScript and AssemblyScript.

/** The room for each vector, and so the longest state. */
export const STRIDE = 16;
/** The states at the two ends of the step. */
export const START = 0;
export const END = STRIDE;
/** The derivative f at each of the 16 stages. The first is f(start). */
export const SLOPES = 2 * STRIDE;
/** The seven terms of the interpolant. The error estimate borrows their room. */
export const TERMS = SLOPES + 16 * STRIDE;
export const STEPPER_LENGTH = TERMS + 7 * STRIDE;

// Where the stepper keeps its vectors, counted in doubles. This file is both TypeScript and AssemblyScript.

/** The room for each vector, and so the longest state. */
export const STRIDE = 16;
/** The state at the start of the step. */
export const START = 0;
/** The seven further terms of the interpolant. The error estimate borrows their room. */
export const TERMS = STRIDE;
/** The state at the end of the step. All that an interpolation needs comes before it. */
export const END = TERMS + 7 * STRIDE;
/** The derivative f at each of the 16 stages. The first is f(start). */
export const SLOPES = END + STRIDE;
export const STEPPER_LENGTH = SLOPES + 16 * STRIDE;

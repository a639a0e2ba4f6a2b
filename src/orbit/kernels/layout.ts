// Where each number stands in the two kinds of record that the kernels share with their callers, counted in doubles.
// This file is both TypeScript and AssemblyScript, so that the two sides cannot disagree.

/** Chebyshev nodes on an arc, both ends included. They are stored in mirror pairs: 0, 13, 1, 12, … */
export const NODES = 14;

// An arc of the orbit.
/** When it begins, from the pericenter of its leg. */
export const ARC_START = 0;
/** Negative if it was followed backwards. */
export const ARC_DURATION = 1;
// The elements that its integration arrived at.
export const ARC_END_P = 2;
export const ARC_END_ONE_MINUS_E = 3;
export const ARC_END_LONGITUDE = 4;
// Series, with a value at each node.
/** The time, scaled to run from −1 to 1. */
export const ARC_X = 6;
export const ARC_INVERSE_RADIUS = ARC_X + NODES;
/** The cosine and sine of V + ϖ, the angle from the leg's pericenter. */
export const ARC_COS = ARC_X + 2 * NODES;
export const ARC_SIN = ARC_X + 3 * NODES;
export const ARC_RADIAL_VELOCITY = ARC_X + 4 * NODES;
export const ARC_TRANSVERSE_VELOCITY = ARC_X + 5 * NODES;
export const ARC_LENGTH = ARC_X + 6 * NODES;

// A piece: a polynomial in the x of one arc.
export const PIECE_START = 0;
/** Half its duration, so that x = (t − start)/half − 1. */
export const PIECE_HALF = 1;
export const PIECE_TERM_COUNT = 2;
/** Its value and time derivative at its two ends, where it is the solution of an oscillator. */
export const PIECE_FIRST_POSITION = 4;
export const PIECE_FIRST_VELOCITY = 5;
export const PIECE_LAST_POSITION = 6;
export const PIECE_LAST_VELOCITY = 7;
export const PIECE_X = 8;
/** Coefficients from the constant term up; before the fit, values at the nodes. */
export const PIECE_TERMS = PIECE_X + NODES;
export const MAX_TERMS = 32;
export const PIECE_LENGTH = PIECE_TERMS + MAX_TERMS;

// Where each number stands in the two kinds of record that the kernels share with their callers, counted in doubles.
// This file is both TypeScript and AssemblyScript, so that the two sides cannot disagree.

/** An arc has this many Chebyshev nodes, both ends included. They are stored in mirror pairs: 0, 13, 1, 12, … */
export const NODES = 14;

// An arc of the orbit.
/** The time at which the arc begins, from the pericenter of its leg. */
export const ARC_START = 0;
/** The duration is negative if the arc was integrated backwards. */
export const ARC_DURATION = 1;
// The elements at the end of the integration.
export const ARC_END_P = 2;
export const ARC_END_ONE_MINUS_E = 3;
export const ARC_END_LONGITUDE = 4;
// Each field from here on has a value at every node.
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
/** Half the duration of the piece, so that x = (t − start)/half − 1. */
export const PIECE_HALF = 1;
export const PIECE_TERM_COUNT = 2;
/** The polynomial's value and time derivative at its two ends. Only mode/kernels/forced.ts sets them. */
export const PIECE_FIRST_POSITION = 4;
export const PIECE_FIRST_VELOCITY = 5;
export const PIECE_LAST_POSITION = 6;
export const PIECE_LAST_VELOCITY = 7;
export const PIECE_X = 8;
/** The coefficients, from the constant term up. Before the fit, the values at the nodes stand here. */
export const PIECE_TERMS = PIECE_X + NODES;
export const MAX_TERMS = 32;
export const PIECE_LENGTH = PIECE_TERMS + MAX_TERMS;

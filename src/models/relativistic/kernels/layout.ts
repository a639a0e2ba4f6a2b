// The layout of the state that is integrated: the orbit, and then a block of numbers for each star.
// This file is both TypeScript and AssemblyScript, so that the two sides cannot disagree.

/** Where a state holds r, p_r, φ and j. */
export const R = 0;
export const PR = 1;
export const PHI = 2;
export const J = 3;
export const ORBIT_SIZE = 4;
/** In the near zone a star's block is its mode: Re q₂, Im q₂ and q₀, and then the same parts of p_m. */
export const MODE_PARTS = 3;
export const MODE_SIZE = 2 * MODE_PARTS;
/** In the far zone a star's block is its proper time τ and the angle α of its frame. */
export const CLOCK_SIZE = 2;

// The equations of one zone, counted in doubles: what the stars share, and then a record for each of at most two stars.
export const FIRST_STAR = 32;
export const STAR_LENGTH = 32;
export const MOTION_LENGTH = FIRST_STAR + 2 * STAR_LENGTH;
/** A star's record begins with the first fields of `Coupling`: z, Ω, u₂ and u₀. */
export const REDSHIFT = 0;
export const DRAG = 1;
export const TIDE2 = 2;
export const TIDE0 = 3;

/** The nodes of a Chebyshev segment. The count is odd, so that one node is the middle. */
export const NODE_COUNT = 13;
export const MIDDLE_NODE = 6;
/** The room that a mode's three parts take at each node, so that they fill two vectors. */
export const NODE_PARTS = 4;

// A Chebyshev segment, counted in doubles.
/** The nodes on [0, 1], and the matrices that take values at them to their integrals and their derivatives. */
export const NODES = 0;
export const INTEGRAL = NODES + NODE_COUNT;
export const DERIVATIVE = INTEGRAL + NODE_COUNT * NODE_COUNT;
/** The far zone's states at the nodes, one after another, and their rates. */
export const STATES = DERIVATIVE + NODE_COUNT * NODE_COUNT + 1;
export const RATES = STATES + NODE_COUNT * (ORBIT_SIZE + 2 * CLOCK_SIZE);
/** One star's adiabatic tide q at the nodes, then Dq, and then D²q. */
export const TIDE_SUMS = RATES + NODE_COUNT * (ORBIT_SIZE + 2 * CLOCK_SIZE);
export const SEGMENT_LENGTH = TIDE_SUMS + 3 * NODE_COUNT * NODE_PARTS;

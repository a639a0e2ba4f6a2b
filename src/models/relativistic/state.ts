// The layout of the state that is integrated: the orbit, and then a block of numbers for each star.

/** Where a state holds r, p_r, φ and j. */
export const R = 0;
export const PR = 1;
export const PHI = 2;
export const J = 3;
export const ORBIT_SIZE = 4;
/** In the near zone a star's block is its mode: Re q₂, Im q₂ and q₀, and then the same parts of p_m. */
export const MODE_PARTS = 3;
export const MODE_SIZE = 2 * MODE_PARTS;
/** In the far zone a star's block is its proper time τ and the angle χ of its frame. */
export const CLOCK_SIZE = 2;

export const LIGHT_SPEED = 299792458;

/** GM☉/c³ in seconds. */
export const SOLAR_MASS_SECONDS = 4.925490947641267e-6;

/** The light time of one megaparsec. */
export const MEGAPARSEC_SECONDS = 3.085677581491367e22 / LIGHT_SPEED;

export const SOLAR_MASS_METRES = SOLAR_MASS_SECONDS * LIGHT_SPEED;

/** Pressures and densities in m⁻², where G = c = 1. */
const PASCAL = 6.6743e-11 / LIGHT_SPEED ** 4;
export const DYNE_PER_CM2 = 0.1 * PASCAL;
export const MEV_PER_FM3 = 1.602176634e32 * PASCAL;
export const GRAM_PER_CM3 = 1000 * LIGHT_SPEED ** 2 * PASCAL;

/** A time for a message. */
export const inSeconds = (time: number): string => `${Number(time.toPrecision(4))} s`;

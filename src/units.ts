/** GM☉/c³ in seconds. */
export const SOLAR_MASS_SECONDS = 4.925490947641267e-6;

/** The light time of one megaparsec. */
export const MEGAPARSEC_SECONDS = 3.085677581491367e22 / 299792458;

/** Samples or frequencies in one polarization: 256 s at the default rate, 64 MiB in `binary`. */
export const MAX_SAMPLES = 2 ** 22;
/** An answer of /v1/modes holds up to six series, and must stay within the longest string that V8 can make. */
export const MAX_MODE_SAMPLES = 2 ** 20;
export const MAX_PASSAGES = 10_000;
/** Frequencies × passages × stars of one spectrum: some seconds of work. */
export const MAX_SPECTRUM_TERMS = 2e8;
export const MAX_LISTED_FREQUENCIES = 2 ** 19;
export const MAX_HANSEN_INDICES = 10_000;
export const MAX_BATCH_REQUESTS = 10_000;
export const MAX_BODY_BYTES = 16 * 2 ** 20;
/** Beyond a million seconds a double no longer resolves a microradian of the mode's phase. */
export const MAX_SECONDS = 1e6;
export const MAX_STAR_MASS = 5;

/** The limits that an operator may lower, at their highest. The schemas publish these values. */
export const CEILINGS = {
  /** The bytes of a body, and also what gzip may expand it to. */
  MAX_BODY_BYTES: 16 * 2 ** 20,
  /** Samples or frequencies in one polarization: 256 s at the default rate, 64 MiB in `binary`. */
  MAX_SAMPLES: 2 ** 22,
  MAX_PASSAGES: 10_000,
  /** The harmonics on each side of zero. This keeps every transform within 2²⁰ points; a typical star reaches it near e = 0.997. */
  MAX_HARMONICS: 2 ** 18 - 1,
  MAX_BATCH_REQUESTS: 10_000,
  /** Stars × eccentricities × semi-latera recta × noise curves. */
  MAX_GRID_CELLS: 1_000_000,
  MAX_SURVEY_POINTS: 1_000_000,
  /** Samples in one cell of a grid or one side of a match: 128 s at the default rate. */
  MAX_CELL_SAMPLES: 2 ** 21,
};
/** The limits in force. They are handed to whatever needs them. */
export type Limits = Readonly<typeof CEILINGS>;
export const LIMIT_NAMES = Object.keys(CEILINGS) as (keyof Limits)[];

/** The limits alone, out of the settings. */
export const limitsOf = (settings: Limits): Limits =>
  Object.fromEntries(LIMIT_NAMES.map((name) => [name, settings[name]])) as Limits;

/** An answer of /v1/modes holds up to six series, and must stay within the longest string that V8 can make. */
export const MAX_MODE_SAMPLES = 2 ** 20;
export const MAX_ORBIT_POINTS = 2 ** 20;
/** The frequencies × passages × stars of one spectrum are limited to some seconds of work. */
export const MAX_SPECTRUM_TERMS = 2e8;
/** Listed frequencies, or rows of a table. */
export const MAX_ROWS = 2 ** 19;
/** Stretches of a noise curve with no data. */
export const MAX_GAPS = 1000;
export const MAX_HANSEN_INDICES = 10_000;
/** Beyond a million seconds a double no longer resolves a microradian of the mode's phase. */
export const MAX_SECONDS = 1e6;
export const MAX_HERTZ = 1e7;
export const MAX_STAR_MASS = 5;
/** The largest spin of a black hole, along the orbital axis or against it. */
export const MAX_SPIN = 0.95;
/** The highest eccentricity of a bound orbit. */
export const MAX_ECCENTRICITY = 1 - 1e-9;
export const MAX_SEMI_LATUS_RECTUM = 1e4;
/** Objects and lists within each other, in a body. */
export const MAX_JSON_DEPTH = 16;
/** Objects, lists, keys and strings in a body. The longest batch, with every field given, has fewer. */
export const MAX_JSON_PARTS = 600_000;
/** No model follows the bodies to a smaller separation, in total masses. */
export const PLUNGE_RADIUS = 3;

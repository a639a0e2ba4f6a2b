// The order in which a survey's points are computed. An SNR has three steps: it evolves the source, integrates its
// spectrum as one observer sees it, and scales that to a distance and a place on the sky. `snrCalculator` remembers the
// first two steps of its last point, so points that share a step are made neighbours, whatever their order in the request.
import type { Points } from "./points.js";

/** These fields change only the last step. */
const SCALING_FIELDS = ["distance", "ra", "dec", "polarization", "gps_time", "threshold"];
/** These change the integrals, and leave the evolution as it is. */
const INTEGRAL_FIELDS = ["inclination", "azimuth", "f_low", "f_high", "start_time", "duration", "taper", "sample_rate"];

export const STEPS = { evolution: 0, integrals: 1, scaling: 2 };

export interface Order {
  /** The rows of the result, in the order in which they are computed. */
  readonly rows: Uint32Array;
  /** For each of those, the first of STEPS that it does not share with the one before. */
  readonly firstSteps: Uint8Array;
}

const stepOf = (field: string): number =>
  SCALING_FIELDS.includes(field) ? STEPS.scaling : INTEGRAL_FIELDS.includes(field) ? STEPS.integrals : STEPS.evolution;

/** A double holds a hash of 32 bits and, below it, a place in a list of up to this length. */
const MOST_PLACES = 2 ** 21;

/** Mixes the bits of each row's values. Two rows that have the same hash by chance only cost some repeated work. */
function hashRows(columns: readonly Float64Array[]): Uint32Array {
  const hashes = new Uint32Array(columns[0].length);
  for (const { buffer, byteOffset, length } of columns) {
    const words = new Uint32Array(buffer, byteOffset, 2 * length);
    for (let word = 0; word < words.length; word++) {
      const mixed = Math.imul(hashes[word >> 1] ^ words[word], 0x9e3779b1);
      hashes[word >> 1] = Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) ^ (mixed >>> 13);
    }
  }
  return hashes;
}

/**
 * Brings together the rows that are equal in these columns, and keeps their order among themselves. Sorting by a hash
 * also shuffles the groups, so every chunk gets the same mix of quick and slow sources.
 */
function groupRows(rows: Uint32Array, columns: readonly Float64Array[]): Uint32Array {
  if (columns.length === 0) return rows;
  const hashes = hashRows(columns);
  const keys = new Float64Array(rows.length).map((_, place) => hashes[rows[place]] * MOST_PLACES + place).sort();
  return rows.map((_, place) => rows[keys[place] - Math.floor(keys[place] / MOST_PLACES) * MOST_PLACES]);
}

export function orderPoints({ fields, columns }: Points): Order {
  const [ofEvolution, ofIntegrals] = [STEPS.evolution, STEPS.integrals].map((step) =>
    columns.filter((_, column) => stepOf(fields[column]) === step),
  );
  const asGiven = new Uint32Array(columns[0].length).map((_, row) => row);
  const rows = groupRows(groupRows(asGiven, ofIntegrals), ofEvolution);
  const changesAt = (place: number, among: readonly Float64Array[]): boolean =>
    among.some((column) => column[rows[place]] !== column[rows[place - 1]]);
  const firstSteps = new Uint8Array(rows.length).map((_, place) => {
    if (place === 0 || changesAt(place, ofEvolution)) return STEPS.evolution;
    return changesAt(place, ofIntegrals) ? STEPS.integrals : STEPS.scaling;
  });
  return { rows, firstSteps };
}

// The library. Each function takes the body of its route, checks it as the route does, and runs on the calling thread.
import type { Static, TSchema } from "typebox";
import { NoiseFileQuery } from "../openapi/schemas/noise-curves.js";
import { MatterTableQuery } from "../openapi/schemas/stars.js";
import { parser } from "../openapi/validation.js";
import { InputError } from "./common/input-error.js";
import { CEILINGS } from "./common/limits.js";
import { BUILT_IN_CURVES } from "./noise/catalogue.js";
import type { Context, Operation, Work } from "./tasks/operation.js";
import { OPERATIONS } from "./tasks/operations.js";

export type { SnrRequest, StrainRequest } from "../openapi/schemas/detectors.js";
export type { GridRequest, GridResult } from "../openapi/schemas/grids.js";
export type { HansenRequest } from "../openapi/schemas/hansen.js";
export type { MatchRequest } from "../openapi/schemas/matches.js";
export type { SurveyRequest, SurveyResult } from "../openapi/schemas/surveys.js";
export type { SpectrumRequest, WaveformRequest } from "../openapi/schemas/waveforms.js";
export type { Match } from "./analysis/match.js";
export type { Snr } from "./analysis/snr.js";
export type { Strains } from "./detector/strain.js";
export type { NoiseTable } from "./noise/curve.js";
export type { NeutronStar } from "./star/star.js";
export type { Modes } from "./waveform/modes.js";
export type { Orbit } from "./waveform/orbit.js";
export type { Spectrum } from "./waveform/spectrum.js";
export type { Passages } from "./waveform/train.js";
export type { Waveform } from "./waveform/waveform.js";
/** Every refusal is one of these: `code` is stable, `field` is the one to change, and `message` says what would work. */
export { InputError };

const CONTEXT: Context = { limits: CEILINGS, catalogue: BUILT_IN_CURVES };

function callable<Schema extends TSchema, Input, Result>(
  operation: Operation<Schema, Input, Result>,
): (request: Static<Schema>) => Result {
  const parse = parser(operation.schema);
  return (request) => operation.compute(operation.resolve(parse(request), CONTEXT), CONTEXT);
}

/** The file is its bytes or its text, and the options are the query of its route. */
function fileReader<Options extends TSchema, Result>(
  schema: Options,
  work: Work<{ file: Uint8Array; options: Static<Options> }, Result>,
): (file: Uint8Array | string, options: Static<Options>) => Result {
  const parse = parser(schema, "options");
  return (given, options) => {
    const file = typeof given === "string" ? new TextEncoder().encode(given) : given;
    if (!ArrayBuffer.isView(file)) throw new InputError("invalid_type", "file", "Give the file's bytes or its text.");
    return work.compute({ file, options: parse(options) }, CONTEXT);
  };
}

/**
 * The two polarizations of the strain, as samples.
 *
 * @param request the two bodies, with masses in solar masses; `eccentricity`, and `semi_latus_rectum` or
 *   `pericenter_distance` in total masses; and optionally `model`, `max_passages`, `components`, `distance` in
 *   megaparsecs, `inclination` and `azimuth` in radians, `sample_rate` in hertz, and `start_time`, `duration` and
 *   `taper` in seconds
 * @returns `plus` and `cross`, whose sample j is `epoch` + j × `delta_t` seconds after the first pericenter, with the
 *   `passages` and any `warnings`
 * @throws {InputError} if a field is malformed or out of range, the orbit is unstable (`unstable_orbit`), or the
 *   window is too long (`too_many_samples`)
 * @example
 * const binary = { star: { preset: "SLy4" }, companion: { mass: 10 }, eccentricity: 0.9, semi_latus_rectum: 10 };
 * const { plus, cross, delta_t } = waveform({ ...binary, distance: 10, max_passages: 100 });
 */
export const waveform = callable(OPERATIONS.waveform);

/**
 * The Fourier transforms ∫ h exp(−2πift) dt of the two polarizations, with t = 0 at the first pericenter.
 *
 * @param request a source as for {@link waveform}, with `delta_f` and `f_max` and an optional `f_min`, or else a list
 *   of `frequencies`, all in hertz
 * @returns `plus` and `cross` in strain per hertz, each with its real and imaginary parts interleaved
 * @throws {InputError} as {@link waveform} does, or if the frequencies are incomplete (`incomplete_grid`) or too many
 * @example
 * const binary = { star: { preset: "SLy4" }, companion: { mass: 10 }, eccentricity: 0.9, semi_latus_rectum: 10 };
 * const [re, im] = spectrum({ ...binary, frequencies: [1865] }).plus;
 */
export const spectrum = callable(OPERATIONS.spectrum);

/**
 * The pericenter passages of a source, with no samples.
 *
 * @param request a source as for {@link waveform}; its window plays no part
 * @returns each passage's time in seconds and its elements in total masses, the `end_reason`, and the signal's `span`
 *   in seconds
 * @throws {InputError} if a field is malformed or out of range, or the orbit is unstable (`unstable_orbit`)
 * @example
 * const binary = { star: { preset: "SLy4" }, companion: { mass: 10 }, eccentricity: 0.9, semi_latus_rectum: 10 };
 * const times = passages({ ...binary, max_passages: 100 }).passages.map(({ time }) => time);
 */
export const passages = callable(OPERATIONS.passages);

/**
 * The path of the star about its companion, over all of the orbit that the model follows.
 *
 * @param request a source as for {@link waveform}; its window and observer play no part
 * @returns `x` and `y` in total masses, with the first pericenter on the +x axis, at the uneven times `time` in
 *   seconds
 * @throws {InputError} as {@link passages} does, or for the `timing` fit, which has no orbit between its pericenters
 * @example
 * const binary = { star: { preset: "SLy4" }, companion: { mass: 10 }, eccentricity: 0.9, semi_latus_rectum: 10 };
 * const { x, y } = orbit({ ...binary, model: "relativistic", max_passages: 3 });
 */
export const orbit = callable(OPERATIONS.orbit);

/**
 * The amplitudes Q₂(t) and Q₀(t) of each neutron star's f-mode.
 *
 * @param request a source and a window as for {@link waveform}; its observer and components play no part
 * @returns for each of `stars`, `q2` and `q0` in units G = c = total mass = 1, and the `overlap` K that makes them
 *   quadrupole moments
 * @throws {InputError} as {@link waveform} does
 * @example
 * const binary = { star: { preset: "SLy4" }, companion: { mass: 10 }, eccentricity: 0.9, semi_latus_rectum: 10 };
 * const { q2, q0 } = modes({ ...binary, duration: 0.1 }).stars[0];
 */
export const modes = callable(OPERATIONS.modes);

/**
 * Hansen coefficients X^{q,m}(k) at complex indices k.
 *
 * @param request the `eccentricity`, the multiple `m` of the true anomaly, the indices `k`, and optionally the power
 *   `q` of R/a and the `continuation`
 * @returns one dimensionless `{re, im}` for each index
 * @throws {InputError} if a field is out of range, or an index is outside the domain of the continuation
 *   (`hansen_domain`)
 * @example
 * const [{ re, im }] = hansen({ eccentricity: 0.9, m: 2, k: [{ re: 248.4, im: 0.09 }] });
 */
export const hansen = callable(OPERATIONS.hansen);

/**
 * A neutron star in any of its forms, with its f-mode spelled out.
 *
 * @param request `{preset}`, `{mass, frequency, damping_time}`, `{mass, tidal_deformability}` or `{mass, eos}`
 * @returns the `mass` in solar masses, `frequency` in hertz and `damping_time` in seconds, and Λ and the `radius` in
 *   kilometres where known
 * @throws {InputError} if the form is incomplete (`incomplete_star`) or contradicts itself (`contradictory_star`), or
 *   no such star exists
 * @example
 * const { frequency, damping_time } = star({ mass: 1.4, tidal_deformability: 400 });
 */
export const star = callable(OPERATIONS.star);

/**
 * What each detector records, F₊h₊ + F×h× at its own delay, without noise.
 *
 * @param request a source and a window as for {@link waveform}, with `detectors`; `ra`, `dec` and an optional
 *   `polarization` in radians; and the `gps_time` in seconds at which the first pericenter is seen at the Earth's
 *   centre
 * @returns for each of `detectors` its `strain`, whose sample j is at the GPS time `gps_time` + `epoch` + j ×
 *   `delta_t`
 * @throws {InputError} as {@link waveform} does, or if a detector is named twice
 * @example
 * const binary = { star: { preset: "SLy4" }, companion: { mass: 10 }, eccentricity: 0.9, semi_latus_rectum: 10 };
 * const [h1, l1] = strains({ ...binary, detectors: ["H1", "L1"], ra: 1.7, dec: 0.4, gps_time: 1.4e9 }).detectors;
 */
export const strains = callable(OPERATIONS.strains);

/**
 * The optimal signal-to-noise ratio in each detector and in their network.
 *
 * @param request a source as for {@link waveform}, with `detectors`, and optionally `noise_curves`, `f_low` and
 *   `f_high` in hertz, and a position as for {@link strains}; with no position the SNR is averaged over the sky
 * @returns `network_snr`, the `threshold_distance` in megaparsecs at which it falls to `threshold`, and the same for
 *   the `ringing` alone
 * @throws {InputError} as {@link waveform} does, or if a curve or the band misses the mode (`curve_misses_mode`,
 *   `band_misses_mode`)
 * @example
 * const binary = { star: { preset: "SLy4" }, companion: { mass: 10 }, eccentricity: 0.9, semi_latus_rectum: 10 };
 * const { network_snr, ringing } = snr({ ...binary, distance: 10, detectors: ["E1", "E2", "E3"] });
 */
export const snr = callable(OPERATIONS.snr);

/**
 * The overlap of two signals in a noise curve, maximized over time and phase.
 *
 * @param request the sides `a` and `b`, each `{waveform}` or `{samples, delta_t}` with its step in seconds; a
 *   `noise_curve`; and optionally `f_low` and `f_high` in hertz
 * @returns the `match` from 0 to 1, and the `time_shift` in seconds and `phase_shift` in radians that give it
 * @throws {InputError} as {@link snr} does, or if the two rates differ, or a side has no power in the band
 *   (`no_signal`)
 * @example
 * const binary = { star: { preset: "SLy4" }, companion: { mass: 10 }, eccentricity: 0.9, semi_latus_rectum: 10 };
 * const [a, b] = [{ waveform: binary }, { waveform: { ...binary, azimuth: 1 } }];
 * const { mismatch } = match({ a, b, noise_curve: { name: "aLIGO" } });
 */
export const match = callable(OPERATIONS.match);

/**
 * The mismatch of the re-summed model against a fuller one, over a grid of orbits.
 *
 * @param request `stars`, a `companion`, `noise_curves`, and axes of `eccentricity` and of `semi_latus_rectum` in
 *   total masses, each `{values}` or `{start, stop, count}`
 * @returns one of `panels` for each star and curve, with `mismatch[e][p]`; a cell with no answer is null and is listed
 *   in `skipped`
 * @throws {InputError} if an axis is malformed (`bad_axis`), or the grid is too large (`too_many_cells`)
 * @example
 * const axes = { eccentricity: { values: [0.9] }, semi_latus_rectum: { start: 10, stop: 15, count: 3 } };
 * const bodies = { stars: [{ preset: "SLy4" }], companion: { mass: 10 } };
 * const { panels } = mismatchGrid({ ...bodies, ...axes, noise_curves: [{ name: "aLIGO" }] });
 */
export const mismatchGrid = callable(OPERATIONS.mismatchGrid);

/**
 * The SNRs of many sources.
 *
 * @param request the `source` fields of {@link snr} that all points share, and either `axes` over the numbers that
 *   vary or a population of `points`
 * @returns `columns` of one length, with distances in megaparsecs; a point that {@link snr} would refuse has its code
 *   in `skipped` and null elsewhere
 * @throws {InputError} if a field has no such name, a row is ragged, or a value is out of range
 * @example
 * const source = { star: { preset: "SLy4" }, eccentricity: 0.9, semi_latus_rectum: 10, detectors: ["CE"] };
 * const { ringing_distance } = survey({ source, axes: [{ field: "companion.mass", values: [3, 10] }] }).columns;
 */
export const survey = callable(OPERATIONS.survey);

/**
 * Reads a noise curve from a table.
 *
 * @param file the file's bytes or its text
 * @param options its `kind`, `asd` or `psd`, and the `column` of the values if there are more than two
 * @returns `frequency` in hertz and `asd` in strain per √Hz, which a request takes as a noise curve
 * @throws {InputError} if the table cannot be read, naming the line or the option that is missing
 * @example
 * const curve = readNoiseCurve("100 4e-24\n1000 6e-24\n4000 2e-23\n", { kind: "asd" });
 */
export const readNoiseCurve = fileReader(NoiseFileQuery, OPERATIONS.readNoiseCurve);

/**
 * Solves a neutron star of a given mass from a table of an equation of state.
 *
 * @param file the file's bytes or its text, with columns of pressure and energy density
 * @param options the `mass` in solar masses, and the `units` and columns if the file does not say them
 * @returns a star as {@link star} gives it
 * @throws {InputError} if the table cannot be read, or holds no stable star of that mass
 * @example
 * const { radius, frequency } = starFromTable(readFileSync("sly.dat"), { mass: 1.4 });
 */
export const starFromTable = fileReader(MatterTableQuery, OPERATIONS.starFromTable);

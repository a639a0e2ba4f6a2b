import { InputError } from "../input-error.js";
import type { Orbit } from "../orbit/elements.js";
import { type Arc, arcs, samplesBefore } from "../orbit/trajectory.js";
import type { Derivative, Mode, ModeSeries, TimeGrid } from "./mode.js";
import { arcPieces, CHANNELS, type Piece } from "./numerical-pieces.js";
import { FreeRinging } from "./numerical-ringing.js";

/**
 * The driven mode along the orbit, tidal spike included: piece by piece, a polynomial particular solution plus a free
 * ringing that keeps the sum smooth. It is zero before the first apocenter; after the last only the ringing is left.
 */
export function numericalMode(
  mode: Mode,
  orbit: Orbit,
  grid: TimeGrid,
  start: "adiabatic" | "rest",
  derivative: Derivative,
): ModeSeries {
  const { count } = grid;
  const series = { re2: new Float64Array(count), im2: new Float64Array(count), zero: new Float64Array(count) };
  const ringing = new FreeRinging(mode, grid.step, derivative);
  let previousTime = 0;
  for (const arc of arcs(orbit, grid)) {
    const isFirst = arc.passage === orbit.passages[0];
    const fromRest = isFirst && start === "rest";
    if (fromRest && arc.start === -Infinity) throw restForCapture();
    const pieces = arcPieces(mode, arc, orbit.spec.eta, fromRest);

    if (fromRest) ringing.absorb(pieces[0], arc.start, -1);
    else if (isFirst) requireAdiabatic(mode, pieces[0], "start", 'before the first passage. Use start "rest"');
    ringing.moveOrigin(arc.passage.time - previousTime);
    previousTime = arc.passage.time;
    crossArc(series, ringing, arc, pieces, derivative);

    if (arc.passage === orbit.passages.at(-1) && arc.stop < count) {
      requireAdiabatic(mode, pieces[pieces.length - 1], "duration", "after the last passage. End the window before it");
      ringing.addTo(series, arc.grid, arc.stop, count);
    }
  }
  return series;
}

function crossArc(series: ModeSeries, ringing: FreeRinging, arc: Arc, pieces: Piece[], derivative: Derivative): void {
  let first = arc.first;
  // Along a run of adiabatic pieces the ringing does not change, so it is sampled once for the whole run.
  let unrung = first;
  for (let index = 0; index < pieces.length; index++) {
    const piece = pieces[index];
    const next = pieces.at(index + 1);
    const stop = next ? Math.min(arc.stop, Math.max(first, samplesBefore(arc.grid, piece.end))) : arc.stop;
    if (first < stop) writePiece(series, piece, arc.grid, first, stop, derivative);
    first = stop;
    if (next && !(piece.adiabatic && next.adiabatic)) {
      ringing.addTo(series, arc.grid, unrung, stop);
      unrung = stop;
      ringing.absorb(piece, piece.end, 1);
      ringing.absorb(next, piece.end, -1);
    }
  }
  ringing.addTo(series, arc.grid, unrung, arc.stop);
}

function writePiece(
  { re2, im2, zero }: ModeSeries,
  piece: Piece,
  grid: TimeGrid,
  first: number,
  stop: number,
  derivative: Derivative,
): void {
  const coefficients = derivative === 0 ? piece.coefficients : secondDerivative(piece);
  const { start, end, origin } = piece;
  const perUnit = 1 / piece.unit;
  for (let sample = first; sample < stop; sample++) {
    // At very late times rounding can put a sample outside its piece.
    const time = grid.start + sample * grid.step;
    const x = ((time < start ? start : time > end ? end : time) - origin) * perUnit;
    let re = 0;
    let im = 0;
    let axial = 0;
    for (let index = coefficients.length - CHANNELS; index >= 0; index -= CHANNELS) {
      re = re * x + coefficients[index];
      im = im * x + coefficients[index + 1];
      axial = axial * x + coefficients[index + 2];
    }
    re2[sample] = re;
    im2[sample] = im;
    zero[sample] = axial;
  }
}

function secondDerivative({ coefficients, unit }: Piece): number[] {
  const result = coefficients.slice(2 * CHANNELS);
  for (let k = 0, index = 0; index < result.length; k++) {
    const factor = ((k + 1) * (k + 2)) / (unit * unit);
    for (let channel = 0; channel < CHANNELS; channel++) result[index++] *= factor;
  }
  return result;
}

/** The adiabatic series is in powers of the drive's frequency over the mode's, and diverges from 1 on. */
function requireAdiabatic(mode: Mode, piece: Piece, field: string, remedy: string): void {
  if (piece.driveFrequency < mode.omega) return;
  throw new InputError(
    "tide_not_adiabatic",
    field,
    `The tide turns faster than the mode rings, so there is no adiabatic solution at the apocenter ${remedy}, ` +
      `or use a wider or more eccentric orbit.`,
  );
}

function restForCapture(): InputError {
  return new InputError(
    "rest_for_capture",
    "start",
    "The incoming orbit is unbound, so it has no apocenter at which the mode could be at rest. " +
      'Use start "adiabatic", or reference "apocenter".',
  );
}

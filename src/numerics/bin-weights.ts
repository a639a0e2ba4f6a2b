// Weights w_k for which ∫ W(f) G(f) df = step × Σ w_k G(k × step), where G is a product of the spectra of two series
// and W is any piecewise cubic: it may jump at a band's edge, or have lines that are narrower than a bin.
//
// G is the transform of a correlation, which is zero beyond some lag. If that lag is at most EXACT_SPAN of the
// transform's length, the bins determine G between them: G(x) = Σ G_k K(x − k), with x in bins and K a windowed sinc.
// Hence w_k = ∫ W(x) K(x − k) dx. Where W is smooth within the reach of K, that is just W(k).
import { gaussRule } from "./gauss.js";
import { LagrangeBasis } from "./lagrange.js";
import { cubicAt, type Cubic } from "./piecewise-cubic.js";
import { withArrays } from "./workspace.js";

/** The weights of the bins from `first` on. They reach past W's ends, so `first`, which is even, may be negative. */
export interface BinWeights {
  readonly first: number;
  readonly values: Float64Array;
}

/** The longest lag of G's correlation, as a fraction of the transform's length, for which the weights are exact. */
export const EXACT_SPAN = 7 / 16;
/** K is zero beyond this many bins. */
const REACH = 64;
/** K's window is exp(β(√(1 − x²/REACH²) − 1)), good to exp(−β) = 1e-11 (Barnett, Magland & af Klinteberg 2019). */
const BETA = 2 * Math.PI * REACH * (1 / 2 - EXACT_SPAN);
/** W counts as smooth at a join that changes the nearest weight by less than this fraction. */
const SMOOTH_BELOW = 1e-5;

/** A cell is the interval between two bins. There W is replaced by a point mass at each of these Gauss nodes. */
const NODES = gaussRule(8).map(({ x, weight }) => ({ x: (1 + x) / 2, weight: weight / 2 }));
const BASIS = new LagrangeBasis(NODES.map(({ x }) => x));
const shares = new Float64Array(NODES.length);

/** The values of K at the nodes of the 2 × REACH cells around a bin. */
const INTERPOLATOR = Float64Array.from({ length: 2 * REACH * NODES.length }, (_, index) => {
  const x = Math.floor(index / NODES.length) - REACH + NODES[index % NODES.length].x;
  return (Math.sin(Math.PI * x) / (Math.PI * x)) * Math.exp(BETA * (Math.sqrt(1 - (x / REACH) ** 2) - 1));
});

/** At most this many bins have their weights integrated together, which bounds the memory for the masses. */
const MAX_BINS_AT_ONCE = 4096;

interface DotKernel {
  dot(a: number, b: number, count: number): number;
}

/**
 * Estimates how much a weight differs from W(k) where one cubic gives way to another. The jump of the nth derivative
 * counts with a factor π^−(n + 1).
 */
function roughness(left: Cubic, right: Cubic, step: number): number {
  const l = step / Math.PI / (left.to - left.from);
  const r = step / Math.PI / (right.to - right.from);
  const slope = Math.abs(right.c1 * r - (left.c1 + 2 * left.c2 + 3 * left.c3) * l);
  const second = 2 * Math.abs(right.c2 * r * r - (left.c2 + 3 * left.c3) * l * l);
  const third = 6 * Math.abs(right.c3 * r * r * r - left.c3 * l * l * l);
  return (slope + second + third) / Math.PI;
}

/** The ranges [first, end) of the bins that have an edge of the band or a sharp bend of W within REACH. */
function roughRanges(pieces: readonly Cubic[], step: number): [number, number][] {
  const ranges: [number, number][] = [];
  function mark(f: number): void {
    const cell = Math.floor(f / step);
    const last = ranges.at(-1);
    const [from, end] = [cell + 1 - REACH, cell + 1 + REACH];
    if (last && from <= last[1] && end - last[0] <= MAX_BINS_AT_ONCE) last[1] = end;
    else ranges.push([Math.max(from, last?.[1] ?? from), end]);
  }
  for (let index = 0; index < pieces.length; index++) {
    const piece = pieces[index];
    const startsBand = index === 0 || pieces[index - 1].to < piece.from;
    if (startsBand || roughness(pieces[index - 1], piece, step) > SMOOTH_BELOW * piece.c0) mark(piece.from);
    if (index === pieces.length - 1 || piece.to < pieces[index + 1].from) mark(piece.to);
  }
  return ranges;
}

/** Shares a mass at x in a cell among the cell's nodes, so that it weighs any polynomial of their degree alike. */
function shareMass(mass: number, x: number, masses: Float64Array, at: number): void {
  BASIS.at(x, shares);
  for (let q = 0; q < shares.length; q++) masses[at + q] += mass * shares[q];
}

/** Adds the masses of one piece in the cells from `firstCell` to before `endCell`. */
function addMasses(piece: Cubic, step: number, firstCell: number, endCell: number, masses: Float64Array): void {
  const [from, to] = [piece.from / step, piece.to / step];
  for (let cell = Math.max(firstCell, Math.floor(from)); cell < Math.min(endCell, to); cell++) {
    const start = Math.max(0, from - cell);
    const width = Math.min(1, to - cell) - start;
    const at = (cell - firstCell) * NODES.length;
    for (let q = 0; q < NODES.length; q++) {
      const x = start + width * NODES[q].x;
      const mass = width * NODES[q].weight * cubicAt(piece, (cell + x) * step);
      if (width === 1) masses[at + q] = mass;
      else shareMass(mass, x, masses, at);
    }
  }
}

/** Writes W(k) at the bins that a piece covers. */
function writeSamples(piece: Cubic, step: number, { first, values }: BinWeights): void {
  const end = Math.ceil(piece.to / step);
  for (let k = Math.ceil(piece.from / step); k < end; k++) values[k - first] = cubicAt(piece, k * step);
}

/** The weights for bins `step` apart. The `pieces` of W are in order, and W is zero wherever there is none. */
export function binWeights(pieces: readonly Cubic[], step: number): BinWeights {
  const ranges = roughRanges(pieces, step);
  if (ranges.length === 0) return { first: 0, values: new Float64Array(0) };
  const first = 2 * Math.floor(ranges[0][0] / 2);
  const values = new Float64Array(2 * Math.ceil((ranges[ranges.length - 1][1] - first) / 2));
  const weights = { first, values };
  for (const piece of pieces) writeSamples(piece, step, weights);
  const lengths = [INTERPOLATOR.length, (MAX_BINS_AT_ONCE + 2 * REACH) * NODES.length];
  withArrays(lengths, (kernels: DotKernel, [interpolator, masses]) => {
    interpolator.set(INTERPOLATOR);
    let firstPiece = 0;
    for (const [from, end] of ranges) {
      const [firstCell, endCell] = [from - REACH, end + REACH];
      masses.fill(0, 0, (endCell - firstCell) * NODES.length);
      while (pieces[firstPiece].to < firstCell * step) firstPiece++;
      for (let index = firstPiece; index < pieces.length && pieces[index].from < endCell * step; index++) {
        addMasses(pieces[index], step, firstCell, endCell, masses);
      }
      for (let k = from; k < end; k++) {
        const address = masses.byteOffset + (k - from) * NODES.length * masses.BYTES_PER_ELEMENT;
        values[k - first] = kernels.dot(address, interpolator.byteOffset, INTERPOLATOR.length);
      }
    }
  });
  return weights;
}

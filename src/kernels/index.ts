// The WebAssembly kernels, in AssemblyScript: TypeScript's syntax, with machine types and raw memory. An array is
// passed as its address (usize), and a v128 holds two doubles. ../numerics/workspace.ts loads them and lends them memory.
// To add a kernel, write it in a folder named `kernels` and export it here. It must not allocate (no `new`).
// Take sines and cosines from `phasor` or numerics/kernels/turns.ts. For angles from 1.6e6 to 4.2e6, those of AssemblyScript 0.28's Math
// read the word before their table, and are wrong unless it is zero.

/** The address at which the kernels' own tables end. */
export function firstFreeAddress(): usize {
  return __heap_base;
}

export {
  findLocalMaxima,
  foldTerms,
  packSeries,
  squareModuli,
  sumProducts,
  sumTerms,
} from "../numerics/kernels/correlation";
export { writeProducts, writeTerms } from "../numerics/kernels/correlation";
export { dot, largestMagnitude } from "../numerics/kernels/vectors";
export {
  buildInterpolant,
  continueFromEnd,
  interpolateStep,
  stepError,
  takeStep,
  writeRates,
} from "../numerics/kernels/dop853";
export { fft } from "../numerics/kernels/fft";
export { addRingdownSamples, prepareRingdown, ringdownHeaderLength } from "../numerics/kernels/ringdown";
export { fillGrid, writeSpectra, setGridStep } from "../numerics/kernels/ringdown-spectrum";
export { modeEnergy } from "../models/relativistic/kernels/coupling";
export {
  setMotion,
  setRinging,
  setSpacetime,
  setStar,
  tidalGradient,
  totalEnergy,
  totalMomentum,
} from "../models/relativistic/kernels/motion";
export { sumAdiabaticSeries } from "../models/relativistic/kernels/adiabatic-tide";
export { coverSegment } from "../models/relativistic/kernels/chebyshev-segment";
export { sampleEnvelopes } from "../models/relativistic/kernels/envelopes";
export { integrateArc } from "../orbit/kernels/arc";
export { addPiece, fitPieces } from "../orbit/kernels/pieces";
export { solvePieces } from "../mode/kernels/forced";
export { squaredDistance } from "../grids/kernels/norms";
export { writeDecimals } from "../chunks/kernels/decimal";

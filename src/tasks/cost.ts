import type { HansenRequest } from "../../openapi/schemas/hansen.js";
import type { Format } from "../formats/answer.js";
import type { Source } from "../waveform/source.js";

/** Rough costs in microseconds. They decide only which thread does the work. */
export const COST = { passage: 50, coefficient: 100, sample: 0.005, spectrumTerm: 0.05 };

/** Work that is expected to take longer leaves the event loop. */
export const EVENT_LOOP_BUDGET = 2000;

/** The cost of following the orbit and exciting the modes. That of an integration is not known beforehand. */
export function sourceCost({ model, components, continuation, max_passages }: Source): number {
  if (model !== "resummed" || components.includes("orbit")) return Infinity;
  return max_passages * (COST.passage + (continuation === "orbit" ? 3 * COST.coefficient : 0));
}

/** Far from the real axis, `orbit` costs about a microsecond for each unit of |k|, which is then below 10 |Im k|. */
export const hansenCost = ({ k, continuation }: HansenRequest): number =>
  k.reduce((sum, { im }) => sum + COST.coefficient + (continuation === "orbit" ? 10 * Math.abs(im) : 0), 0);

/** HDF5 and plots load large libraries, so they never run on the event loop. */
const NUMBER_COST: Partial<Record<Format, number>> = { binary: 0, npy: 0.01, json: 0.2, txt: 0.4 };

export const encodingCost = (numbers: number, format: Format): number => numbers * (NUMBER_COST[format] ?? Infinity);

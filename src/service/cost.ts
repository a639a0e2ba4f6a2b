import type { Format } from "../../openapi/schemas/common.js";
import type { Source } from "../waveform/source.js";

/** Rough costs in microseconds. They decide only which thread does the work. */
export const COST = { passage: 50, coefficient: 100, sample: 0.005, spectrumTerm: 0.05, jsonNumber: 0.2 };

/** Work that is expected to take longer leaves the event loop. */
export const EVENT_LOOP_BUDGET = 2000;

/** The cost of following the orbit and exciting the modes. That of an integration is not known beforehand. */
export function sourceCost({ model, components, continuation, max_passages }: Source): number {
  if (model !== "resummed" || components.includes("orbit")) return Infinity;
  return max_passages * (COST.passage + (continuation === "orbit" ? 3 * COST.coefficient : 0));
}

export const encodingCost = (numbers: number, format: Format): number =>
  format === "json" ? numbers * COST.jsonNumber : 0;

// Rough costs in microseconds. They decide only which thread does the work.
import type { HansenRequest } from "../../openapi/schemas/hansen.js";
import type { Format } from "../formats/answer.js";

const COEFFICIENT_COST = 100;

/** Far from the real axis, `orbit` costs about a microsecond for each unit of |k|, which is then below 10 |Im k|. */
export const hansenCost = ({ k, continuation }: HansenRequest): number =>
  k.reduce((sum, { im }) => sum + COEFFICIENT_COST + (continuation === "orbit" ? 10 * Math.abs(im) : 0), 0);

const NUMBER_COST: Partial<Record<Format, number>> = { binary: 0.001, npy: 0.01, json: 0.2, txt: 0.4 };

/** HDF5 and plots load large libraries, so they never run on the event loop. */
export const encodingCost = (numbers: number, format: Format): number =>
  Math.max(1, numbers) * (NUMBER_COST[format] ?? Infinity);

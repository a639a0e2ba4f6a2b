import { batchRoutes } from "./batch.js";
import { jobRoutes } from "./jobs.js";
import { jsonRoutes } from "./json-routes.js";
import { noiseCurveRoutes } from "./noise-curves.js";
import type { Routes } from "./resource.js";
import { starRoutes } from "./stars.js";
import { waveformRoutes } from "./waveforms.js";

export const API_ROUTES: readonly Routes[] = [
  waveformRoutes,
  batchRoutes,
  jsonRoutes,
  noiseCurveRoutes,
  jobRoutes,
  starRoutes,
];

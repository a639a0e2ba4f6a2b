import { batchRoutes } from "./batch.js";
import { detectorRoutes } from "./detectors.js";
import { gridRoutes } from "./grids.js";
import { hansenRoutes } from "./hansen.js";
import { matchRoutes } from "./matches.js";
import { modeRoutes } from "./modes.js";
import { noiseCurveRoutes } from "./noise-curves.js";
import { passageRoutes } from "./passages.js";
import type { Routes } from "./resource.js";
import { starRoutes, starTableRoutes } from "./stars.js";
import { waveformRoutes } from "./waveforms.js";

export const API_ROUTES: readonly Routes[] = [
  waveformRoutes,
  batchRoutes,
  passageRoutes,
  modeRoutes,
  hansenRoutes,
  matchRoutes,
  noiseCurveRoutes,
  gridRoutes,
  starRoutes,
  starTableRoutes,
  detectorRoutes,
];

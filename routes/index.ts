import { batchRoutes } from "./batch.js";
import { hansenRoutes } from "./hansen.js";
import { healthRoutes } from "./health.js";
import { modeRoutes } from "./modes.js";
import { passageRoutes } from "./passages.js";
import type { Routes } from "./reply.js";
import { waveformRoutes } from "./waveforms.js";

export const ROUTES: readonly Routes[] = [
  waveformRoutes,
  batchRoutes,
  passageRoutes,
  modeRoutes,
  hansenRoutes,
  healthRoutes,
];

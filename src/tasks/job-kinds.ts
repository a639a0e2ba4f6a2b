// The table of the kinds of job. The routes, the workers and the commands pick from it by name.
import { gridJob } from "./grids.js";
import type { JobKind } from "./job-kind.js";
import { surveyJob } from "./surveys.js";

const KINDS = { grid: gridJob, survey: surveyJob };

export type KindName = keyof typeof KINDS;
export const JOB_KINDS: Readonly<Record<KindName, JobKind>> = KINDS;

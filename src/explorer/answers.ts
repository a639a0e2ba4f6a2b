// The types of the service's answers, from the generated client.
import type { Schemas } from "../../openapi/clients/typescript/index.js";

export type Problem = Schemas["Problem"];
/** Every kind of job reports its status alike. */
export type Job = Schemas["GridJob"];
export type NoiseCurveSummary = Schemas["NoiseCurveSummary"];
export type StarCatalogue = Schemas["StarCatalogue"];

/** The schemas leave fields optional that were added after a release, or that a request may omit. These always come. */
export type Snr = Required<Schemas["Snr"]>;
export type Passage = Schemas["Passage"] & { pericenter_distance: number };
export type Orbit = Omit<Schemas["Orbit"], "passages"> & { passages: Passage[]; parameters: { model: string } };

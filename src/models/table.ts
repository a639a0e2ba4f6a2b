import { harmonic } from "./harmonic.js";
import { MODEL_NAMES, type Model, type ModelName } from "./model.js";
import { numerical } from "./numerical.js";
import { relativistic } from "./relativistic/index.js";
import { resummed } from "./resummed.js";

/** Every model, by its name in a request. The schemas, the routes, the plots and the library all read this table. */
export const MODELS: Record<ModelName, Model> = {
  resummed,
  numerical,
  harmonic,
  relativistic,
};

/** Names the models that suit, as in "the model resummed or numerical", for a refusal that says what would work. */
export function modelsThat(suits: (model: Model) => boolean): string | undefined {
  const names = MODEL_NAMES.filter((name) => suits(MODELS[name]));
  return names.length > 0 ? `the model ${names.join(" or ")}` : undefined;
}

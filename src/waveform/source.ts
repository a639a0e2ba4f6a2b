// From a request to a source: every default and star spelled out, and checked against what its model takes.
import { DEFAULTS } from "../common/defaults.js";
import { incompatibleOptions, InputError } from "../common/input-error.js";
import { MAX_SEMI_LATUS_RECTUM, type Limits } from "../common/limits.js";
import { OrbitSizeError } from "../common/orbit-size-error.js";
import { MODEL_NAMES, MODEL_OPTIONS, type Model, type ModelName, type Source } from "../models/model.js";
import { MODELS, modelsThat } from "../models/table.js";
import { neutronStars, resolveCompanion, resolveStar, toBody, type BodyRequest } from "../star/star.js";

/** A source as a request gives it. */
export interface SourceRequest extends Partial<Omit<Source, "star" | "companion">> {
  readonly star: BodyRequest;
  readonly companion: BodyRequest;
  readonly eccentricity: number;
}

const COMPONENTS = ["mode", "orbit"] as const;
const PUBLISHED: Partial<Record<keyof Source, unknown>> = DEFAULTS;

/** The frequencies of the modes that are asked for, in hertz; none if only the orbit radiates. */
export function modeFrequencies({ star, companion, components }: Source): number[] {
  return components.includes("mode") ? neutronStars([star, companion]).map(({ frequency }) => frequency) : [];
}

const takesEccentricity = ({ eccentricity: { min, max } }: Model, e: number): boolean => e >= min && e <= max;

/** Refuses a spin that the model does not take. `field` is the one that names the model. */
export function checkSpin(companion: Source["companion"], model: ModelName, field = "model"): void {
  const body = toBody(companion);
  if (body.kind !== "black_hole" || body.spin === 0 || MODELS[model].takesSpin) return;
  const others = MODEL_NAMES.filter((name) => MODELS[name].takesSpin).join(" or ");
  const message = `The model ${model} has no spin. Set spin to 0, or set ${field} to ${others}.`;
  throw incompatibleOptions("companion.spin", message);
}

function checkAgainstModel(source: Source): void {
  const model = MODELS[source.model];
  if (!takesEccentricity(model, source.eccentricity)) {
    const { min, max } = model.eccentricity;
    const others = modelsThat((other) => takesEccentricity(other, source.eccentricity));
    const message = `In the model ${source.model}, eccentricity must be from ${min} to ${max}.`;
    throw new InputError("out_of_range", "eccentricity", others ? `${message} For this one, use ${others}.` : message);
  }
  checkSpin(source.companion, source.model);
  model.check?.(source);
  for (const option of MODEL_OPTIONS) {
    if (source[option] === PUBLISHED[option] || model.options.includes(option)) continue;
    const others = modelsThat(({ options }) => options.includes(option));
    const remedy = option in PUBLISHED ? `Set it to ${PUBLISHED[option]}` : "Leave it out";
    const message = `The model ${source.model} has no choice of ${option}. ${remedy}, or use ${others}.`;
    throw incompatibleOptions(option, message);
  }
}

function orbitSize(request: SourceRequest): Pick<Source, "semi_latus_rectum" | "pericenter_distance"> {
  const { semi_latus_rectum, pericenter_distance, eccentricity } = request;
  if (pericenter_distance === undefined) {
    if (semi_latus_rectum !== undefined) return { semi_latus_rectum };
    const message = "semi_latus_rectum is required, or pericenter_distance in its place. Both are in total masses.";
    throw new InputError("missing_field", "semi_latus_rectum", message);
  }
  if (semi_latus_rectum !== undefined) {
    const message =
      "Give semi_latus_rectum or pericenter_distance, and not both: the first is (1 + e) times the second.";
    throw incompatibleOptions("pericenter_distance", message);
  }
  const p = (1 + eccentricity) * pericenter_distance;
  if (p <= MAX_SEMI_LATUS_RECTUM) return { semi_latus_rectum: p, pericenter_distance };
  const message = `At this eccentricity, pericenter_distance must be at most ${Math.floor(MAX_SEMI_LATUS_RECTUM / (1 + eccentricity))}.`;
  throw new InputError("out_of_range", "pericenter_distance", message);
}

/** A model's refusal names semi_latus_rectum. This gives it in terms of pericenter_distance, if the request had that. */
export function inRequestTerms(error: unknown, { pericenter_distance, eccentricity }: Source): unknown {
  const isOfSize = error instanceof InputError && error.field === "semi_latus_rectum";
  if (!isOfSize || pericenter_distance === undefined) return error;
  if (error instanceof OrbitSizeError) return error.ofPericenter(eccentricity);
  return new InputError(error.code, "pericenter_distance", error.message);
}

/** A resolved request as its answer repeats it. It gives the orbit's size once, so it can be sent again. */
export function asParameters<Resolved extends Source>(resolved: Resolved): Resolved {
  if (resolved.pericenter_distance === undefined) return resolved;
  return Object.fromEntries(Object.entries(resolved).filter(([name]) => name !== "pericenter_distance")) as Resolved;
}

/** The keys stand in one fixed order, so that equal sources have equal JSON. */
export function resolveSource(request: SourceRequest, limits: Limits): Source {
  const model = request.model ?? DEFAULTS.model;
  const own = MODELS[model].defaults;
  const components: readonly string[] = request.components ?? DEFAULTS.components;
  const { back_reaction = own?.back_reaction, light_delay = own?.light_delay } = request;
  const source: Source = {
    star: resolveStar(request.star, "star"),
    companion: resolveCompanion(request.companion),
    eccentricity: request.eccentricity,
    ...orbitSize(request),
    reference: request.reference ?? DEFAULTS.reference,
    max_passages: request.max_passages ?? DEFAULTS.max_passages,
    radiation_reaction: request.radiation_reaction ?? own?.radiation_reaction ?? true,
    timing: request.timing ?? DEFAULTS.timing,
    distance: request.distance ?? DEFAULTS.distance,
    inclination: request.inclination ?? DEFAULTS.inclination,
    azimuth: request.azimuth ?? DEFAULTS.azimuth,
    model,
    continuation: request.continuation ?? DEFAULTS.continuation,
    start: request.start ?? DEFAULTS.start,
    components: COMPONENTS.filter((component) => components.includes(component)),
    ...(back_reaction !== undefined && { back_reaction }),
    ...(light_delay !== undefined && { light_delay }),
  };
  if (source.max_passages > limits.MAX_PASSAGES) {
    throw new InputError("out_of_range", "max_passages", `max_passages must be at most ${limits.MAX_PASSAGES}.`);
  }
  checkAgainstModel(source);
  return source;
}

/** The same request for another model, less the options and the spin that this model does not take. */
export function inModel<Request extends SourceRequest>(request: Request, model: ModelName): Request {
  const foreign = MODEL_OPTIONS.filter((option) => !MODELS[model].options.includes(option));
  const companion = MODELS[model].takesSpin ? request.companion : { ...request.companion, spin: undefined };
  return { ...request, ...Object.fromEntries(foreign.map((option) => [option, undefined])), companion, model };
}

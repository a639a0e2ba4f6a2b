import type { SourceRequest } from "../../openapi/schemas/source.js";
import { DEFAULTS } from "../common/defaults.js";
import { InputError } from "../common/input-error.js";
import { limits } from "../common/limits.js";
import { resolveCompanion, resolveStar, type Body, type NeutronStar } from "../star/star.js";

/** A source with every default and star spelled out, and its keys in one fixed order. */
export type Source = Required<Omit<SourceRequest, "star" | "companion">> & { star: NeutronStar; companion: Body };

const COMPONENTS = ["mode", "orbit"] as const;

export const senseless = (field: string, why: string): InputError => new InputError("incompatible_options", field, why);

/** In hertz; none if only the orbit radiates. */
export function modeFrequencies({ star, companion, components }: Source): number[] {
  if (!components.includes("mode")) return [];
  return "frequency" in companion ? [star.frequency, companion.frequency] : [star.frequency];
}

function checkOptions({ model, radiation_reaction, timing, start, continuation, components }: Source): void {
  if (model === "harmonic" && radiation_reaction) {
    throw senseless(
      "radiation_reaction",
      "The harmonic sum needs a periodic orbit. Set radiation_reaction to false, or use the model resummed or numerical.",
    );
  }
  if (timing === "fit" && (model !== "resummed" || components.includes("orbit"))) {
    throw senseless(
      "timing",
      "The fit gives pericenters but no orbit between them, so it serves the resummed mode alone. Use timing integrated.",
    );
  }
  if (start === "rest" && model !== "numerical") {
    throw senseless(
      "start",
      "Only the numerical model has initial conditions. Set model to numerical, or leave start out.",
    );
  }
  if (continuation === "orbit" && model !== "resummed") {
    throw senseless(
      "continuation",
      "Only the resummed model has Hansen coefficients of complex index. Set model to resummed, or leave continuation out.",
    );
  }
}

export function resolveSource(request: SourceRequest): Source {
  const model = request.model ?? DEFAULTS.model;
  const components: readonly string[] = request.components ?? DEFAULTS.components;
  const source: Source = {
    star: resolveStar(request.star, "star"),
    companion: resolveCompanion(request.companion),
    eccentricity: request.eccentricity,
    semi_latus_rectum: request.semi_latus_rectum,
    reference: request.reference ?? DEFAULTS.reference,
    max_passages: request.max_passages ?? DEFAULTS.max_passages,
    radiation_reaction: request.radiation_reaction ?? model !== "harmonic",
    timing: request.timing ?? DEFAULTS.timing,
    distance: request.distance ?? DEFAULTS.distance,
    inclination: request.inclination ?? DEFAULTS.inclination,
    azimuth: request.azimuth ?? DEFAULTS.azimuth,
    model,
    continuation: request.continuation ?? DEFAULTS.continuation,
    start: request.start ?? DEFAULTS.start,
    components: COMPONENTS.filter((component) => components.includes(component)),
  };
  if (source.max_passages > limits.MAX_PASSAGES) {
    throw new InputError("out_of_range", "max_passages", `max_passages must be at most ${limits.MAX_PASSAGES}.`);
  }
  checkOptions(source);
  return source;
}

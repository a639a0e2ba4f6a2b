import { Type } from "typebox";
import { DEFAULTS } from "../../src/common/defaults.js";
import { CEILINGS, MAX_SEMI_LATUS_RECTUM, MAX_SPIN, MAX_STAR_MASS } from "../../src/common/limits.js";
import { MODEL_NAMES } from "../../src/models/model.js";
import { MODELS } from "../../src/models/table.js";
import { PRESETS } from "../../src/star/star.js";
import { EOS_NAMES } from "../../src/star/polytropes.js";
import { choice, named, Warning } from "./common.js";

const MASS = { description: "Detector-frame mass in solar masses.", minimum: 0.1 };
const ECCENTRICITIES = MODEL_NAMES.map((name) => MODELS[name].eccentricity);
const ANGLE = { minimum: -1000, maximum: 1000 };

const modeFields = {
  eos: Type.Optional(
    choice(EOS_NAMES, { description: "A piecewise-polytropic equation of state, to go with `mass`." }),
  ),
  tidal_deformability: Type.Optional(
    Type.Number({
      description: "Dimensionless Λ. With `mass` alone it gives the mode by the universal relations, from 1 to 8103.",
      minimum: 1e-3,
      maximum: 1e8,
      example: 400,
    }),
  ),
  radius: Type.Optional(
    Type.Number({
      description: "Radius in kilometres; used only to warn of disruption.",
      minimum: 1,
      maximum: 1000,
      example: 12,
    }),
  ),
  coupling: Type.Optional(
    choice(["damping_time", "tidal_deformability"], {
      description: "Which property sets the amplitude. By default, damping_time.",
    }),
  ),
  preset: Type.Optional(
    choice(Object.keys(PRESETS) as ["BPAL12", "SLy4", "LS220"], { description: "One of the paper's stars." }),
  ),
  frequency: Type.Optional(
    Type.Number({ description: "Frequency of the f-mode in hertz.", minimum: 10, maximum: 20_000, example: 1865 }),
  ),
  damping_time: Type.Optional(
    Type.Number({
      description: "Damping time of its amplitude in seconds.",
      minimum: 1e-9,
      maximum: 1e4,
      example: 0.23,
    }),
  ),
  warnings: Type.Optional(
    Type.Array(Warning, {
      description: "Set by the /v1/stars routes. A request ignores it, so that their answer can be passed on whole.",
      maxItems: 10,
    }),
  ),
};

const spin = (description: string): Type.TOptional<Type.TNumber> =>
  Type.Optional(Type.Number({ description, minimum: -MAX_SPIN, maximum: MAX_SPIN, example: 0 }));

export const Star = named(
  "Star",
  {
    mass: Type.Optional(Type.Number({ ...MASS, maximum: MAX_STAR_MASS, example: 1.4 })),
    ...modeFields,
    spin: spin("A neutron star has no spin in any model, so only 0 is taken."),
  },
  {
    description:
      "A neutron star: {preset}, {mass, frequency, damping_time}, {mass, tidal_deformability} or {mass, eos}.",
    example: { preset: "SLy4" },
  },
);

export const ResolvedStar = named(
  "ResolvedStar",
  {
    ...Type.Required(Type.Pick(Star, ["mass", "frequency", "damping_time"])).properties,
    ...Type.Pick(Star, ["tidal_deformability", "radius", "coupling", "warnings"]).properties,
  },
  { description: "A star with its mode, and Λ and radius where known. It can be sent as a star." },
);

export const Companion = named(
  "Companion",
  {
    mass: Type.Optional(Type.Number({ ...MASS, maximum: 1e4, example: 10 })),
    ...modeFields,
    spin: spin(
      "A black hole's dimensionless spin χ along the orbital axis, and negative against it. Only `relativistic` takes one other than 0.",
    ),
  },
  {
    description: "{mass}, with an optional spin, is a black hole. Any form of a star is a second neutron star.",
    example: { mass: 10 },
  },
);

export const Continuation = choice(["flyby", "orbit"], {
  description:
    "Hansen coefficients at non-integer k. `flyby` is the star's response; `orbit` is the paper's integral over one orbit.",
  default: DEFAULTS.continuation,
});

/** The binary, its orbit and the observer: what the time and frequency domains share. */
export const sourceFields = {
  star: Star,
  companion: Companion,
  eccentricity: Type.Number({
    description:
      "Eccentricity at `reference`. Below 1 in the paper's models; `relativistic` also takes unbound orbits.",
    minimum: Math.min(...ECCENTRICITIES.map(({ min }) => min)),
    maximum: Math.max(...ECCENTRICITIES.map(({ max }) => max)),
    example: 0.9,
  }),
  semi_latus_rectum: Type.Optional(
    Type.Number({
      description:
        "Semi-latus rectum at `reference`, in total masses. In the paper's models, at least 2(3 + e) at the first pericenter. Give this or pericenter_distance.",
      minimum: 0,
      maximum: MAX_SEMI_LATUS_RECTUM,
      example: 10,
    }),
  ),
  pericenter_distance: Type.Optional(
    Type.Number({
      description: "In total masses, in place of semi_latus_rectum, which is then (1 + eccentricity) times it.",
      minimum: 0,
      maximum: MAX_SEMI_LATUS_RECTUM,
      example: 5.5,
    }),
  ),
  reference: Type.Optional(
    choice(["pericenter", "apocenter"], {
      description: "Where the two elements hold: at the first pericenter, or at the apocenter before it.",
      default: DEFAULTS.reference,
    }),
  ),
  max_passages: Type.Optional(
    Type.Integer({
      description: "Most pericenter passages in the train. `end_reason` says if it ended sooner.",
      minimum: 1,
      maximum: CEILINGS.MAX_PASSAGES,
      default: DEFAULTS.max_passages,
      example: 1,
    }),
  ),
  radiation_reaction: Type.Optional(
    Type.Boolean({
      description:
        "false keeps the orbit from losing energy to its waves. The default is true, but false for `harmonic`.",
      example: true,
    }),
  ),
  timing: Type.Optional(
    choice(["integrated", "fit"], {
      description: "The osculating equations, or the paper's fit (`resummed` only, and good for one orbit).",
      default: DEFAULTS.timing,
    }),
  ),
  distance: Type.Optional(
    Type.Number({
      description: "Luminosity distance in megaparsecs.",
      minimum: 1e-9,
      maximum: 1e6,
      default: DEFAULTS.distance,
      example: 10,
    }),
  ),
  inclination: Type.Optional(
    Type.Number({
      description: "Angle from the orbital angular momentum to the observer, in radians.",
      ...ANGLE,
      default: DEFAULTS.inclination,
      example: 0.5,
    }),
  ),
  azimuth: Type.Optional(
    Type.Number({
      description: "Azimuth of the observer from the first pericenter, in radians.",
      ...ANGLE,
      default: DEFAULTS.azimuth,
      example: 0,
    }),
  ),
  model: Type.Optional(
    choice(MODEL_NAMES, {
      description: MODEL_NAMES.map((name) => `\`${name}\` is ${MODELS[name].summary}.`).join(" "),
      default: DEFAULTS.model,
    }),
  ),
  continuation: Type.Optional(Continuation),
  start: Type.Optional(
    choice(["adiabatic", "rest"], {
      description: "How `numerical` begins: following the tide, or at rest at apocenter as in the paper.",
      default: DEFAULTS.start,
    }),
  ),
  back_reaction: Type.Optional(
    Type.Boolean({
      description: "For `relativistic` alone, and true unless given: whether the tides act on the orbit.",
      example: true,
    }),
  ),
  light_delay: Type.Optional(
    Type.Boolean({
      description:
        "For `relativistic` alone, and true unless given: whether the waves leave from the moving star. If false they leave from the centre of mass, as in the paper.",
      example: true,
    }),
  ),
  components: Type.Optional(
    Type.Array(choice(["mode", "orbit"]), {
      description: "What radiates: the f-modes, the two point masses, or both.",
      minItems: 1,
      maxItems: 2,
      default: DEFAULTS.components,
      example: ["mode"],
    }),
  ),
};

export const PAPER_EXAMPLE = {
  star: { preset: "SLy4" },
  companion: { mass: 10 },
  eccentricity: 0.9,
  semi_latus_rectum: 10,
} as const;

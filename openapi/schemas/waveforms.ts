import { Type, type Static } from "typebox";
import { DEFAULTS } from "../../src/common/defaults.js";
import { CEILINGS, MAX_HERTZ, MAX_ROWS, MAX_SECONDS } from "../../src/common/limits.js";
import { END_REASONS } from "../../src/models/model.js";
import { choice, ComplexSeries, named, Warning } from "./common.js";
import { PAPER_EXAMPLE, sourceFields } from "./source.js";

export const timeFields = {
  sample_rate: Type.Optional(
    Type.Number({
      description: "Samples a second, in hertz. Above twice the mode frequency.",
      minimum: 1,
      maximum: MAX_HERTZ,
      default: DEFAULTS.sample_rate,
      example: 16384,
    }),
  ),
  start_time: Type.Optional(
    Type.Number({
      description: "Time of sample 0 in seconds from the first pericenter. By default a little before it.",
      minimum: -MAX_SECONDS,
      maximum: MAX_SECONDS,
      example: -0.01,
    }),
  ),
  duration: Type.Optional(
    Type.Number({
      description: `Length in seconds: round(duration × sample_rate) samples, at most ${CEILINGS.MAX_SAMPLES}. By default up to five damping times after the last passage, or to the plunge.`,
      minimum: 0,
      maximum: MAX_SECONDS,
      example: 1,
    }),
  ),
  taper: Type.Optional(
    Type.Number({
      description: "Seconds over which each end is faded by half a Hann window. At most half the duration.",
      minimum: 0,
      maximum: MAX_SECONDS,
      default: DEFAULTS.taper,
      example: 0,
    }),
  ),
};

const frequencyFields = {
  delta_f: Type.Optional(
    Type.Number({ description: "Step in hertz of a grid from f_min.", minimum: 1e-9, maximum: MAX_HERTZ, example: 1 }),
  ),
  f_min: Type.Optional(
    Type.Number({
      description: "Start of the grid in hertz. By default, 0.",
      minimum: 0,
      maximum: MAX_HERTZ,
      example: 20,
    }),
  ),
  f_max: Type.Optional(
    Type.Number({
      description: `End of the grid in hertz: floor((f_max − f_min)/delta_f) + 1 points, at most ${CEILINGS.MAX_SAMPLES}.`,
      minimum: 0,
      maximum: MAX_HERTZ,
      example: 4096,
    }),
  ),
  frequencies: Type.Optional(
    Type.Array(Type.Number({ minimum: -MAX_HERTZ, maximum: MAX_HERTZ }), {
      description: "Frequencies in hertz, in any order, in place of delta_f and f_max.",
      minItems: 1,
      maxItems: MAX_ROWS,
      example: [1860, 1865, 1870],
    }),
  ),
  stop_at_plunge: Type.Optional(
    Type.Boolean({
      description:
        "true ends the ringing at the plunge, as the default window of a waveform and the SNR do. false transforms the whole ring-down.",
      default: DEFAULTS.stop_at_plunge,
      example: true,
    }),
  ),
  smooth_ends: Type.Optional(
    Type.Boolean({
      description:
        "true lets the slow strain of the orbit and the tide die away smoothly where the model stops, as the SNR does. false transforms the step there.",
      default: DEFAULTS.smooth_ends,
      example: true,
    }),
  ),
};

const TIME_EXAMPLE = { ...PAPER_EXAMPLE, start_time: -0.01, duration: 0.05 };

export const WaveformRequest = named("WaveformRequest", { ...sourceFields, ...timeFields }, { example: TIME_EXAMPLE });
export type WaveformRequest = Static<typeof WaveformRequest>;

export const SpectrumRequest = named(
  "SpectrumRequest",
  { ...sourceFields, ...frequencyFields },
  { example: { ...PAPER_EXAMPLE, delta_f: 4, f_max: 4096 } },
);
export type SpectrumRequest = Static<typeof SpectrumRequest>;

/** A generated client may send every default, and each domain refuses the other's fields. */
const withoutDefaults = (fields: Type.TProperties): Type.TProperties =>
  Object.fromEntries(Object.entries(fields).map(([name, field]) => [name, Type.With(field, { default: undefined })]));

const BatchItem = named(
  "BatchItem",
  { ...sourceFields, ...withoutDefaults({ ...timeFields, ...frequencyFields }) },
  { description: "A request of /v1/waveforms or of /v1/waveforms/frequency." },
);

const domain = Type.Optional(
  choice(["time", "frequency"], {
    description:
      "The domain of every request. By default, frequency for those with a frequency field and time for the rest.",
  }),
);
const BATCH_SIZE = {
  description: "The requests, answered in order.",
  minItems: 1,
  maxItems: CEILINGS.MAX_BATCH_REQUESTS,
};

export const BatchRequest = named(
  "BatchRequest",
  { domain, requests: Type.Array(BatchItem, BATCH_SIZE) },
  { example: { requests: [TIME_EXAMPLE, { ...PAPER_EXAMPLE, frequencies: [1860, 1865] }] } },
);

/** What is checked before a batch starts. Each request is checked in its turn, so that a bad one fails alone. */
export const batchEnvelope = (maxItems: number): Type.TObject =>
  named("BatchRequest", { domain, requests: Type.Array(Type.Unknown(), { ...BATCH_SIZE, maxItems }) });
export type BatchEnvelope = Pick<Static<typeof BatchRequest>, "domain"> & { requests: unknown[] };

const Passage = named("Passage", {
  time: Type.Number({ description: "Seconds from the first pericenter." }),
  semi_latus_rectum: Type.Number({ description: "In total masses." }),
  eccentricity: Type.Number(),
  pericenter_longitude: Type.Number({ description: "Radians from the first pericenter." }),
  pericenter_distance: Type.Optional(Type.Number({ description: "In total masses. Every passage has it." })),
  mode_energy: Type.Optional(
    Type.Array(Type.Number(), {
      description:
        "For `relativistic`: the energy of each neutron star's free ringing after the passage, in solar masses.",
    }),
  ),
});

export const trainFields = {
  passages: Type.Array(Passage),
  end_reason: choice(END_REASONS),
  span: Type.Optional(
    named(
      "TimeSpan",
      { start: Type.Number(), end: Type.Number() },
      {
        description:
          "Where the signal starts and ends, in seconds from the first pericenter: what a default window covers, whatever window was asked for. It ends five damping times after the last passage, or sooner at a plunge or where the model stops. Every answer has it.",
      },
    ),
  ),
  warnings: Type.Array(Warning),
};

export const samplingFields = {
  epoch: Type.Number({ description: "Time of sample 0 in seconds from the first pericenter." }),
  delta_t: Type.Number({ description: "Seconds between samples." }),
};

export const Passages = named("Passages", { ...trainFields, parameters: WaveformRequest });

export const Orbit = named(
  "Orbit",
  {
    time: Type.Array(Type.Number(), { description: "Seconds from the first pericenter. The steps are not even." }),
    x: Type.Array(Type.Number(), { description: "In total masses, towards the first pericenter." }),
    y: Type.Array(Type.Number(), { description: "In total masses, along the star's motion there." }),
    ...trainFields,
    parameters: WaveformRequest,
  },
  { description: "Where the star is from its companion, over all of the orbit that the model follows." },
);

export const Waveform = named(
  "Waveform",
  {
    ...samplingFields,
    plus: Type.Array(Type.Number(), { description: "Strain h₊." }),
    cross: Type.Array(Type.Number(), { description: "Strain h×." }),
    ...trainFields,
    parameters: WaveformRequest,
  },
  { description: "`parameters` is the request with every default and star resolved; it can be sent again." },
);

export const Spectrum = named(
  "Spectrum",
  { plus: ComplexSeries, cross: ComplexSeries, ...trainFields, parameters: SpectrumRequest },
  { description: "∫ h exp(−2πift) dt in strain per hertz, with t = 0 at the first pericenter." },
);

const StarModes = named(
  "StarModes",
  {
    role: choice(["star", "companion"]),
    overlap: Type.Number({ description: "K, so that the quadrupole moment is I_m = K Q_m." }),
    q2: ComplexSeries,
    q0: Type.Array(Type.Number()),
    harmonics: Type.Optional(
      named(
        "Harmonics",
        { k: Type.Array(Type.Integer()), q2: ComplexSeries, q0: ComplexSeries },
        { description: "The coefficients of exp(iknt) in Q₂ and Q₀. Only for the model `harmonic`." },
      ),
    ),
  },
  { description: "Q₂(t) and Q₀(t) in units G = c = total mass = 1. Q₋₂ is the conjugate of Q₂." },
);

export const Modes = named("Modes", {
  ...samplingFields,
  stars: Type.Array(StarModes),
  ...trainFields,
  parameters: WaveformRequest,
});

import { Type, type Static } from "typebox";
import { CEILINGS, MAX_HERTZ } from "../../src/common/limits.js";
import { choice, named, Warning } from "./common.js";
import { bandFields, NoiseCurveRequest, usedBandFields } from "./noise-curves.js";
import { PAPER_EXAMPLE } from "./source.js";
import { WaveformRequest } from "./waveforms.js";

const MatchSide = named(
  "MatchSide",
  {
    waveform: Type.Optional(WaveformRequest),
    polarization: Type.Optional(
      choice(["plus", "cross"], { description: "Which part of `waveform`. By default, plus." }),
    ),
    samples: Type.Optional(
      Type.Array(Type.Number(), {
        description: "A series of your own, in place of `waveform`.",
        minItems: 1,
        maxItems: CEILINGS.MAX_CELL_SAMPLES,
        example: [0, 1e-22, 0, -1e-22],
      }),
    ),
    delta_t: Type.Optional(
      Type.Number({
        description: "Seconds between those samples.",
        minimum: 1 / MAX_HERTZ,
        maximum: 1,
        example: 1 / 16384,
      }),
    ),
    epoch: Type.Optional(
      Type.Number({
        description: "Time of their first in seconds. By default, 0.",
        minimum: -1e10,
        maximum: 1e10,
        example: 0,
      }),
    ),
  },
  { description: "{waveform} or {samples, delta_t}." },
);

const RINGING = { ...PAPER_EXAMPLE, start_time: 0.02, duration: 0.03 };

export const MatchRequest = named(
  "MatchRequest",
  { a: MatchSide, b: MatchSide, noise_curve: NoiseCurveRequest, ...bandFields },
  {
    example: {
      a: { waveform: { ...RINGING, model: "numerical" } },
      b: { waveform: RINGING },
      noise_curve: { name: "aLIGO" },
    },
  },
);
export type MatchRequest = Static<typeof MatchRequest>;

export const Match = named(
  "Match",
  {
    match: Type.Number({ description: "The overlap, maximized over phase and continuous time: 0 to 1." }),
    mismatch: Type.Number({ description: "1 − match." }),
    time_shift: Type.Number({ description: "Seconds by which a comes after b, their epochs included." }),
    phase_shift: Type.Number({ description: "Radians by which a then leads b, from −π to π." }),
    ...usedBandFields,
    warnings: Type.Array(Warning),
  },
  { description: "ã(f) is most like b̃(f) exp(i phase_shift − 2πif time_shift), for f > 0." },
);

import { Type, type Static } from "typebox";
import { DEFAULTS } from "../../src/common/defaults.js";
import { DETECTOR_NAMES } from "../../src/detector/sites.js";
import { choice, named } from "./common.js";
import { bandFields, NoiseCurveRequest, usedBandFields } from "./noise-curves.js";
import { PAPER_EXAMPLE, ResolvedStar, sourceFields } from "./source.js";
import { samplingFields, timeFields, trainFields } from "./waveforms.js";

const name = choice(DETECTOR_NAMES);
const detectors = Type.Array(name, {
  description: "The detectors, each named once. E1 to E3 are the Einstein Telescope, and CE is Cosmic Explorer.",
  minItems: 1,
  maxItems: DETECTOR_NAMES.length,
  example: ["H1", "L1"],
});

const TURN = { minimum: -2 * Math.PI, maximum: 2 * Math.PI };
const ra = Type.Number({ description: "Right ascension in radians.", ...TURN, example: 1.7 });
const dec = Type.Number({
  description: "Declination in radians.",
  minimum: -Math.PI / 2,
  maximum: Math.PI / 2,
  example: 0.4,
});
const polarization = Type.Optional(
  Type.Number({ description: "Polarization angle in radians.", ...TURN, default: DEFAULTS.polarization, example: 0.2 }),
);
const gps_time = Type.Number({
  description: "GPS seconds at which the first pericenter's signal reaches the Earth's centre.",
  minimum: 0,
  maximum: 4e9,
  example: 1.4e9,
});

const align_samples = Type.Optional(
  Type.Boolean({
    description:
      "true starts the window earlier by less than a sample, so that its samples fall on those of data that start on a whole GPS second.",
    default: DEFAULTS.align_samples,
    example: true,
  }),
);

export const StrainRequest = named(
  "StrainRequest",
  { ...sourceFields, ...timeFields, detectors, ra, dec, polarization, gps_time, align_samples },
  { example: { ...PAPER_EXAMPLE, duration: 0.1, detectors: ["H1", "L1"], ra: 1.7, dec: 0.4, gps_time: 1.4e9 } },
);
export type StrainRequest = Static<typeof StrainRequest>;

const DetectorStrain = named("DetectorStrain", {
  name,
  f_plus: Type.Number({ description: "Antenna pattern F₊ at gps_time." }),
  f_cross: Type.Number({ description: "Antenna pattern F× at gps_time." }),
  delay: Type.Number({ description: "Seconds of arrival after the Earth's centre; already applied to the strain." }),
  strain: Type.Array(Type.Number()),
});

export const Strains = named(
  "Strains",
  { gps_time, ...samplingFields, detectors: Type.Array(DetectorStrain), ...trainFields, parameters: StrainRequest },
  { description: "Sample j of every detector is at GPS time gps_time + epoch + j × delta_t." },
);

export const SnrRequest = named(
  "SnrRequest",
  {
    ...sourceFields,
    ...timeFields,
    detectors,
    noise_curves: Type.Optional(
      Type.Array(NoiseCurveRequest, {
        description:
          "One curve for all detectors, or one for each. By default aLIGO, AdV, KAGRA, ET-D and CE-40km, by site.",
        minItems: 1,
        maxItems: DETECTOR_NAMES.length,
      }),
    ),
    ra: Type.Optional(ra),
    dec: Type.Optional(dec),
    polarization,
    gps_time: Type.Optional(gps_time),
    ...bandFields,
    threshold: Type.Optional(
      Type.Number({
        description: "The SNR whose distance is reported.",
        minimum: 1e-3,
        maximum: 1e6,
        default: DEFAULTS.threshold,
        example: 8,
      }),
    ),
  },
  {
    description:
      "With no ra, dec and gps_time the SNR is averaged over the sky. It is that of the whole signal, unless start_time, duration or taper choose a window. It does not depend on sample_rate.",
    example: { ...PAPER_EXAMPLE, distance: 10, detectors: ["E1", "E2", "E3"] },
  },
);
export type SnrRequest = Static<typeof SnrRequest>;

const threshold_distance = Type.Number({ description: "Megaparsecs at which the SNR falls to the threshold." });

export const Snr = named("Snr", {
  network_snr: Type.Number({ description: "The detectors' SNRs, added in quadrature." }),
  threshold: Type.Number(),
  threshold_distance,
  sky_averaged: Type.Boolean({
    description: "Whether each SNR is the root mean square over sky and polarization angle.",
  }),
  ringing: Type.Optional(
    named(
      "RingingSnr",
      {
        network_snr: Type.Number(),
        threshold_distance,
        f_low: Type.Number({
          description: "Hertz: three quarters of the lowest mode frequency, or the request's f_low if that is higher.",
        }),
      },
      {
        description:
          "The SNR of the `mode` component alone above its own f_low, which leaves out the slow tide. It is present whenever that component is.",
      },
    ),
  ),
  detectors: Type.Array(
    named("DetectorSnr", {
      name,
      snr: Type.Number(),
      threshold_distance,
      noise_curve: Type.String(),
      noise_curve_error: Type.Optional(
        Type.Number({
          description:
            "The most by which this SNR can differ, as a fraction, because a built-in curve is a fit to its published table, away from narrow lines. 0 for a table. Every answer has it.",
        }),
      ),
      ...usedBandFields,
    }),
  ),
  star: ResolvedStar,
  method: choice(["closed_form", "sampled"], {
    description: "closed_form for the whole signal of the re-summed mode alone; sampled for the rest.",
  }),
  ...trainFields,
});

// The amplitudes Q_m(t) = K q_m(t) of each neutron star's mode, for any model.
import type { Train } from "../../openapi/schemas/waveforms.js";
import { DEFAULTS } from "../common/defaults.js";
import { MAX_MODE_SAMPLES, type Limits } from "../common/limits.js";
import type { RingingStar } from "../models/binary.js";
import type { StarMotion } from "../models/model.js";
import type { Role } from "../star/star.js";
import { sampleWarnings } from "./sample-warnings.js";
import { describeTrain, evolve } from "./train.js";
import { closeWindow, sampleCount, samplingOf, spanOf, type OpenWaveform, type WaveformParameters } from "./window.js";

interface ComplexSeries {
  readonly re: Float64Array;
  readonly im: Float64Array;
}

interface StarModes {
  readonly role: Role;
  readonly overlap: number;
  readonly q2: ComplexSeries;
  readonly q0: Float64Array;
  readonly harmonics?: { readonly k: Int32Array; readonly q2: ComplexSeries; readonly q0: ComplexSeries };
}

export interface Modes extends Train {
  readonly epoch: number;
  readonly delta_t: number;
  readonly stars: StarModes[];
  readonly parameters: WaveformParameters;
}

function starModes({ role, overlapSquared }: RingingStar, { re2, im2, zero, harmonics }: StarMotion): StarModes {
  const overlap = Math.sqrt(overlapSquared);
  const scaled = (series: Float64Array): Float64Array => series.map((value) => overlap * value);
  const complex = ({ re, im }: ComplexSeries): ComplexSeries => ({ re: scaled(re), im: scaled(im) });
  const modes = { role, overlap, q2: complex({ re: re2, im: im2 }), q0: scaled(zero) };
  if (harmonics === undefined) return modes;
  const { two, zero: zonal } = harmonics;
  const k = Int32Array.from(two.re, (_, index) => index - (two.re.length - 1) / 2);
  return { ...modes, harmonics: { k, q2: complex(two), q0: complex(zonal) } };
}

export function computeModes(open: OpenWaveform, limits: Limits): Modes {
  // The modes are at the star's own times, so no observer and no component may shape the window or the warnings.
  const source = { ...open, components: DEFAULTS.components.slice(), light_delay: open.light_delay && false };
  const evolution = evolve(source, limits);
  const parameters = closeWindow(open, evolution, Math.min(MAX_MODE_SAMPLES, limits.MAX_SAMPLES));
  const motions = evolution.modes(samplingOf(parameters), sampleCount(parameters));
  const train = describeTrain(source, evolution, spanOf(parameters));
  const series = motions.flatMap(({ re2, im2, zero }) => [re2, im2, zero]);
  train.warnings.push(
    ...sampleWarnings(
      { ...source, start_time: parameters.start_time, duration: parameters.duration },
      evolution,
      series,
    ),
  );
  return {
    epoch: parameters.start_time,
    delta_t: 1 / parameters.sample_rate,
    stars: evolution.binary.stars.map((star, index) => starModes(star, motions[index])),
    ...train,
    parameters,
  };
}

// The amplitudes Q_m(t) = K q_m(t) of each neutron star's mode, for any model.
import { MAX_MODE_SAMPLES, type Limits } from "../common/limits.js";
import type { RingingStar } from "../models/binary.js";
import type { Source, StarMotion } from "../models/model.js";
import type { Role } from "../star/star.js";
import { evolve, observe } from "./signal.js";
import { describeTrain, trainWarnings, type Train } from "./train.js";
import { sampleWarnings } from "./window-warnings.js";
import { closeWindow, sampledWindow, type OpenWaveform, type WindowFields } from "./window.js";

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
  readonly parameters: Source & WindowFields;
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
  const source: Source = { ...open, components: ["mode"], light_delay: open.light_delay && false };
  const evolution = evolve(source, limits);
  const signal = observe(source, evolution);
  const parameters = closeWindow(open, signal, Math.min(MAX_MODE_SAMPLES, limits.MAX_SAMPLES));
  const window = sampledWindow(parameters);
  const motions = evolution.modes(window, window.count);
  const series = motions.flatMap(({ re2, im2, zero }) => [re2, im2, zero]);
  const warnings = [...trainWarnings(signal, window), ...sampleWarnings(signal, window, series)];
  const stars = evolution.binary.stars.map((star, index) => starModes(star, motions[index]));
  return { epoch: window.epoch, delta_t: 1 / window.rate, stars, ...describeTrain(signal, warnings), parameters };
}

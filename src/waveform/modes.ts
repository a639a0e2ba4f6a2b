import type { Train } from "../../openapi/schemas/waveforms.js";
import { MAX_MODE_SAMPLES } from "../common/limits.js";
import { harmonicAmplitudes, harmonicMode } from "../mode/harmonic.js";
import type { ModeSeries } from "../mode/mode.js";
import { addNumericalMode } from "../mode/numerical.js";
import { sampleRingdowns } from "../numerics/ringdown.js";
import type { Role } from "../star/star.js";
import { resummedTrain } from "./ringing.js";
import { buildSystem, type RingingStar, type System } from "./system.js";
import { describeTrain } from "./train.js";
import { checkSampleCount, timeGrid, type WaveformParameters } from "./window.js";

const PARTS = ["re2", "im2", "zero"] as const;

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

/** One star's q_m in the requested model. */
function modeSeries(star: RingingStar, system: System, parameters: WaveformParameters): ModeSeries {
  const { orbit } = system;
  const grid = timeGrid(parameters, system);
  if (parameters.model === "harmonic") return harmonicMode(star, orbit.spec.p, orbit.spec.e, grid, 0);
  const [re2, im2, zero] = PARTS.map(() => new Float64Array(grid.count));
  const series = { re2, im2, zero };
  if (parameters.model === "numerical") {
    const outputs = PARTS.map((part) => ({ weights: { re2: 0, im2: 0, zero: 0, [part]: 1 }, out: series[part] }));
    addNumericalMode(star, orbit, grid, parameters.start, 0, outputs);
    return series;
  }
  const ringdown = resummedTrain(star, system, parameters.continuation, 0);
  const sampling = { epoch: parameters.start_time, rate: parameters.sample_rate };
  for (const part of PARTS) sampleRingdowns([ringdown((excited) => excited[part])], sampling, series[part]);
  return series;
}

function starModes(star: RingingStar, system: System, parameters: WaveformParameters): StarModes {
  const overlap = Math.sqrt(star.overlapSquared);
  const scaled = (series: Float64Array): Float64Array => series.map((value) => overlap * value);
  const complex = (re: Float64Array, im: Float64Array): ComplexSeries => ({ re: scaled(re), im: scaled(im) });
  const { re2, im2, zero } = modeSeries(star, system, parameters);
  const modes = { role: star.role, overlap, q2: complex(re2, im2), q0: scaled(zero) };
  if (parameters.model !== "harmonic") return modes;
  const terms = harmonicAmplitudes(star, system.orbit.spec.p, system.orbit.spec.e);
  return { ...modes, harmonics: { k: terms.k, q2: complex(terms.re2, terms.im2), q0: complex(terms.re0, terms.im0) } };
}

/** Q_m(t) = K q_m(t) of each neutron star. */
export function computeModes(parameters: WaveformParameters): Modes {
  checkSampleCount(parameters, MAX_MODE_SAMPLES);
  const system = buildSystem(parameters);
  return {
    epoch: parameters.start_time,
    delta_t: 1 / parameters.sample_rate,
    stars: system.stars.map((star) => starModes(star, system, parameters)),
    ...describeTrain(parameters, system, parameters),
    parameters,
  };
}

import type { Warning } from "../../openapi/schemas/common.js";
import type { Match, MatchRequest, MatchSide } from "../../openapi/schemas/matches.js";
import { incompatibleOptions, InputError, within } from "../common/input-error.js";
import type { Limits } from "../common/limits.js";
import { modeFrequencies } from "../waveform/source.js";
import { evolve } from "../waveform/train.js";
import { sampleWaveform } from "../waveform/waveform.js";
import { closeWindow, resolveWaveform } from "../waveform/window.js";
import { matches, Weighting } from "./match.js";
import { commonBand, wantedBand, type NoiseCurve } from "../noise/curve.js";

interface Side {
  readonly samples: Float64Array;
  readonly epoch: number;
  readonly delta_t: number;
  readonly modes: number[];
  readonly warnings: Warning[];
}

/** Forgives a step that was printed with fewer digits than a double has. */
const STEP_TOLERANCE = 1e-9;

function resolveSide(
  { waveform, polarization, samples, delta_t, epoch }: MatchSide,
  field: string,
  limits: Limits,
): Side {
  if (waveform && [samples, delta_t, epoch].every((given) => given === undefined)) {
    return within(`${field}.waveform`, () => {
      const open = resolveWaveform(waveform, limits);
      const evolution = evolve(open, limits);
      const parameters = closeWindow(open, evolution, Math.min(limits.MAX_CELL_SAMPLES, limits.MAX_SAMPLES));
      const computed = sampleWaveform(parameters, evolution);
      return { ...computed, samples: computed[polarization ?? "plus"], modes: modeFrequencies(parameters) };
    });
  }
  if (waveform || polarization || samples === undefined || delta_t === undefined) {
    throw incompatibleOptions(
      field,
      "Give {waveform} with an optional polarization, or {samples, delta_t} with an optional epoch.",
    );
  }
  if (samples.length > limits.MAX_CELL_SAMPLES) {
    throw new InputError("too_many_samples", `${field}.samples`, `Give at most ${limits.MAX_CELL_SAMPLES} samples.`);
  }
  return { samples: Float64Array.from(samples), epoch: epoch ?? 0, delta_t, modes: [], warnings: [] };
}

export function computeMatch(request: Omit<MatchRequest, "noise_curve">, curve: NoiseCurve, limits: Limits): Match {
  const [a, b] = [resolveSide(request.a, "a", limits), resolveSide(request.b, "b", limits)];
  const rate = 1 / a.delta_t;
  if (Math.abs(b.delta_t * rate - 1) > STEP_TOLERANCE) {
    const message = `a is sampled at ${rate} Hz and b at ${1 / b.delta_t} Hz. Nothing is resampled: give both one rate.`;
    throw incompatibleOptions(request.b.waveform ? "b.waveform.sample_rate" : "b.delta_t", message);
  }
  const band = commonBand(curve, wantedBand(request, rate / 2), [...a.modes, ...b.modes], "noise_curve");
  const [{ height, lag, phase }] = matches(a.samples, b.samples, [new Weighting(curve, band, rate)]);
  return {
    match: height,
    mismatch: 1 - height,
    time_shift: a.epoch - b.epoch + lag / rate,
    phase_shift: phase,
    ...band,
    warnings: Object.entries({ a, b }).flatMap(([name, side]) =>
      side.warnings.map(({ code, message }) => ({ code, message: `${name}: ${message}` })),
    ),
  };
}

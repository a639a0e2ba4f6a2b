// What an SNR will cost in rough microseconds, before its source is evolved.
import type { Limits } from "../common/limits.js";
import { expectedTrain } from "../models/expected-train.js";
import { FADED } from "../models/model.js";
import { MODELS } from "../models/table.js";
import type { NoiseCurve } from "../noise/curve.js";
import { neutronStars } from "../star/star.js";
import { expectedSpan, MICROSECONDS, sampledCost } from "../waveform/cost.js";
import { choosesWindow } from "../waveform/window.js";
import { resolveSnr, type SnrRequest } from "./snr-request.js";

/** Each bin of a spectrum in closed form is also stored and weighted, which costs as much as this many Lorentzians. */
const TERMS_PER_BIN = 15;

/** It throws what `resolveSnr` throws. */
export function snrCost(request: SnrRequest, curves: readonly NoiseCurve[], limits: Limits): number {
  const { source, window, sky, noises } = resolveSnr(request, curves, limits);
  const model = MODELS[source.model];
  const highest = Math.max(...noises.map(({ band }) => band.f_high));
  const { passages, last, plunge } = expectedTrain(source);
  const dampingTime = Math.max(...neutronStars([source.star, source.companion]).map((star) => star.damping_time));
  const kicks = choosesWindow(window) ? undefined : model.ringdownKicks?.(source);
  // The quiet between passages that are far apart costs next to nothing.
  const ringingSeconds = (kicks ? FADED.interference : FADED.power) * dampingTime;
  if (kicks) {
    const terms =
      last > passages * ringingSeconds
        ? ringingSeconds * (kicks + passages * TERMS_PER_BIN)
        : (2 * last + ringingSeconds) * (kicks + TERMS_PER_BIN);
    return model.cost(source, 0) + highest * terms * MICROSECONDS.term;
  }
  const seconds = Math.min(
    window.duration ?? Infinity,
    Math.min(plunge, last + ringingSeconds, passages * ringingSeconds) - expectedSpan(source).start,
  );
  const windows = sky && choosesWindow(window) ? noises.length : 1;
  return sampledCost(source, highest, windows * seconds);
}

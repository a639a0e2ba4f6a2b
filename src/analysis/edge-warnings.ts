// Whether a result from samples is made by their edges, or by their errors. A step of height h has the spectrum h/ω.
// An edge that dies away at the rate a, as in waveform/edges.ts, differs from what would have followed by about 3ha³/(ω² + a²)².
import type { Warning } from "../common/warning.js";
import { inSeconds } from "../common/units.js";
import { psdAt, type Noise } from "../noise/curve.js";
import type { Sampling } from "../numerics/sampling.js";
import { largestMagnitude, withoutOuterZeros } from "../numerics/vectors.js";
import type { Weighting } from "./weighting.js";

/** Where one series stops, its strain there, and the rate at which that dies away: Infinity for a step. */
export interface SizedEdge {
  readonly time: number;
  readonly height: number;
  readonly rate: number;
}

/** An edge with more than this share of (h|h) is reported. */
const HEARD_SHARE = 0.01;
/** The frequencies at which an edge's spectrum is summed. */
const FREQUENCIES = 48;

/** About the SNR of an edge alone, by the midpoint rule in ln f. */
function edgeSnr({ height, rate }: SizedEdge, { curve, band }: Noise): number {
  const step = Math.log(band.f_high / band.f_low) / FREQUENCIES;
  let sum = 0;
  for (let k = 0; k < FREQUENCIES; k++) {
    const f = band.f_low * Math.exp((k + 0.5) * step);
    const omega = 2 * Math.PI * f;
    const spectrum = rate === Infinity ? 1 / omega : (3 * rate ** 3) / (omega ** 2 + rate ** 2) ** 2;
    sum += (4 * f * step * spectrum ** 2) / psdAt(curve, f);
  }
  return Math.abs(height) * Math.sqrt(sum);
}

/** An edge under this share of the peak is not worth a transform of the series to find out. */
const LOWEST_EDGE = 1e-5;

export function mayBeHeard(edges: readonly SizedEdge[], samples: Float64Array): boolean {
  const lowest = LOWEST_EDGE * largestMagnitude(samples);
  return edges.some(({ height }) => Math.abs(height) > lowest);
}

/** The edges that hold a noticeable share of a signal whose √(h|h) is `snr`. */
export const heardEdges = (edges: readonly SizedEdge[], noise: Noise, snr: number): SizedEdge[] =>
  edges.filter((edge) => edgeSnr(edge, noise) > Math.sqrt(HEARD_SHARE) * snr);

export function edgeWarnings(edges: readonly SizedEdge[], noise: Noise, snr: number, remedy: string): Warning[] {
  const heard = heardEdges(edges, noise, snr);
  if (heard.length === 0) return [];
  const times = [...new Set(heard.map(({ time }) => inSeconds(time)))].join(" and ");
  const message = `The signal is cut off at ${times} while it is still strong, and the result depends on that edge. ${remedy}`;
  return [{ code: "abrupt_edge", message }];
}

/** The steps at the ends of a series. Each is a mean over a third of the band's longest period, which drops a ringing. */
export function stepsOf(series: Float64Array, { epoch, rate }: Sampling, f_low: number): SizedEdge[] {
  const { samples, start } = withoutOuterZeros(series);
  const width = Math.min(samples.length, Math.ceil(rate / (3 * f_low)));
  function step(from: number, at: number): SizedEdge {
    let sum = 0;
    for (let j = 0; j < width; j++) sum += samples[from + j] * Math.sin((Math.PI * (j + 1)) / (width + 1)) ** 2;
    return { time: epoch + (start + at) / rate, height: (2 * sum) / (width + 1), rate: Infinity };
  }
  return [step(0, 0), step(samples.length - width, samples.length)];
}

export const WIDER_WINDOW = "A longer window, a higher max_passages or a higher f_low may help.";

export const tooLongWarning = (rate: number): Warning => ({
  code: "not_converged",
  message: `The signal is too long to be integrated in full, so this is from plain samples at ${rate} Hz, and may change with sample_rate. Fewer passages, a shorter duration or a narrower band would avoid that.`,
});

/** Samples are good to about 1e-7, so a band with less than this share of their energy holds mostly their errors. */
const FAINTEST_SHARE = 1e-12;

/** `snr` is √(h|h) of these series together. In white noise of density S, that would be √(2 ∫ h² dt/S) over all frequencies. */
export function faintWarnings(series: readonly Float64Array[], { rate, lowestPsd }: Weighting, snr: number): Warning[] {
  let energy = 0;
  for (const samples of series) for (let j = 0; j < samples.length; j++) energy += (samples[j] / snr) ** 2 / rate;
  if (!((FAINTEST_SHARE * 2 * energy) / lowestPsd > 1)) return [];
  const message =
    "Under a millionth of the strain lies in the band, which is as little as the errors of its samples. The result means only that next to nothing is heard. Give a lower f_low or a lighter companion.";
  return [{ code: "not_converged", message }];
}

// The SNR of each model's ringing, and how uncertain it is: by the choice of coupling, and by the choice of model.
import type { Snr } from "./answers.js";
import { orRefusal, Refusal, type Post } from "./api.js";
import { network } from "./menus.js";
import { control, element, rounded } from "./page.js";
import { bodies, type Source } from "./source.js";

export interface Loudness {
  readonly model: string;
  readonly snr: Snr | Refusal;
  /** With the coupling that was not chosen. */
  readonly recoupled: Snr | Refusal;
}

export async function fetchLoudness(source: Source, post: Post): Promise<Loudness> {
  const request = { ...source, ...network() };
  const other = control("coupling").value === "damping_time" ? "tidal_deformability" : "damping_time";
  const [snr, recoupled] = await Promise.all(
    [request, { ...request, ...bodies(other) }].map((body) =>
      orRefusal(post("v1/snr", body).then((response) => response.json() as Promise<Snr>)),
    ),
  );
  return { model: source.model, snr, recoupled };
}

function couplingRange({ ringing }: Snr, recoupled: Snr | Refusal): string {
  if (recoupled instanceof Refusal) {
    const lacksDeformability = recoupled.problem.code === "incomplete_star";
    return `Uncertain by the choice of coupling. ${lacksDeformability ? "Give Λ to see how much." : recoupled.message}`;
  }
  const [low, high] = [ringing.network_snr, recoupled.ringing.network_snr].sort((a, b) => a - b);
  return `The two couplings give ${rounded(low)} to ${rounded(high)}.`;
}

export function snrColumn({ model, snr, recoupled }: Loudness): HTMLElement {
  const heading = element("h3", "", element("span", "model", model));
  if (snr instanceof Refusal) return element("div", "", heading, element("p", "refusal", snr.message));
  const { network_snr, threshold_distance, f_low } = snr.ringing;
  const whole = `The ringing is taken above ${Math.round(f_low)} Hz. The whole signal, from ${snr.detectors[0].f_low} Hz, has an SNR of ${rounded(snr.network_snr)}.`;
  return element(
    "div",
    "",
    heading,
    element("strong", "", `SNR ${rounded(network_snr)}`),
    element("p", "reach", `It would be ${snr.threshold} at ${rounded(threshold_distance)} Mpc.`),
    element("p", "range", couplingRange(snr, recoupled)),
    element("p", "note", whole),
  );
}

/** What the figures mean, and how far the models are apart. */
export function snrNotes(loudnesses: Loudness[]): string {
  const answers = loudnesses.flatMap(({ snr }) => (snr instanceof Refusal ? [] : snr));
  if (answers.length === 0) return "";
  const [{ detectors, star }] = answers;
  const snrs = answers.map(({ ringing }) => ringing.network_snr);
  const ratio = Math.max(...snrs) / Math.min(...snrs);
  const curveError = Math.max(...detectors.map(({ noise_curve_error = 0 }) => noise_curve_error));
  return [
    snrs.length > 1 && Number.isFinite(ratio)
      ? `The two models differ by a factor of ${rounded(ratio, 2)}, which adds to the uncertainty.`
      : "The choice of model adds to the uncertainty: compare two to see how much.",
    ...(curveError > 0 ? [`The noise curve is a fit, which adds up to ${rounded(100 * curveError)}%.`] : []),
    `Each SNR is in ${detectors.map(({ name }) => name).join(" + ")}`,
    `(${detectors[0].noise_curve}), averaged over the sky.`,
    `At rest the star rings at ${Math.round(star.frequency)} Hz and fades in ${rounded(star.damping_time)} s.`,
  ].join(" ");
}

// Each model's SNR, and how uncertain it is: by the choice of coupling, and by the choice of model.
import type { Snr } from "./answers.js";
import { orRefusal, Refusal, type Post } from "./api.js";
import { sitesOf } from "./menus.js";
import { control, element, rounded } from "./page.js";
import { bodies, type Source } from "./source.js";

export interface Loudness {
  readonly model: string;
  readonly snr: Snr | Refusal;
  /** With the coupling that was not chosen. */
  readonly recoupled: Snr | Refusal;
}

export async function fetchLoudness(source: Source, post: Post): Promise<Loudness> {
  const name = control("noise_curves").value;
  const request = { ...source, detectors: sitesOf(name), noise_curves: [{ name }] };
  const other = control("coupling").value === "damping_time" ? "tidal_deformability" : "damping_time";
  const [snr, recoupled] = await Promise.all(
    [request, { ...request, ...bodies(other) }].map((body) =>
      orRefusal(post("v1/snr", body).then((response) => response.json() as Promise<Snr>)),
    ),
  );
  return { model: source.model, snr, recoupled };
}

function couplingRange({ network_snr }: Snr, recoupled: Snr | Refusal): string {
  if (recoupled instanceof Refusal) {
    const lacksDeformability = recoupled.problem.code === "incomplete_star";
    return `Uncertain by the choice of coupling. ${lacksDeformability ? "Give Λ to see how much." : recoupled.message}`;
  }
  const [low, high] = [network_snr, recoupled.network_snr].sort((a, b) => a - b);
  return `Uncertainty: ${rounded(low)} to ${rounded(high)} between the two couplings.`;
}

export function snrColumn({ model, snr, recoupled }: Loudness): HTMLElement {
  const heading = element("h3", "", element("span", "model", model));
  if (snr instanceof Refusal) return element("div", "", heading, element("p", "refusal", snr.message));
  return element(
    "div",
    "",
    heading,
    element("strong", "", `SNR ${rounded(snr.network_snr)}`),
    element("p", "range", couplingRange(snr, recoupled)),
    element("p", "note", `It would be ${snr.threshold} at ${rounded(snr.threshold_distance)} Mpc.`),
  );
}

/** What the figures mean, and how far the models are apart. */
export function snrNotes(loudnesses: Loudness[]): string {
  const answers = loudnesses.flatMap(({ snr }) => (snr instanceof Refusal ? [] : snr));
  if (answers.length === 0) return "";
  const [{ detectors, star }] = answers;
  const snrs = answers.map(({ network_snr }) => network_snr);
  const ratio = Math.max(...snrs) / Math.min(...snrs);
  const curveError = Math.max(...detectors.map(({ noise_curve_error = 0 }) => noise_curve_error));
  return [
    snrs.length > 1 && Number.isFinite(ratio)
      ? `The two models differ by a factor of ${rounded(ratio, 2)}, which adds to the uncertainty.`
      : "The choice of model adds to the uncertainty: compare two to see how much.",
    ...(curveError > 0 ? [`The noise curve is a fit, which adds up to ${rounded(100 * curveError)}%.`] : []),
    `Each SNR is for the whole signal in ${detectors.map(({ name }) => name).join(" + ")}`,
    `(${detectors[0].noise_curve}), averaged over the sky.`,
    `At rest the star rings at ${Math.round(star.frequency)} Hz and fades in ${rounded(star.damping_time)} s.`,
  ].join(" ");
}

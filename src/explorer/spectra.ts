// The spectrum over the detector's band, and each model's line close up.
import type { Orbit } from "./answers.js";
import { orRefusal, Refusal, warningsOf, type Post } from "./api.js";
import { control, element } from "./page.js";
import { plotQuery, toImage } from "./pictures.js";

type Parameters = Orbit["parameters"];
type Band = [low: number, high: number];

const PATH = "v1/waveforms/frequency";
const WHOLE_BAND = { delta_f: 0.25, f_max: 8192 };
/** Redshift and the star's motion keep a line within this share of its frequency at rest. */
const WIDEST_SHIFT = 0.2;
const STEPS = 2000;
/** A line reaches as far as its amplitude is this share of its peak. */
const FOOT = 0.2;

const lineRequest = (source: Parameters, [f_min, f_max]: Band): object => ({
  ...source,
  components: ["mode"],
  f_min,
  f_max,
  delta_f: (f_max - f_min) / STEPS,
});

/** Where the line lies, with a margin, from a coarse spectrum around the stars' frequencies. */
async function findLine(source: Parameters, post: Post): Promise<Band> {
  const atRest = [source.star, source.companion].flatMap((body) => body.frequency ?? []);
  const [low, high] = [(1 - WIDEST_SHIFT) * Math.min(...atRest), (1 + WIDEST_SHIFT) * Math.max(...atRest)];
  const response = await post(PATH, { ...lineRequest(source, [low, high]), stop_at_plunge: true });
  const { re, im } = ((await response.json()) as { plus: { re: number[]; im: number[] } }).plus;
  const sizes = re.map((real, j) => Math.hypot(real, im[j]));
  const foot = FOOT * Math.max(...sizes);
  const [first, last] = [sizes.findIndex((size) => size >= foot), sizes.findLastIndex((size) => size >= foot)];
  const at = (j: number): number => low + ((high - low) * Math.max(0, Math.min(STEPS, j))) / STEPS;
  const margin = 2 + (last - first) / 2;
  return [at(first - margin), at(last + margin)];
}

/** The plot, or the reason why there is none. */
const picture = async (response: Response | Refusal, alt: string): Promise<HTMLElement> =>
  response instanceof Refusal ? element("p", "refusal", response.message) : toImage(response, alt);

function plot(request: object, columns: number, post: Post): Promise<Response> {
  const curve = encodeURIComponent(control("noise_curves").value);
  return post(`${PATH}?noise_curve=${curve}&${plotQuery(columns)}`, {
    ...request,
    stop_at_plunge: true,
    smooth_ends: true,
  });
}

export async function wholeSpectrum(
  source: Parameters,
  post: Post,
): Promise<{ picture: HTMLElement; warnings: string[] }> {
  const response = await orRefusal(plot({ ...source, ...WHOLE_BAND }, 1, post));
  return {
    picture: await picture(response, "The spectrum of both polarizations, and the noise curve"),
    warnings: response instanceof Refusal ? [] : warningsOf(response),
  };
}

/** The mode's line close up, as one of `columns` plots that stand side by side. */
export async function closeUp({ parameters, passages }: Orbit, columns: number, post: Post): Promise<HTMLElement> {
  // This leaves out a last fall into the companion, whose broad spectrum would bury the line.
  const source = { ...parameters, max_passages: passages.length };
  const response = await orRefusal(
    findLine(source, post).then((band) => plot(lineRequest(source, band), columns, post)),
  );
  return element("div", "", await picture(response, `The shape of the mode's line in the model ${source.model}`));
}

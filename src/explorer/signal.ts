// Draws all that follows from the source form, in one model or two.
import type { Orbit } from "./answers.js";
import { call, download, orRefusal, Refusal, warningsOf, type Post } from "./api.js";
import { attempt } from "./errors.js";
import { fillMenus } from "./menus.js";
import { byId, control, element, onButtons, values } from "./page.js";
import { passageColumns } from "./passages.js";
import { plotQuery, show, toImage } from "./pictures.js";
import { copyRequest, type Call } from "./snippets.js";
import { fetchLoudness, snrColumn, snrNotes, type Loudness } from "./snr.js";
import { showOrbitSize, source } from "./source.js";
import { closeUp, wholeSpectrum } from "./spectra.js";

const WAVEFORM: Call = {
  path: "v1/waveforms?format=npy",
  curlOptions: " -o waveform.npy",
  python: (fields) => `waveform = client.waveform(${fields})`,
};

const waveformRequest = (): object => ({ ...source(), ...values(["start_time", "duration", "sample_rate", "taper"]) });

let drawing = new AbortController();
/** What the waveform on the page was drawn with, for a download of the same plot. */
let compareQuery = "";

/** The chosen model's orbit, and then the compared one's if that model takes the source. */
async function fetchOrbits(post: Post): Promise<{ orbits: Orbit[]; remarks: string[] }> {
  const orbit = async (model: string): Promise<Orbit> => (await post("v1/orbits", source(model))).json();
  const [model, compare] = [control("model").value, control("compare").value];
  const [chosen, compared] = await Promise.all([
    orbit(model),
    compare && compare !== model ? orRefusal(orbit(compare)) : undefined,
  ]);
  if (compared instanceof Refusal)
    return { orbits: [chosen], remarks: [`${compare} is left out. ${compared.message}`] };
  return { orbits: compared ? [chosen, compared] : [chosen], remarks: [] };
}

/** Lists each warning once, after the name of its model. `ofPlots` are those of the first model's plots. */
function listWarnings(loudnesses: Loudness[], orbits: Orbit[], ofPlots: string[]): string[] {
  return loudnesses.flatMap(({ model, snr }, index) => {
    const messages = (snr instanceof Refusal ? orbits[index] : snr).warnings.map(({ message }) => message);
    return [...new Set([...messages, ...(index === 0 ? ofPlots : [])])].map((text) => `${model}: ${text}`);
  });
}

/** What is shown stays faded until all of it belongs to the form as it stands. */
async function draw(): Promise<void> {
  drawing.abort();
  const { signal } = (drawing = new AbortController());
  const post: Post = (path, body) => call(path, body, { signal });
  byId("signal").classList.add("stale");
  await fillMenus().finally(() => signal.throwIfAborted());
  const { orbits, remarks } = await fetchOrbits(post);
  // The answers have each star resolved, but a path does not say which components were asked for.
  const { components } = source();
  const sources = orbits.map(({ parameters }) => ({ ...parameters, components }));
  const comparison = sources.length > 1 ? `&compare=${sources[1].model}` : "";
  const [waveform, loudnesses, spectrum, lines] = await Promise.all([
    post(`v1/waveforms?${plotQuery()}${comparison}`, waveformRequest()),
    Promise.all(sources.map(({ model }) => fetchLoudness(source(model), post))),
    wholeSpectrum(sources[0], post),
    Promise.all(orbits.map((orbit) => closeUp(orbit, orbits.length, post))),
  ]);
  const image = await toImage(waveform, "Both polarizations against time");
  signal.throwIfAborted();
  compareQuery = comparison;
  showOrbitSize(sources[0]);
  show("snr", ...loudnesses.map(snrColumn));
  byId("snr-notes").textContent = snrNotes(loudnesses);
  const warnings = listWarnings(loudnesses, orbits, [...warningsOf(waveform), ...spectrum.warnings]);
  show("warnings", ...[...remarks, ...warnings].map((text) => element("li", "", text)));
  show("waveform", image);
  show("passages", ...passageColumns(orbits));
  show("spectrum", spectrum.picture);
  show("lines", ...lines);
  byId("signal").classList.remove("stale");
}

export const drawSignal = (): Promise<void> => attempt("source", draw);

export function wireSignalButtons(): void {
  onButtons("waveform-downloads", "format", (format) =>
    attempt("source", async () => {
      const query = `format=${format}${format === "svg" || format === "png" ? compareQuery : ""}`;
      await download("waveform", format, await call(`v1/waveforms?${query}`, waveformRequest()));
    }),
  );
  onButtons("waveform-code", "language", (language) =>
    copyRequest("waveform-snippet", language, WAVEFORM, waveformRequest()),
  );
}

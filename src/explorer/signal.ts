// Draws all that follows from the source form, in one model or two.
import type { Passages } from "./answers.js";
import { call, download, orRefusal, Refusal, warningsOf, type Post } from "./api.js";
import { attempt } from "./errors.js";
import { fillMenus } from "./menus.js";
import { byId, control, element, onButtons, values } from "./page.js";
import { passageColumns } from "./passages.js";
import { plotQuery, show, toImage } from "./pictures.js";
import { copyRequest, type Call } from "./snippets.js";
import { fetchLoudness, snrColumn, snrNotes, type Loudness } from "./snr.js";
import { source } from "./source.js";
import { closeUp, wholeSpectrum } from "./spectra.js";

const WAVEFORM: Call = {
  path: "v1/waveforms?format=npy",
  curlOptions: " -o waveform.npy",
  python: (fields) => `waveform = client.waveform(${fields})`,
};

const waveformRequest = (): object => ({ ...source(), ...values(["start_time", "duration", "sample_rate"]) });

let drawing = new AbortController();
/** What the waveform on the page was drawn with, for a download of the same plot. */
let compareQuery = "";

/** The chosen model's train, and then the compared one's if that model takes the source. */
async function fetchTrains(post: Post): Promise<{ trains: Passages[]; remarks: string[] }> {
  const train = async (model: string): Promise<Passages> => (await post("v1/passages", source(model))).json();
  const [model, compare] = [control("model").value, control("compare").value];
  const [chosen, compared] = await Promise.all([
    train(model),
    compare && compare !== model ? orRefusal(train(compare)) : undefined,
  ]);
  if (compared instanceof Refusal)
    return { trains: [chosen], remarks: [`${compare} is left out. ${compared.message}`] };
  return { trains: compared ? [chosen, compared] : [chosen], remarks: [] };
}

/** Lists each warning once, after the name of its model. The waveform is the first model's. */
function listWarnings(loudnesses: Loudness[], trains: Passages[], waveform: Response): string[] {
  return loudnesses.flatMap(({ model, snr }, index) => {
    const messages = (snr instanceof Refusal ? trains[index] : snr).warnings.map(({ message }) => message);
    return [...new Set([...messages, ...(index === 0 ? warningsOf(waveform) : [])])].map((text) => `${model}: ${text}`);
  });
}

/** What is shown stays faded until all of it belongs to the form as it stands. */
async function draw(): Promise<void> {
  drawing.abort();
  const { signal } = (drawing = new AbortController());
  const post: Post = (path, body) => call(path, body, { signal });
  byId("signal").classList.add("stale");
  await fillMenus().finally(() => signal.throwIfAborted());
  const { trains, remarks } = await fetchTrains(post);
  const sources = trains.map(({ parameters }) => parameters);
  const comparison = sources.length > 1 ? `&compare=${sources[1].model}` : "";
  const [waveform, loudnesses, spectrum, lines] = await Promise.all([
    post(`v1/waveforms?${plotQuery()}${comparison}`, waveformRequest()),
    Promise.all(sources.map(({ model }) => fetchLoudness(source(model), post))),
    wholeSpectrum(sources[0], post),
    Promise.all(trains.map((train) => closeUp(train, trains.length, post))),
  ]);
  const image = await toImage(waveform, "Both polarizations against time");
  signal.throwIfAborted();
  compareQuery = comparison;
  show("snr", ...loudnesses.map(snrColumn));
  byId("snr-notes").textContent = snrNotes(loudnesses);
  show(
    "warnings",
    ...[...remarks, ...listWarnings(loudnesses, trains, waveform)].map((text) => element("li", "", text)),
  );
  show("waveform", image);
  show("passages", ...passageColumns(trains));
  show("spectrum", spectrum);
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

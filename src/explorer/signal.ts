import type { Snr } from "../../openapi/schemas/detectors.js";
import { call, download, json } from "./api.js";
import { attempt } from "./errors.js";
import { byId, control, onButtons, plotWidth, showImage } from "./page.js";
import { copyRequest, type Call } from "./snippets.js";
import { loadChoices, sitesOf, source, values } from "./source.js";

const WAVEFORM: Call = {
  path: "v1/waveforms?format=npy",
  curlOptions: " -o waveform.npy",
  python: (fields) => `waveform = client.waveform(${fields})`,
};
const SPECTRUM_GRID = { delta_f: 0.25, f_max: 8192, stop_at_plunge: true };

const waveformRequest = (): object => ({ ...source(), ...values(["start_time", "duration", "sample_rate"]) });
const rounded = (value: number): number => Number(value.toPrecision(3));

function showSnr({ network_snr, threshold, threshold_distance, detectors, star, passages, warnings }: Snr): void {
  const figure = document.createElement("strong");
  figure.textContent = `SNR ${rounded(network_snr)}`;
  byId("snr").replaceChildren(
    figure,
    ` in ${detectors.map(({ name }) => name).join(" + ")} (${detectors[0].noise_curve}), averaged over the sky, from`,
    ` ${passages.length} ${passages.length > 1 ? "passages" : "passage"} and the whole ring-down. It is ${threshold} at ${rounded(threshold_distance)} Mpc.`,
    ` The mode rings at ${Math.round(star.frequency)} Hz and fades in ${rounded(star.damping_time)} s.`,
  );
  byId("warnings").replaceChildren(
    ...warnings.map(({ message }) => Object.assign(document.createElement("li"), { textContent: message })),
  );
}

let drawing = new AbortController();

/** What is shown stays faded until all of it belongs to the form as it stands. */
async function draw(): Promise<void> {
  drawing.abort();
  const { signal } = (drawing = new AbortController());
  byId("signal").classList.add("stale");
  await loadChoices();
  const name = control("noise_curves").value;
  const plot = async (path: string, body: object): Promise<Blob> =>
    (await call(`${path}&format=svg&width=${plotWidth()}`, body, { signal })).blob();
  const [waveform, spectrum, snr] = await Promise.all([
    plot("v1/waveforms?compare=numerical", waveformRequest()),
    plot(`v1/waveforms/frequency?noise_curve=${encodeURIComponent(name)}`, { ...source(), ...SPECTRUM_GRID }),
    json<Snr>("v1/snr", { ...source(), detectors: sitesOf(name), noise_curves: [{ name }] }, { signal }),
  ]);
  showImage("waveform", waveform);
  showImage("spectrum", spectrum);
  showSnr(snr);
  byId("signal").classList.remove("stale");
}

export const drawSignal = (): Promise<void> => attempt("source", draw);

export function wireSignalButtons(): void {
  onButtons("waveform-downloads", "format", (format) =>
    attempt("source", async () => {
      const query = `format=${format}${format === "svg" || format === "png" ? "&compare=numerical" : ""}`;
      await download("waveform", format, await call(`v1/waveforms?${query}`, waveformRequest()));
    }),
  );
  onButtons("waveform-code", "language", (language) =>
    copyRequest("waveform-snippet", language, WAVEFORM, waveformRequest()),
  );
}

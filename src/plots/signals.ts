// The plots of a waveform, of the strain in detectors and of a spectrum. Each function returns an SVG.
import { tabulate, type NoiseCurve } from "../noise/curve.js";
import type { Strains } from "../detector/strain.js";
import { InputError } from "../common/input-error.js";
import { listFrequencies } from "../waveform/frequencies.js";
import type { Spectrum } from "../waveform/spectrum.js";
import type { Waveform } from "../waveform/waveform.js";
import { describeModel, describeSource, fourDigits } from "./captions.js";
import { BLACK, COLOURS } from "./figure.js";
import { drawLines, HEIGHTS, type Line, type LineChart, type LinePanel } from "./lines.js";

const POLARIZATIONS = { plus: "h₊", cross: "h×" } as const;
/** No detector hears lower, so a spectrum is drawn from here unless the whole of it lies below. */
const LOWEST_HERTZ = 10;

function timeAxis(
  { epoch, delta_t }: { epoch: number; delta_t: number },
  count: number,
): Pick<Line, "xAt"> & Pick<LineChart, "xRange"> {
  const xAt = (j: number): number => epoch + j * delta_t;
  return { xAt, xRange: count > 1 ? [epoch, xAt(count - 1)] : [xAt(-1), xAt(1)] };
}

/** Draws a panel for each polarization. A `compared` waveform lies beneath, and a last panel has the difference. */
export function drawWaveform(waveform: Waveform, compared?: Waveform, width?: number): string {
  const { xAt, xRange } = timeAxis(waveform, waveform.plus.length);
  const drawn = compared ? [compared, waveform] : [waveform];
  const panels: LinePanel[] = (["plus", "cross"] as const).map((part) => ({
    label: `Strain ${POLARIZATIONS[part]}`,
    lines: drawn.map((one) => ({
      label: compared && describeModel(one.parameters, waveform.parameters),
      xAt,
      y: one[part],
      colour: one === waveform ? COLOURS[0] : BLACK,
    })),
  }));
  if (compared) {
    const y = waveform.plus.map((value, j) => Math.abs(value - compared.plus[j]));
    panels.push({ label: "|Δh₊|", lines: [{ xAt, y, colour: COLOURS[1] }], decades: 6, height: HEIGHTS.short });
  }
  return drawLines({
    title: describeSource(waveform),
    sharedScale: true,
    xLabel: "Time from the first pericenter (s)",
    xRange,
    panels,
    width,
  });
}

/** Draws a panel for each detector, all on one scale. */
export function drawStrains(strains: Strains, width?: number): string {
  const { xAt, xRange } = timeAxis(strains, strains.detectors[0].strain.length);
  const panels = strains.detectors.map(({ name, strain }, index) => ({
    label: `${name} strain`,
    lines: [{ xAt, y: strain, colour: COLOURS[index] }],
  }));
  const { ra, dec, polarization } = strains.parameters;
  const sky = `Right ascension ${fourDigits(ra)}, declination ${fourDigits(dec)}, polarization ${fourDigits(polarization)} rad`;
  return drawLines({
    title: [...describeSource(strains), sky],
    sharedScale: true,
    xLabel: `Time from GPS ${strains.gps_time} (s)`,
    xRange,
    panels,
    width,
  });
}

/**
 * Draws 2√f |h̃| beside the noise ASD, with a panel for each polarization, since face on the two coincide. The area of
 * their squared ratio against ln f is the squared SNR at full response.
 */
export function drawSpectrum(spectrum: Spectrum, curve: NoiseCurve, width?: number): string {
  const frequencies = listFrequencies(spectrum.parameters);
  const order = Uint32Array.from(frequencies.keys()).filter((j) => frequencies[j] > 0);
  if ("frequencies" in spectrum.parameters) order.sort((a, b) => frequencies[a] - frequencies[b]);
  const xAt = (j: number): number => frequencies[order[j]];
  const [first, last] = [xAt(0), xAt(order.length - 1)];
  if (!(last > first)) {
    const field = "frequencies" in spectrum.parameters ? "frequencies" : "f_max";
    throw new InputError("nothing_to_plot", field, "A plot needs at least two frequencies above 0 Hz.");
  }
  const signals = (["plus", "cross"] as const).map((part, index) => ({
    label: `2√f |${POLARIZATIONS[part]}(f)|`,
    xAt,
    y: Float64Array.from(
      order,
      (j) => 2 * Math.sqrt(frequencies[j]) * Math.hypot(spectrum[part][2 * j], spectrum[part][2 * j + 1]),
    ),
    colour: COLOURS[index],
  }));
  const low = last > 2 * LOWEST_HERTZ ? Math.max(first, LOWEST_HERTZ) : first;
  const { frequency, asd } = tabulate(curve, { f_low: low, f_high: last });
  const noise = {
    label: `${curve.name} noise${"asd" in curve ? "" : " (fit)"}`,
    xAt: (j: number) => frequency[j],
    y: asd,
    colour: BLACK,
  };
  const quietest = asd.reduce((least, value) => Math.min(least, value), 1e-20);
  const loudest = signals[0].y.reduce(
    (most, value, j) => (xAt(j) < low ? most : Math.max(most, value, signals[1].y[j])),
    0,
  );
  const top = Math.max(30 * quietest, loudest);
  return drawLines({
    title: describeSource(spectrum),
    xLabel: "Frequency (Hz)",
    xRange: [low, last],
    logX: last > 5 * low,
    sharedScale: true,
    panels: signals.map((signal) => ({ label: "Amplitude (1/√Hz)", lines: [signal, noise], decades: 8, top })),
    width,
  });
}

import { snr, spectrum, waveform } from "../src/index.js";
import { transform } from "../src/numerics/fft.js";
import { micro, PAPER, report, secondsPerCall } from "./measure.js";

const SOURCE = { ...PAPER, semi_latus_rectum: 13, inclination: 1 };
const GRID = { delta_f: 0.25, f_min: 20, f_max: 2048 };
const LIST = { frequencies: Array.from({ length: 500 }, (_, j) => 20 + 4.01 * j) };

/** The baseline is what a user would do without it: 4 s of samples, and one complex FFT for both polarizations. */
export function sampledSpectra(): void {
  for (const model of ["numerical", "relativistic"] as const) {
    const source = { ...SOURCE, model };
    const pairs = new Float64Array(2 * 4 * 16384);
    const plain = secondsPerCall(() => {
      const { plus, cross } = waveform({ ...source, start_time: -1, duration: 4 });
      for (let j = 0; j < plus.length; j++) {
        pairs[2 * j] = plus[j];
        pairs[2 * j + 1] = cross[j];
      }
      transform(pairs, pairs);
    });
    const works = {
      "spectrum at 0.25 Hz to 2048 Hz": () => spectrum({ ...source, ...GRID }),
      "spectrum at 500 frequencies": () => spectrum({ ...source, ...LIST }),
      SNR: () => snr({ ...source, detectors: ["H1"] }),
    };
    for (const [name, work] of Object.entries(works)) {
      const seconds = secondsPerCall(work);
      report(`${model} ${name}, to samples and an FFT`, `${micro(seconds)} against ${micro(plain)}`, seconds / plain);
    }
  }
}

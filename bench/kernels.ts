// The FFT and the match, each beside the tool that a user would otherwise reach for.
import FFT from "fft.js";
import * as library from "../src/index.js";
import { BUILT_IN_CURVES, namedCurve } from "../src/noise/catalogue.js";
import { tabulate } from "../src/noise/curve.js";
import { transform, type FftKernel } from "../src/numerics/fft.js";
import { withArrays } from "../src/numerics/workspace.js";
import { cpuClock, micro, PAPER, report, secondsPerCall } from "./measure.js";
import { tryBaseline } from "./python.js";

/** In CPU time, as baseline/kernels.py measures. */
const cpuSecondsPerCall = (work: () => unknown): number => secondsPerCall(work, cpuClock);

const SIZES = [4096, 8192, 16_384, 32_768, 65_536];

/**
 * Complex and in double precision. The ratio is that of the kernel on an array in its own memory, as matches and
 * spectra call it. The time with copies from and to JavaScript's arrays is printed beside it.
 */
export function fft(): void {
  const scipy = tryBaseline<number[]>("FFT against SciPy", "scipy", "kernels.py", { sizes: SIZES });
  for (const [index, size] of SIZES.entries()) {
    const input = Float64Array.from({ length: 2 * size }, (_, j) => Math.sin(j * j));
    const output = new Float64Array(2 * size);
    const plan = new FFT(size);
    const ours = withArrays([2 * size, 2 * size], (kernels: FftKernel, [data, scratch]) => {
      // It works in place, where other numbers would soon overflow. No step depends on their values.
      data.fill(0);
      return cpuSecondsPerCall(() => kernels.fft(size, data.byteOffset, scratch.byteOffset));
    });
    const figures = `${micro(ours)} (${micro(cpuSecondsPerCall(() => transform(input, output)))} with copies)`;
    const compare = (name: string, theirs: number, min: number): void =>
      report(`FFT of ${size} points, ${name}`, `${figures} against ${micro(theirs)}`, theirs / ours, { min });
    if (scipy) compare("SciPy", scipy[index], 1.5);
    compare(
      "fft.js",
      cpuSecondsPerCall(() => plan.transform(output, input)),
      3,
    );
  }
}

/** The library's whole call, which checks the request and builds the weights each time. PyCBC is given its PSD. */
export function match(): void {
  const window = { ...PAPER, start_time: -0.01, duration: 1, max_passages: 1 };
  const detuned = { ...window, star: { mass: 1.273, frequency: 1865.3, damping_time: 0.2 } };
  const [a, b] = [window, detuned].map((request) => Array.from(library.waveform(request).plus));
  const [delta_t, band] = [1 / 16_384, { f_low: 100, f_high: 5000 }];
  const table = tabulate(namedCurve("aLIGO", "noise_curve", BUILT_IN_CURVES));
  const task = { a, b, delta_t, ...band, ...table };
  const pycbc = tryBaseline<{ match: number; seconds: number }>("Match against PyCBC", "pycbc", "kernels.py", task);
  const curves = { "a built-in curve": { name: "aLIGO" }, [`a table of ${table.asd.length} rows`]: table };
  for (const [name, noise_curve] of Object.entries(curves)) {
    const request = { a: { samples: a, delta_t }, b: { samples: b, delta_t }, noise_curve, ...band };
    const ours = cpuSecondsPerCall(() => library.match(request));
    const row = `Match of two series of ${a.length} samples, ${name}`;
    const figures = `${micro(ours)} (match ${library.match(request).match.toFixed(5)})`;
    if (pycbc) {
      const theirs = `${micro(pycbc.seconds)} (${pycbc.match.toFixed(5)}) for PyCBC's optimized_match`;
      report(row, `${figures} against ${theirs}`, pycbc.seconds / ours, { min: 1 });
    } else console.log(`${row}: ${figures}`);
  }
}

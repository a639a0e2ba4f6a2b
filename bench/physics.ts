import { execFileSync } from "node:child_process";
import type { WaveformRequest } from "../openapi/schemas/waveforms.js";
import { tidalTriple } from "../src/hansen/hansen.js";
import * as physics from "../src/index.js";
import { sampleRingdowns } from "../src/numerics/ringdown.js";
import { SpareMemory } from "../routes/answers/spare-memory.js";
import { CEILINGS } from "../src/common/limits.js";
import { toBinary } from "../src/models/binary.js";
import { meanMotion } from "../src/orbit/elements.js";
import { resolveSource } from "../src/waveform/source.js";
import { evolve } from "../src/waveform/signal.js";
import { computeWaveform } from "../src/waveform/waveform.js";
import { resolveWaveform } from "../src/waveform/window.js";
import { micro, PAPER, report, secondsPerCall } from "./measure.js";
import { tryBaseline } from "./python.js";

interface Baseline {
  hansen: number;
  numerical: { seconds: number; error: number; exact: number[] };
}

const waveform = (request: WaveformRequest): Float64Array => physics.waveform(request).plus;

export function againstSciPy(): void {
  const baseline = tryBaseline<Baseline>("Hansen triple and numerical model", "scipy", "run.py");
  if (!baseline) return;
  const { hansen, numerical } = baseline;
  const [{ omega, gamma }] = toBinary(resolveSource(PAPER, CEILINGS)).stars;
  const triple = (e: number): number => {
    const k = { re: omega / meanMotion(10, e), im: gamma / meanMotion(10, e) };
    return secondsPerCall(() => tidalTriple(k, e, "flyby"));
  };
  const ours = triple(0.9);
  report("Hansen triple", `${micro(ours)} against ${micro(hansen)}`, hansen / ours, { min: 20_000 });
  const costs = [0.8, 0.99, 0.9999, 0.999999].map(triple);
  report("Its cost from e = 0.8 to 0.999999", costs.map(micro).join(", "), Math.max(...costs) / Math.min(...costs), {
    max: 3,
  });

  const request: WaveformRequest = {
    ...PAPER,
    model: "numerical",
    max_passages: 2,
    start_time: -0.01,
    duration: 0.125,
  };
  const seconds = secondsPerCall(() => waveform(request));
  const error =
    Math.max(...waveform(request).map((value, j) => Math.abs(value - numerical.exact[j]))) /
    Math.max(...numerical.exact.map(Math.abs));
  const figures = `${micro(seconds)} (error ${error.toExponential(0)}) against ${micro(numerical.seconds)} (error ${numerical.error.toExponential(0)})`;
  report("Numerical model", figures, numerical.seconds / seconds, { min: 1000 });
}

/** By how many kibibytes one waveform grows a fresh process. */
function addedMemory(request: WaveformRequest): number {
  const script = `import("${new URL("../src/index.js", import.meta.url)}").then((physics) => {
    const before = process.memoryUsage.rss();
    globalThis.kept = physics.waveform(${JSON.stringify(request)});
    process.stdout.write(String((process.memoryUsage.rss() - before) / 1024));
  })`;
  return Number(execFileSync(process.execPath, ["-e", script], { encoding: "utf8" }));
}

const TRAIN = { ...PAPER, radiation_reaction: false, max_passages: 18, start_time: 0 };
const TENFOLD = [
  { name: "41k to 410k samples", from: { duration: 2.5 }, to: { sample_rate: 163_840 } },
  { name: "410k to 4.1M samples", from: { duration: 25 }, to: { sample_rate: 163_840 } },
  { name: "18 to 180 passages", from: { duration: 25, sample_rate: 4096 }, to: { max_passages: 180 } },
];

/** How time and memory grow from a request to one with ten times the samples or passages. */
export function reportGrowth(name: string, request: WaveformRequest, larger: WaveformRequest): void {
  const [time, moreTime] = [request, larger].map((each) => secondsPerCall(() => waveform(each)));
  const [memory, moreMemory] = [request, larger].map(addedMemory);
  report(`${name}, time`, `${micro(time)} to ${micro(moreTime)}`, moreTime / time, { max: 10 });
  report(`${name}, memory`, `${memory} to ${moreMemory} KiB`, moreMemory / memory, { max: 10 });
}

export function scaling(): void {
  for (const model of ["resummed", "numerical"] as const) {
    for (const { name, from, to } of TENFOLD) {
      reportGrowth(`${model}, ${name}`, { ...TRAIN, model, ...from }, { ...TRAIN, model, ...from, ...to });
    }
  }
}

/** Each waveform's memory is reused, as in the service. Otherwise getting it would hide the cost of the star. */
export function solvedStar(): void {
  let mass = 1.3;
  const window = { ...PAPER, start_time: -0.01, duration: 1 };
  const memory = new SpareMemory();
  const inSpareMemory = (request: WaveformRequest): void =>
    memory.recycle(computeWaveform(resolveWaveform(request, CEILINGS), CEILINGS, memory.allocate).plus.buffer);
  const rounds = [1, 2, 3].map(() => [
    secondsPerCall(() => inSpareMemory(window)),
    secondsPerCall(() => inSpareMemory({ ...window, star: { mass: (mass += 1e-7), eos: "APR4" } })),
  ]);
  const [preset, solved] = [0, 1].map((side) => Math.min(...rounds.map((round) => round[side])));
  report("A new mass with APR4, to a preset", `${micro(solved)} against ${micro(preset)}`, solved / preset, {
    max: 1.5,
  });
}

/** Both sides write into memory that they have touched before, so this is the arithmetic alone. */
export function synthesis(): void {
  const source = resolveSource(PAPER, CEILINGS);
  const plus = evolve(source, CEILINGS).parts(source)[0].ringdowns?.().plus ?? [];
  const samples = 2 ** 22;
  const [out, copy] = [new Float64Array(samples), new Float64Array(samples)];
  const ours = secondsPerCall(() => sampleRingdowns(plus, { epoch: 0, rate: samples }, out));
  const theirs = secondsPerCall(() => copy.set(out));
  report(`Synthesis of ${samples} samples, to a copy`, `${micro(ours)} against ${micro(theirs)}`, ours / theirs, {
    max: 4,
  });
}

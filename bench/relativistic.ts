import { join } from "node:path";
import { pathToFileURL } from "node:url";
import * as physics from "../src/index.js";
import { BASELINE_CHECKOUT, hasBaselineCheckout } from "./checkout.js";
import { cpuClock, micro, PAPER, report, runBaseline, secondsPerCall } from "./measure.js";
import { reportGrowth } from "./physics.js";

interface Baseline {
  seconds: number;
  error: number;
  /** h₊ at a tolerance of 1e-11. */
  exact: number[];
}

const EXAMPLE = { ...PAPER, model: "relativistic" } as const;
const LOSSLESS = { ...EXAMPLE, radiation_reaction: false } as const;
/** V8 has optimized the model after about half as many. The first call takes some tens of milliseconds. */
const WARM_UP_CALLS = 1000;

/** One passage in the default window. The baseline runs at a tolerance of 1e-8, and gives the same samples. */
function againstReference(): void {
  const { plus, epoch, delta_t } = physics.waveform(EXAMPLE);
  const times = Array.from(plus, (_, j) => epoch + j * delta_t);
  const baseline = runBaseline<Baseline>("run_relativistic.py", JSON.stringify(times));
  const seconds = secondsPerCall(() => physics.waveform(EXAMPLE));
  const peak = Math.max(...baseline.exact.map(Math.abs));
  const error = Math.max(...plus.map((value, j) => Math.abs(value - baseline.exact[j]))) / peak;
  const figures = `${micro(seconds)} (error ${error.toExponential(0)}) against ${micro(baseline.seconds)} (error ${baseline.error.toExponential(0)})`;
  report("Relativistic model", figures, baseline.seconds / seconds, { min: 3000 });
}

/** Both passages are evolved. The window holds the first, since at e = 0.999999 the second comes weeks later. */
function nearlyParabolic(): void {
  const [usual, extreme] = [0.9, 0.999999].map((eccentricity) => {
    const request = { ...LOSSLESS, eccentricity, max_passages: 2, start_time: -0.01, duration: 0.05 };
    if (physics.waveform(request).passages.length < 2) throw new Error(`e = ${eccentricity} has no second passage.`);
    return secondsPerCall(() => physics.waveform(request));
  });
  const figures = `${micro(extreme)} against ${micro(usual)}`;
  report("Two lossless passages at e = 0.999999, to e = 0.9", figures, extreme / usual, { max: 3 });
}

/** A lossless passage takes 0.14 s, so every sample of these windows has a signal. */
function growth(): void {
  const train = { ...LOSSLESS, max_passages: 18, start_time: 0, duration: 2.5 };
  reportGrowth("relativistic, 41k to 410k samples", train, { ...train, sample_rate: 163_840 });
  const long = { ...train, max_passages: 180, duration: 25 };
  reportGrowth("relativistic, 410k to 4.1M samples", long, { ...long, sample_rate: 163_840 });
  reportGrowth("relativistic, 18 to 180 passages", train, { ...train, max_passages: 180 });
  reportGrowth("relativistic, 18 to 180 passages, and their samples", train, long);
}

export function relativistic(): void {
  for (let call = 0; call < WARM_UP_CALLS; call++) physics.waveform(EXAMPLE);
  againstReference();
  nearlyParabolic();
  growth();
}

/** A train of 16 passages with no spin, in the library and in CPU time. The two versions take turns. */
export async function relativisticAgainstCheckout(): Promise<void> {
  if (!hasBaselineCheckout("A relativistic train, to another checkout's")) return;
  const path = pathToFileURL(join(BASELINE_CHECKOUT as string, "dist/src/index.js"));
  const baseline = (await import(path.href)) as typeof physics;
  const train = { ...EXAMPLE, semi_latus_rectum: 15, max_passages: 16, inclination: 1 };
  const snr: Parameters<typeof physics.snr>[0] = {
    ...train,
    components: ["mode", "orbit"],
    detectors: ["E1"],
    ra: 1.7,
    dec: 0.4,
    gps_time: 1.4e9,
  };
  for (const [name, work, min] of [
    ["evolution", (library: typeof physics) => library.passages(train), 1.3],
    ["SNR of mode and orbit", (library: typeof physics) => library.snr(snr), 1],
  ] as const) {
    const rounds = Array.from({ length: 3 }, () =>
      [physics, baseline].map((library) => secondsPerCall(() => work(library), cpuClock)),
    );
    const [ours, theirs] = [0, 1].map((side) => Math.min(...rounds.map((round) => round[side])));
    const figures = `${micro(ours)} against ${micro(theirs)}`;
    report(`A relativistic train's ${name}, to the baseline checkout`, figures, theirs / ours, { min });
  }
}

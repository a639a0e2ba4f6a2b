import { execFileSync } from "node:child_process";
import { PAPER_EXAMPLE as PAPER } from "../openapi/schemas/source.js";

export { PAPER };

export const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];

export const wallClock = (): number => performance.now() / 1000;

/** The seconds of CPU that this process has used. */
export function cpuClock(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

/** Seconds a call, in the fastest of five rounds of 0.1 s. The baseline is timed by its fastest run too. */
export function secondsPerCall(work: () => unknown, now = wallClock): number {
  const rounds = Array.from({ length: 5 }, () => {
    const start = now();
    let calls = 0;
    do {
      for (let repeats = 1 + (calls >> 3); repeats > 0; repeats--, calls++) work();
    } while (now() - start < 0.1);
    return (now() - start) / calls;
  });
  return Math.min(...rounds);
}

/** The JSON that a script of bench/baseline prints. */
export function runBaseline<Figures>(script: string, input = ""): Figures {
  try {
    const python = process.env.PYTHON ?? "/usr/bin/python3";
    return JSON.parse(execFileSync(python, [`bench/baseline/${script}`], { encoding: "utf8", input })) as Figures;
  } catch (cause) {
    throw new Error("The baseline needs SciPy: apt-get install python3-scipy, or set PYTHON.", { cause });
  }
}

let eccentricity = 0.9;
/** A request that no cache has seen. */
export const fresh = (fields: object): object => ({ ...PAPER, ...fields, eccentricity: (eccentricity += 1e-9) });

export const micro = (seconds: number): string => `${Number((seconds * 1e6).toPrecision(3))} µs`;

export const inSeconds = (seconds: number): string => `${Number(seconds.toPrecision(3))} s`;

export function report(name: string, figures: string, ratio: number, target?: { min: number } | { max: number }): void {
  const met = target && ("min" in target ? ratio >= target.min : ratio <= target.max);
  const verdict = target
    ? `, target ${"min" in target ? `≥ ${target.min}` : `≤ ${target.max}`}: ${met ? "met" : "MISSED"}`
    : "";
  console.log(`${name}: ${figures}; ratio ${Number(ratio.toPrecision(3))}${verdict}`);
}

export async function wallSeconds(work: () => unknown): Promise<number> {
  const start = wallClock();
  await work();
  return wallClock() - start;
}

export function cpuSecondsOf(work: () => unknown): number {
  const before = cpuClock();
  work();
  return cpuClock() - before;
}

/** Gives each contender's median of three rounds. They take turns, since the machine's speed drifts, and a first round warms them. */
export async function inTurns<T>(
  contenders: T[],
  measure: (contender: T) => number | Promise<number>,
): Promise<number[]> {
  const times = contenders.map((): number[] => []);
  for (let round = 0; round <= 3; round++) {
    for (const [index, contender] of contenders.entries()) times[index].push(await measure(contender));
  }
  return times.map((rounds) => median(rounds.slice(1)));
}

import { hasBaselineCheckout, NO_SLOWER } from "./checkout.js";
import { drive, requestRate } from "./load.js";
import { fresh, median, micro, PAPER, report } from "./measure.js";
import { call, withProcesses } from "./processes.js";

const ROUNDS = 5;
/** Discarded: they let the compiler finish and the cache fill, as in a service that has been running. */
const WARM_UP_ROUNDS = 4;
const BATCH_SIZE = 1000;
const PATH = "/v1/waveforms?format=binary";

async function waveformRates(service: number, bare: number): Promise<void> {
  const window = { start_time: -0.01, duration: 1 };
  const same = JSON.stringify({ ...PAPER, ...window });
  const rates: Record<string, number[]> = { bare: [], hit: [], miss: [] };
  for (let round = 0; round < WARM_UP_ROUNDS + ROUNDS; round++) {
    rates.bare.push(await requestRate(bare, PATH, () => same, / 200 /));
    await call(service, PATH, JSON.parse(same)).then((answer) => answer.arrayBuffer());
    rates.hit.push(await requestRate(service, PATH, () => same, /x-cache: hit/));
    rates.miss.push(await requestRate(service, PATH, () => JSON.stringify(fresh(window)), /x-cache: miss/));
  }
  for (const [name, min] of Object.entries({ hit: 0.7, miss: 0.5 })) {
    const [ours, theirs] = [rates[name], rates.bare].map((all) => median(all.slice(WARM_UP_ROUNDS)));
    report(`Cache ${name}`, `${Math.round(ours)}/s against a bare route's ${Math.round(theirs)}/s`, ours / theirs, {
      min,
    });
  }
}

async function batchRate(port: number): Promise<void> {
  const spectrum = (): object => fresh({ delta_f: 1, f_max: 4096 });
  const [single, batched]: number[][] = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    single.push(
      await requestRate(
        port,
        "/v1/waveforms/frequency?format=binary",
        () => JSON.stringify(spectrum()),
        /x-cache: miss/,
      ),
    );
    const body = { requests: Array.from({ length: BATCH_SIZE }, spectrum) };
    const start = performance.now();
    const answer = await call(port, "/v1/waveforms/batch?format=binary", body);
    let bytes = 0;
    for await (const chunk of answer.body ?? []) bytes += chunk.length;
    if (bytes < BATCH_SIZE * 4097 * 32) throw new Error("The batch came back short.");
    batched.push((1000 * BATCH_SIZE) / (performance.now() - start));
  }
  const figures = `${Math.round(median(batched))}/s in one batch against ${Math.round(median(single))}/s singly on 8 connections`;
  report("Spectra of 4097 points", figures, median(batched) / median(single));
}

export const overHttp = (): Promise<void> =>
  withProcesses(async ({ serve, bare }) => {
    const service = await serve();
    await waveformRates(service, await bare());
    await batchRate(service);
  });

const SPECTRA_A_ROUND = 1500;

/** As a sampler asks: one spectrum after another on one connection, and never the same one twice. */
export async function spectrumOverHttp(): Promise<void> {
  if (!hasBaselineCheckout("Spectrum over HTTP")) return;
  await withProcesses(async ({ serve, serveBaseline, cpuSeconds }) => {
    const ports = [await serve(), await serveBaseline()];
    for (const max_passages of [1, 4]) {
      const body = (): string => JSON.stringify(fresh({ max_passages, delta_f: 0.25, f_max: 4096 }));
      const rounds: number[][] = [[], []];
      for (let round = 0; round < WARM_UP_ROUNDS + ROUNDS; round++) {
        for (const [side, port] of ports.entries()) {
          const before = cpuSeconds(port);
          let left = SPECTRA_A_ROUND;
          await drive(port, "/v1/waveforms/frequency?format=binary", body, /x-cache: miss/, () => --left > 0);
          rounds[side].push((cpuSeconds(port) - before) / SPECTRA_A_ROUND);
        }
      }
      const [ours, theirs] = rounds.map((seconds) => median(seconds.slice(WARM_UP_ROUNDS)));
      const figures = `${micro(ours)} of the server's CPU against the baseline checkout's ${micro(theirs)}`;
      report(`Spectrum of 16,385 bins, max_passages ${max_passages}`, figures, theirs / ours, NO_SLOWER);
    }
  });
}

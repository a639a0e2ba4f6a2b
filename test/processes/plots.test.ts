import { existsSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { PAPER } from "../support/app.js";
import { GRIDS, square } from "../support/grids.js";
import { useProcesses } from "../support/processes.js";

const { serve } = useProcesses();
/** Memory is read from Linux's /proc. */
const withMemory = test.skipIf(!existsSync("/proc/self/status"));

const megabytes = ({ pid }, field) =>
  Number(new RegExp(`${field}:\\s*(\\d+)`).exec(readFileSync(`/proc/${pid}/status`, "utf8"))[1]) / 1024;

async function pngSize(response) {
  const bytes = Buffer.from(await response.arrayBuffer());
  expect(bytes.toString("latin1", 1, 4), bytes.toString("utf8", 0, 300)).toBe("PNG");
  return [bytes.readUInt32BE(16), bytes.readUInt32BE(20)];
}

test("signals that are far off the scale, empty or a single point are drawn", async () => {
  const api = await serve();
  const grid = { delta_f: 4, f_max: 4096 };
  for (const [path, fields] of [
    ["waveforms/frequency?", { ...grid, semi_latus_rectum: 100 }],
    ["waveforms/frequency?", { ...grid, semi_latus_rectum: 1e4, distance: 1e6 }],
    ["waveforms/frequency?", { ...grid, distance: 1e-9, inclination: Math.PI / 2 }],
    ["waveforms/frequency?", { frequencies: [1e-300, 1e-9] }],
    ["waveforms/frequency?", { frequencies: [1865, 1865.0000000000002] }],
    ["waveforms?compare=numerical&", { start_time: 100, duration: 0.01 }],
    ["waveforms?compare=resummed&", { start_time: -1, duration: 0.01 }],
    ["waveforms?", { start_time: 1e6, duration: 1e-7, sample_rate: 1e7 }],
  ]) {
    const [width] = await pngSize(await api.call(`/v1/${path}format=png&width=300`, { body: { ...PAPER, ...fields } }));
    expect(width).toBe(900);
  }
});

withMemory("memory stays flat over many distinct PNGs", { timeout: 180_000 }, async () => {
  const api = await serve({ POOL_THREADS: "1" });
  const sizes = [];
  for (let distance = 1; distance <= 80; distance++) {
    await pngSize(await api.call("/v1/waveforms?format=png", { body: { ...PAPER, duration: 0.01, distance } }));
    sizes.push(megabytes(api, "VmRSS"));
  }
  // One picture's dots take 12 MB, so keeping them would add 600 MB.
  expect(Math.max(...sizes.slice(60)) - Math.max(...sizes.slice(10, 30))).toBeLessThan(100);
});

withMemory("the tallest plot takes far less memory than its 580 MB of dots", { timeout: 180_000 }, async () => {
  const api = await serve();
  const stars = Array.from({ length: 24 }, (_, j) => ({ mass: 1.4, tidal_deformability: 300 + 10 * j }));
  const body = square(2, { stars, noise_curves: [{ name: "aLIGO" }, { name: "ET-D" }] });
  const { id } = await api.json(GRIDS, { body });
  expect((await api.json(`${GRIDS}/${id}?wait=120`)).status).toBe("completed");
  await (await api.call(`${GRIDS}/${id}/result?format=svg`)).text();
  const before = megabytes(api, "VmRSS");
  let peak = before;
  const watch = setInterval(() => (peak = Math.max(peak, megabytes(api, "VmRSS"))), 20);
  const [width, height] = await api
    .call(`${GRIDS}/${id}/result?format=png&width=1600`)
    .then(pngSize)
    .finally(() => clearInterval(watch));
  expect([width, height > 30_000]).toEqual([4800, true]);
  expect(peak - before).toBeLessThan(300);
});

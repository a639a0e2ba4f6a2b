import { gzipSync } from "node:zlib";
import { beforeAll, describe, expect, test } from "vitest";
import { CEILINGS, MAX_ROWS } from "../../src/common/limits.js";
import { expectProblem, PAPER, useApp } from "../support/app.js";
import { GRIDS, square } from "../support/grids.js";
import { useProcesses } from "../support/processes.js";

const HEAP_MEGABYTES = 512;
const RESIDENT_MEGABYTES = 2500;
const RATE = 16384;
/** An SNR or a match takes only the samples that its signal needs. This star needs them all, for the longest window. */
const LONG_RINGING = { mass: 1.3, frequency: 7000, damping_time: 1000 };
const KEPLER = { ...PAPER, radiation_reaction: false };

describe(`each limit at and past its value, in heaps of ${HEAP_MEGABYTES} MB`, { timeout: 180_000 }, () => {
  const { serve } = useProcesses();
  let api;
  beforeAll(async () => {
    const threads = { POOL_THREADS: "1", WORKER_THREADS: "1" };
    api = await serve({ NODE_OPTIONS: `--max-old-space-size=${HEAP_MEGABYTES}`, ...threads });
  });

  async function send(path, body, headers = {}) {
    const init = { method: "POST", headers: { "content-type": "application/json", ...headers } };
    const response = await fetch(api.url + path, {
      ...init,
      body: Buffer.isBuffer(body) ? body : JSON.stringify(body),
    });
    if (!response.ok) return [response.status, (await response.json()).code];
    await response.body.pipeTo(new WritableStream());
    return response.status;
  }

  const padded = (bytes) => Buffer.from(JSON.stringify(PAPER).padEnd(bytes));
  const paddedTable = (bytes) => Buffer.from("10 1e-23\n99 1e-23\n".padEnd(bytes, `#${" ".repeat(998)}\n`));
  const rows = (count) => Buffer.from(Array.from({ length: count }, (_, j) => `${j + 1} 1e-23\n`).join(""));
  const window = (samples) => ({ ...PAPER, start_time: 0, duration: samples / RATE });
  const list = (count, item) => Array(count).fill(item);
  const { MAX_BODY_BYTES, MAX_SAMPLES, MAX_PASSAGES, MAX_BATCH_REQUESTS, MAX_CELL_SAMPLES } = CEILINGS;
  const PARSE = "/v1/noise-curves/parse?kind=asd";
  const SKY = { ra: 1, dec: 1, gps_time: 1e9 };

  test.each([
    ["a body", "/v1/passages", padded, MAX_BODY_BYTES, 413, "body_too_large"],
    [
      "a zipped body",
      "/v1/passages",
      (n) => gzipSync(padded(n)),
      MAX_BODY_BYTES,
      413,
      "body_too_large",
      { "content-encoding": "gzip" },
    ],
    ["a zipped file", PARSE, (n) => gzipSync(paddedTable(n)), MAX_BODY_BYTES, 413, "body_too_large"],
    ["lines", PARSE, (n) => Buffer.from(`10 1e-23\n99 1e-23${"\n".repeat(n - 2)}`), 3 * MAX_ROWS, 422, "bad_table"],
    ["rows", PARSE, rows, MAX_ROWS, 422, "bad_table"],
    ...["binary", "json", "txt", "hdf5", "png"].map((format) => [
      `samples as ${format}`,
      `/v1/waveforms?format=${format}`,
      window,
      MAX_SAMPLES,
      422,
      "too_many_samples",
    ]),
    [
      "samples of four detectors",
      "/v1/strains?format=npy",
      (n) => ({ ...window(n), ...SKY, detectors: ["H1", "L1", "V1", "K1"] }),
      MAX_SAMPLES / 2,
      422,
      "too_many_samples",
    ],
    [
      "samples of an SNR",
      "/v1/snr",
      (n) => ({ ...window(n), star: LONG_RINGING, detectors: ["E1"] }),
      MAX_SAMPLES,
      422,
      "too_many_samples",
    ],
    ["samples of modes", "/v1/modes", window, 2 ** 20, 422, "too_many_samples"],
    [
      "samples of a match",
      "/v1/matches",
      (n) => ({
        a: { waveform: { ...window(n), star: LONG_RINGING } },
        b: { waveform: window(99) },
        noise_curve: { name: "ET-D" },
      }),
      MAX_CELL_SAMPLES,
      422,
      "too_many_samples",
    ],
    [
      "frequencies",
      "/v1/waveforms/frequency?format=binary",
      (n) => ({ ...PAPER, delta_f: 1, f_max: n - 1 }),
      MAX_SAMPLES,
      422,
      "too_many_samples",
    ],
    [
      "listed frequencies",
      "/v1/waveforms/frequency",
      (n) => ({ ...PAPER, frequencies: list(n, 1865) }),
      MAX_ROWS,
      422,
      "out_of_range",
    ],
    [
      "spectrum terms",
      "/v1/waveforms/frequency?format=binary",
      (n) => ({ ...KEPLER, max_passages: n, delta_f: 1, f_max: 99_999 }),
      2000,
      422,
      "too_many_terms",
    ],
    [
      "passages",
      "/v1/waveforms?format=binary",
      (n) => ({ ...KEPLER, max_passages: n, duration: 1 }),
      MAX_PASSAGES,
      422,
      "out_of_range",
    ],
    [
      "Hansen indices",
      "/v1/hansen",
      (n) => ({ eccentricity: 0.9, m: 2, k: list(n, { re: 200, im: 1 }) }),
      10_000,
      422,
      "out_of_range",
    ],
    [
      "a batch",
      "/v1/waveforms/batch?format=binary",
      (n) => ({ requests: list(n, window(16)) }),
      MAX_BATCH_REQUESTS,
      422,
      "out_of_range",
    ],
  ])("%s", async (_, path, make, limit, status, code, headers) => {
    expect(await send(path, make(limit), headers)).toBe(200);
    expect(await send(path, make(limit + 1), headers)).toEqual([status, code]);
  });

  test("harmonics: the eccentricity that the refusal names works", async () => {
    const body = { ...PAPER, model: "harmonic", duration: 0.1 };
    const { detail } = await api.json("/v1/waveforms", { body: { ...body, eccentricity: 0.9999 } });
    const eccentricity = Number(detail.match(/0\.99\d+/g).at(-1));
    expect(await send("/v1/waveforms", { ...body, eccentricity })).toBe(200);
    expect(await send("/v1/waveforms", { ...body, eccentricity: eccentricity + 1e-4 })).toEqual([
      422,
      "too_many_harmonics",
    ]);
  });

  async function finished(body) {
    const { id } = await api.json(GRIDS, { body });
    expect((await api.json(`${GRIDS}/${id}?wait=170`)).status).toBe("completed");
    return `${GRIDS}/${id}/result`;
  }

  test("a cell's length", async () => {
    const orbit = { ...PAPER, eccentricity: 0.99, semi_latus_rectum: 30, reference: "apocenter", max_passages: 2 };
    const { passages } = await api.json("/v1/passages", { body: orbit });
    const seconds = 0.9 * passages[1].time - 300 * 11.273 * 4.925490947641267e-6;
    const cell = (samples) =>
      square(1, {
        eccentricity: { values: [0.99] },
        semi_latus_rectum: { values: [30] },
        sample_rate: (samples - 0.5) / seconds,
      });
    expect((await api.json(await finished(cell(MAX_CELL_SAMPLES)))).panels[0].mismatch[0][0]).toBeLessThan(1);
    expect((await api.json(await finished(cell(MAX_CELL_SAMPLES + 1)))).skipped[0].code).toBe("cell_too_long");
  });

  test("grid cells, through to the largest result", async () => {
    // Cells with no answer are quick, and make the longest JSON.
    const unstable = (count) => square(1000, { semi_latus_rectum: { start: 1, stop: 2, count } });
    expect(await send(GRIDS, unstable(1001))).toEqual([422, "too_many_cells"]);
    const response = await api.call(await finished(unstable(1000)));
    expect([response.status, (await response.arrayBuffer()).byteLength > 1e8]).toEqual([200, true]);
  });

  test(`the process has stayed within ${RESIDENT_MEGABYTES} MB`, async () => {
    const peak = /^fmode_peak_resident_memory_bytes (\d+)/m.exec(await (await api.call("/metrics")).text())[1];
    expect(peak / 2 ** 20).toBeLessThan(RESIDENT_MEGABYTES);
  });
});

describe("limits that an operator has lowered", () => {
  const { post } = useApp({
    MAX_SAMPLES: "1000",
    MAX_PASSAGES: "2",
    MAX_BATCH_REQUESTS: "1",
    MAX_BODY_BYTES: "2000",
    MAX_HARMONICS: "100",
    MAX_GRID_CELLS: "8",
  });

  test.each([
    ["/v1/waveforms", PAPER, 422, "too_many_samples", "duration", "limit is 1000"],
    [
      "/v1/strains",
      { ...PAPER, detectors: ["H1"], ra: 0, dec: 0, gps_time: 0 },
      422,
      "too_many_samples",
      "duration",
      "limit is 1000",
    ],
    [
      "/v1/waveforms",
      { ...PAPER, model: "harmonic", duration: 0.01 },
      422,
      "too_many_harmonics",
      "eccentricity",
      "100 harmonics",
    ],
    ["/v1/passages", { ...PAPER, max_passages: 3 }, 422, "out_of_range", "max_passages", "at most 2"],
    ["/v1/waveforms/batch", { requests: [PAPER, PAPER] }, 422, "out_of_range", "requests", "to 1 items"],
    ["/v1/waveforms/frequency", { ...PAPER, frequencies: Array(1000).fill(1) }, 413, "body_too_large", "body", "2000"],
    [GRIDS, square(3), 422, "too_many_cells", "eccentricity", "limit is 8"],
  ])("%s (%#)", async (url, body, ...problem) => {
    expectProblem(await post(url, body), ...problem);
  });
});

import fc from "fast-check";
import h5wasm from "h5wasm";
import { parseHTML } from "linkedom";
import { expect, test } from "vitest";
import * as library from "../../src/index.js";
import { envelope } from "../../src/plots/envelope.js";
import { drawGrid } from "../../src/plots/grids.js";
import { expectProblem, PAPER, useApp } from "../support/app.js";
import { directly, square } from "../support/grids.js";

const { post, ok } = useApp();
const SHORT = { ...PAPER, inclination: 1, start_time: -0.001, duration: 0.01 };
const doubles = (bytes) => [...new Float64Array(new Uint8Array(bytes).buffer)];

test("npy, txt and hdf5 hold the very doubles of the JSON, and so does the library", async () => {
  const { plus, cross, epoch, delta_t } = await ok("/v1/waveforms", SHORT);
  const rows = plus.flatMap((value, j) => [epoch + j * delta_t, value, cross[j]]);
  const npy = (await post("/v1/waveforms", SHORT, { accept: "application/x-npy" })).rawPayload;
  expect([npy.toString("latin1", 0, 128).includes("(164, 3)"), doubles(npy.subarray(128))]).toEqual([true, rows]);
  const txt = (await post("/v1/waveforms?format=txt", SHORT)).body;
  expect(
    txt
      .replace(/^#.*\n/gm, "")
      .trim()
      .split(/\s/)
      .map(Number),
  ).toEqual(rows);

  const { FS } = await h5wasm.ready;
  FS.writeFile("read.hdf", (await post("/v1/waveforms?format=hdf5", SHORT)).rawPayload);
  const dataset = new h5wasm.File("read.hdf", "r").get("cross");
  expect([[...dataset.value], dataset.attrs.x0.value]).toEqual([cross, epoch]);
  expect([...library.waveform(SHORT).plus]).toEqual(plus);
});

test.each([
  ["gwpy", "x0"],
  ["pycbc", "start_time"],
])("a strain in HDF5 for %s starts at its GPS time", async (layout, attribute) => {
  const request = { ...SHORT, detectors: ["H1"], ra: 1.7, dec: 0.4, gps_time: 1.4e9, start_time: -0.25 };
  const { FS } = await h5wasm.ready;
  FS.writeFile(layout, (await post(`/v1/strains?format=hdf5&layout=${layout}`, request)).rawPayload);
  expect(new h5wasm.File(layout, "r").get("H1").attrs[attribute].value).toBe(1399999999.75);
});

test("changing a coefficient that the library gave does not change the next", () => {
  const request = { eccentricity: 0.9, m: 2, k: [{ re: 248, im: 0.1 }] };
  const [first] = library.hansen(request);
  const kept = { ...first };
  first.re = 0;
  expect(library.hansen(request)).toEqual([kept]);
});

test("the library refuses what the service refuses", () => {
  expect(() => library.waveform({ ...PAPER, distance: NaN })).toThrow(
    expect.objectContaining({ name: "InputError", field: "distance" }),
  );
  expect(() => library.snr({ ...PAPER, detectors: ["G1"] })).toThrow(library.InputError);
  expect(library.waveform({ ...SHORT, star: library.star({ preset: "SLy4" }) }).plus).toEqual(
    library.waveform(SHORT).plus,
  );
});

test("an option of another format is refused, and a client that accepts many types gets JSON", async () => {
  expectProblem(
    await post("/v1/waveforms?format=npy&layout=pycbc", SHORT),
    422,
    "incompatible_options",
    "layout",
    "hdf5",
  );
  const response = await post("/v1/waveforms", SHORT, { accept: "application/json, text/plain, */*" });
  expect(response.headers["content-type"]).toContain("json");
});

test("an envelope keeps the highest and lowest point of every column", () => {
  const property = fc.property(
    fc.array(fc.integer(), { minLength: 1, maxLength: 200 }),
    fc.integer({ min: 1, max: 30 }),
    (y, width) => {
      const points = envelope(
        (j) => j,
        y,
        (x) => Math.floor(x / width),
      );
      for (let from = 0; from < y.length; from += width) {
        const [all, kept] = [
          y.slice(from, from + width),
          points.filter(([x]) => x >= from && x < from + width).map(([, value]) => value),
        ];
        expect([Math.min(...kept), Math.max(...kept), kept.length <= 2]).toEqual([
          Math.min(...all),
          Math.max(...all),
          true,
        ]);
      }
    },
  );
  fc.assert(property, { seed: 8 });
});

test("a long waveform's plot is small, and its axes have units", async () => {
  const { body } = await post("/v1/waveforms?format=svg", { ...PAPER, duration: 60 });
  expect(body.length).toBeLessThan(200_000);
  for (const label of ["Strain h₊ / 10⁻²³", "Time from the first pericenter (s)"]) expect(body).toContain(label);
});

test("a heat map puts each value at its own e and p, on one scale, and a label stays text", () => {
  const label = "<script>&</script>";
  const result = directly(
    square(2, {
      eccentricity: { values: [0.9, 0.8] },
      noise_curves: [{ name: "aLIGO" }, { label, frequency: [1, 9000], asd: [1e-23, 1e-23] }],
    }),
  );
  result.panels[0].mismatch = [
    [1e-2, 1e-8],
    [1e-8, 1e-8],
  ];
  result.panels[1].mismatch = [
    [1e-8, 1e-8],
    [1e-8, 1e-8],
  ];
  const { document } = parseHTML(drawGrid(result, 2, {}));
  expect([document.querySelector("script"), document.documentElement.textContent.includes(label)]).toEqual([
    null,
    true,
  ]);
  const [first, second] = [...document.querySelectorAll("g[shape-rendering]")].map((map) => [
    ...map.querySelectorAll("path"),
  ]);
  expect([first, second].map((paths) => paths.map((path) => path.getAttribute("fill")))).toEqual([
    ["#440154", "#fde725"],
    ["#440154"],
  ]);
  // The bright cell has the higher e and the lower p: it fills the bottom right corner of a panel of 360 × 240.
  expect(first[1].getAttribute("d")).toBe("M198.00,198.00H340.00V112.00H198.00Z");
});

test("/file gives the same bytes as its route, and calls them only bytes", async () => {
  for (const [format, query] of [
    ["binary", ""],
    ["npy", "?format=npy"],
  ]) {
    const [typed, file] = [
      await post(`/v1/waveforms?format=${format}`, SHORT),
      await post(`/v1/waveforms/file${query}`, SHORT),
    ];
    expect(file.rawPayload.equals(typed.rawPayload)).toBe(true);
    expect(file.headers).toMatchObject({ "content-type": "application/octet-stream", "x-epoch": "-0.001" });
  }
});

test("a file's headers and a batch's line hold each warning's whole message", async () => {
  const request = { ...SHORT, timing: "fit", max_passages: 3, inclination: 45 };
  const messages = (await ok("/v1/waveforms", request)).warnings.map(({ message }) => message);
  expect(messages.join()).toContain("η");
  const { headers } = await post("/v1/waveforms?format=npy", request);
  expect(JSON.parse(decodeURIComponent(headers["x-warning-messages"]))).toEqual(messages);
  const { body } = await post("/v1/waveforms/batch?format=binary", { requests: [request] });
  expect(JSON.parse(body.split("\n")[0]).warning_messages).toEqual(messages);
});

test("an HDF5 spectrum that its reader would put on the wrong axis is refused", async () => {
  const url = "/v1/waveforms/frequency?format=hdf5";
  expectProblem(await post(url, { ...PAPER, frequencies: [1865] }), 422, "incompatible_options", "frequencies", "npy");
  const grid = { ...PAPER, f_min: 1800, delta_f: 1, f_max: 1900 };
  expectProblem(await post(`${url}&layout=pycbc`, grid), 422, "incompatible_options", "f_min", "gwpy");
  expect((await post(url, grid)).headers).toMatchObject({ "x-f-min": "1800", "x-delta-f": "1" });
});

import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, openSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import * as library from "../../src/index.js";
import { PAPER, useApp } from "../support/app.js";
import { directly, square } from "../support/grids.js";
import { scratchFolder } from "../support/processes.js";

const { post } = useApp();
const cwd = scratchFolder()();
mkdirSync(join(cwd, "folder.npy"));
const SHORT = { ...PAPER, start_time: -0.001, duration: 0.01 };
const SKY = { ra: 1.7, dec: 0.4, gps_time: 1.4e9, detectors: ["H1", "L1"] };

function run(line, request, stdout = "pipe") {
  const input = Buffer.isBuffer(request) ? request : JSON.stringify(request);
  return spawnSync(process.execPath, [resolve("dist/bundle/main.js"), ...line.split(" ")], {
    cwd,
    input,
    stdio: ["pipe", stdout, "pipe"],
    encoding: "utf8",
  });
}

test.each([
  ["waveform - -o h.npy", "/v1/waveforms?format=npy", SHORT],
  [
    "waveform - --compare numerical --width 400 -o h.svg",
    "/v1/waveforms?format=svg&compare=numerical&width=400",
    SHORT,
  ],
  ["spectrum - -o f.txt", "/v1/waveforms/frequency?format=txt", { ...PAPER, f_min: 1800, delta_f: 0.25, f_max: 1900 }],
  ["strain - -o s.bin", "/v1/strains?format=binary", { ...SHORT, ...SKY, duration: 0.05 }],
  ["snr - -o snr.json", "/v1/snr", { ...PAPER, ...SKY }],
])("%s writes what %s answers", async (line, url, request) => {
  const { status, stderr } = run(line, request);
  expect(status, stderr).toBe(0);
  expect(readFileSync(join(cwd, line.split(" ").at(-1))).equals((await post(url, request)).rawPayload)).toBe(true);
});

test("flags override a file's fields, or stand for it, and warnings go to standard error", () => {
  writeFileSync(join(cwd, "request.json"), Buffer.from(`\ufeff${JSON.stringify(SHORT)}`, "utf16le"));
  const flags =
    "--semi-latus-rectum=20 --start_time -0.002 --companion.mass 7 --components mode,orbit --radiation-reaction false";
  const changes = { semi_latus_rectum: 20, start_time: -0.002, companion: { mass: 7 }, components: ["mode", "orbit"] };
  const { stdout, stderr } = run(`waveform request.json ${flags}`);
  expect(JSON.parse(stdout).plus).toEqual([
    ...library.waveform({ ...SHORT, ...changes, radiation_reaction: false }).plus,
  ]);
  expect(stderr).toContain("Warning, outside_validated_range: The model was validated");

  const source = '--star {"preset":"SLy4"} --companion.mass 10 --eccentricity 0.9 --semi-latus-rectum 10';
  const { parameters } = JSON.parse(run(`spectrum --stop-at-plunge ${source} --frequencies -1865,1865`).stdout);
  expect(parameters).toMatchObject({ stop_at_plunge: true, frequencies: [-1865, 1865], star: { mass: 1.273 } });

  const spinning = "--model relativistic --companion.spin 0.5 --pericenter-distance 7";
  const snr = JSON.parse(run(`snr request.json ${spinning} --detectors CE --detectors H1`).stdout);
  const fields = { model: "relativistic", companion: { mass: 10, spin: 0.5 }, detectors: ["CE", "H1"] };
  expect(snr).toEqual(library.snr({ ...SHORT, ...fields, semi_latus_rectum: undefined, pericenter_distance: 7 }));
});

test("a request in a legacy code page is refused by its encoding, and keeps its label in Unicode", () => {
  const noise_curves = [{ label: "Réponse à 2 kHz", frequency: [100, 4000], asd: [4e-24, 2e-23] }];
  const text = JSON.stringify({ ...PAPER, detectors: ["H1"], noise_curves });
  const { status, stderr } = run("snr -", Buffer.from(text, "latin1"));
  expect([status, stderr]).toEqual([2, expect.stringMatching(/Windows-1252.*UTF-8/)]);
  expect(JSON.parse(run("snr -", Buffer.from(text, "utf16le")).stdout).detectors[0].noise_curve).toBe(
    "Réponse à 2 kHz",
  );
});

test.skipIf(!existsSync("/dev/full")).each(["snr - --detectors H1", "--version"])(
  "%s fails if its output cannot be written",
  (line) => {
    const { status, stderr } = run(line, PAPER, openSync("/dev/full", "w"));
    expect([status, stderr]).toEqual([1, expect.stringContaining("ENOSPC")]);
  },
);

test("a grid draws its progress, and has the numbers of the library", () => {
  const { status, stderr } = run("grid - -o grid.json", square(60));
  expect([status, stderr]).toEqual([0, expect.stringMatching(/\[\.+\] 0\/3600 cells.*\[#+\] 3600\/3600 cells\n/s)]);
  expect(JSON.parse(readFileSync(join(cwd, "grid.json"), "utf8"))).toEqual(directly(square(60)));
});

test("a plot of too many panels is refused before any work", () => {
  const { status, stderr } = run("grid - -o grid.svg", { ...square(2), stars: Array(49).fill({ preset: "SLy4" }) });
  expect([status, stderr]).toEqual([2, expect.stringMatching(/^too_many_panels/)]);
});

test("a survey of a population's file draws its progress, and has the numbers of the library", () => {
  writeFileSync(join(cwd, "sources.csv"), ";companion mass;distance\r\n0;5;0,5\r\n1;12,5;40\r\n");
  const { status, stdout, stderr } = run("survey - --points sources.csv --detectors CE --source.inclination 1", PAPER);
  expect([status, stderr]).toEqual([0, expect.stringMatching(/\[#+\] 2\/2 points\n/)]);
  const snrOf = (mass, distance) =>
    library.snr({ ...PAPER, companion: { mass }, distance, inclination: 1, detectors: ["CE"] }).network_snr;
  expect(JSON.parse(stdout).columns.network_snr).toEqual([snrOf(5, 0.5), snrOf(12.5, 40)]);
});

test.each([
  ["distance\n# first\n1\n-2\n", "bad.csv", "out_of_range at points: wrong.csv: Line 4 has distance = -2"],
  ["distance\n1\nnan\n", "bad.csv", "wrong.csv: Line 3 has distance = NaN"],
  ["distance,mass\n1,2\n", "bad.csv", 'unknown_field at points: wrong.csv: Line 1, column 2: there is no field "mass"'],
  ["distance\n1\n", "bad.png", "A plot needs one or two axes"],
])("a survey of %j to %s is refused before any work", (population, file, message) => {
  writeFileSync(join(cwd, "wrong.csv"), population);
  const { status, stderr } = run(`survey - --points wrong.csv --detectors H1 -o ${file}`, PAPER);
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
  expect(stderr).not.toContain("0/");
});

test.each([
  ["waveform - -o bad.csv", "invalid_value at -o", ".npy"],
  ["waveform - -o missing/bad.npy", "invalid_value at -o", "missing"],
  ["waveform - --ecentricity 0.9 -o bad.npy", "unknown_field at ecentricity", "--help"],
  ["waveform - --semi-latus-rectum 5 -o bad.npy", "unstable_orbit at semi_latus_rectum", "7.8"],
  ["waveform - --distance far -o bad.npy", "invalid_type at distance", "number"],
  ["waveform - -o folder.npy", "invalid_value at -o", "is a folder"],
  ["waveform - --layout pycbc -o bad.npy", "incompatible_options at layout", "hdf5"],
  ["waveform - -o bad.npy --distance", "missing_field at distance", "needs a value"],
  ["waveform - bad.npy", "invalid_value at REQUEST", "-o"],
  ["waveform absent.json -o bad.npy", "malformed_request at REQUEST", "absent.json"],
])("%s is refused, and writes nothing", (line, ...parts) => {
  const { status, stderr } = run(line, SHORT);
  expect([status, existsSync(join(cwd, "bad.npy"))]).toEqual([2, false]);
  for (const part of parts) expect(stderr).toContain(part);
});

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { BUILT_IN_CURVES } from "../../src/noise/catalogue.js";
import { psdAt } from "../../src/noise/curve.js";
import { loadCatalogue } from "../../src/service/noise-folder.js";
import { expectProblem, off, useApp } from "../support/app.js";
import { scratchFolder } from "../support/processes.js";
import { PUBLIC_DATA, publicFile, PUBLISHED_CURVES } from "../support/public-data.js";
import { tableFixture } from "../support/tables.js";

const folder = scratchFolder();
const { post, get, ok } = useApp(() => {
  const NOISE_DIR = folder();
  writeFileSync(join(NOISE_DIR, "NEMO.psd.3.txt.gz"), gzipSync("10 1 4e-46\n5000 1 1.6e-45\n"));
  writeFileSync(join(NOISE_DIR, "O5_asd.txt"), "10 1e-23\n5000 2e-23\n");
  return { NOISE_DIR };
});
const PARSE = "/v1/noise-curves/parse";
const parse = (file, query = "kind=asd") =>
  post(`${PARSE}?${query}`, Buffer.from(file), { "content-type": "application/x-www-form-urlencoded" });

/** The narrow lines of the published tables, in hertz. */
const LINES = {
  aLIGO: [496],
  "A+": [496, 992.5],
  AdV: [438, 858, 1241],
  KAGRA: [31.2, 175.8, 411, 733, 1151],
  "ET-D": [21.2, 420],
  "ET-D-HF": [420],
  "CE-40km": [187, 374],
  "CE-20km-PM": [],
  NEMO: [20.4, 275, 550, 832, 1096, 1380, 1660, 2188, 2754, 3020],
};

describe.skipIf(!PUBLIC_DATA)("published tables", () => {
  test.each(Object.entries(PUBLISHED_CURVES))(
    "the fit of %s is within 2%% from 20 Hz up",
    async (name, [file, query]) => {
      const { frequency, asd } = await ok(`${PARSE}?${new URLSearchParams(query)}`, publicFile(file));
      const reach = name === "NEMO" ? 0.05 : 0.02;
      const rows = [...frequency.keys()].filter(
        (j) => frequency[j] >= 20 && LINES[name].every((line) => off(frequency[j], line) > reach),
      );
      const errors = rows.map((j) => off(Math.sqrt(psdAt(BUILT_IN_CURVES.get(name), frequency[j])), asd[j]));
      expect(rows.length).toBeGreaterThan(200);
      expect(Math.max(...errors)).toBeLessThan(0.02);
    },
  );

  test.each([
    ["O2_ASD.dat", "", 912, 1000],
    ["Virgo10.dat", "&column=Total", 1000, 1e4],
    ["LIGO_SRD_strain_4k_Marc.txt", "", 97, 9412.34],
    ["AdLIGODesign.csv", "", 3504, 10008.212],
    ["GW150914_H1_ASD.txt", "", 8032, 1023.875],
  ])("%s is read as it was found", async (file, query, rows, last) => {
    const { frequency } = await ok(`${PARSE}?kind=asd${query}`, publicFile(`noise-as-found/${file}`));
    expect(frequency).toHaveLength(rows);
    expect(off(frequency.at(-1), last)).toBeLessThan(1e-9);
  });
});

const ROWS = "10.5 1.5e-22\n100 4e-24\n4000 2.5e-23\n";
const CURVE = { frequency: [10.5, 100, 4000], asd: [1.5e-22, 4e-24, 2.5e-23] };

test.each([
  ["comments and blank lines", `# a\n% b\n\n${ROWS.replace("\n", " # c\n\n")}`],
  ["a title and a header", `Design curve 2018, v5\nFrequency (Hz) ASD (1/rtHz)\n${ROWS}`],
  ["quoted CSV with CRLF", `"f","asd"\r\n${ROWS.replace(/(\S+) (\S+)\n/g, '"$1","$2",\r\n')},\r\n`],
  ["tabs and bare CR", ROWS.replaceAll(" ", "\t").replaceAll("\n", "\r")],
  ["semicolons and decimal commas", `sep=;\nf;asd\n${ROWS.replaceAll(" ", ";").replaceAll(".", ",")}`],
  ["blanks and decimal commas", ROWS.replaceAll(".", ",")],
  ["Fortran exponents", ROWS.replaceAll("e", "D")],
  ["a byte-order mark", `\ufeff${ROWS}`],
  ["UTF-16", Buffer.from(`\ufeff${ROWS}`, "utf16le")],
  ["Latin-1", Buffer.from(`# Fréquence\n${ROWS}`, "latin1")],
  ["gzip", gzipSync(ROWS)],
  ["rows with no data at the ends", `0 1e-10\n1 inf\n2 nan\n${ROWS}5000 0\n`],
  ["columns of text", ROWS.replaceAll("\n", " H1 design\n"), "kind=asd&column=2"],
  ["remarks, and no column named", `f,asd,remark\n${ROWS.replaceAll(" ", ",").replaceAll("\n", ",good\n")}`],
  ["a row number, and no column named", ",f,asd\n0,10.5,1.5e-22\n1,100,4e-24\n2,4000,2.5e-23\n"],
  ["falling order", ROWS.trim().split("\n").reverse().join("\n")],
  ["a row number in front", `,f,asd\n0,10.5,1.5e-22\n1,100,4e-24\n2,4000,2.5e-23`, "kind=asd&column=asd"],
  ["a commented header", `# f [Hz] LF HF\n${ROWS.replaceAll(" ", " 1e-20 ")}`, "kind=asd&column=hf"],
])("a file with %s is read", async (_, file, query) => {
  expect((await parse(file, query)).json()).toEqual(CURVE);
});

test("a PSD becomes an ASD, and rows with no data inside it a gap", async () => {
  expect((await parse("10 4e-46\n20 4e-46\n30 inf\n40 16e-46", "kind=psd")).json()).toEqual({
    frequency: [10, 20, 40],
    asd: [2e-23, 2e-23, 4e-23].map((value) => expect.closeTo(value, 36)),
    gaps: [{ f_low: 20, f_high: 40 }],
  });
});

test.each([
  ["", "bad_table", "body", "no rows"],
  [`# a\n${ROWS}5000 1e-2x\n`, "bad_table", "body", 'Line 5, column 2: "1e-2x"'],
  [`f asd\nn/a 1e-22\n${ROWS}`, "bad_table", "body", "Line 2"],
  [`${ROWS}#N/A 1e-22\n`, "bad_table", "body", "Line 4"],
  [`5 1e-2x\n${ROWS}`, "bad_table", "body", "Line 1"],
  [`${ROWS}5000\n`, "bad_table", "body", "Line 4 has 1 columns"],
  [`${ROWS}"5,000" 1e-23\n`, "bad_table", "body", "Line 4"],
  [`${ROWS}200 1e-23\n`, "bad_noise_curve", "body", "Line 4: 200 Hz"],
  [`${ROWS}5000 -23\n`, "bad_noise_curve", "body", "negative"],
  [`f(kHz) asd\n${ROWS}`, "bad_table", "body", "hertz"],
  [ROWS.replaceAll("e-2", "e-4"), "wrong_noise_kind", "kind", "as psd"],
  [ROWS.replaceAll(" ", " 1e-20 "), "column_required", "column", "1 to 3"],
  [",Hz,asd\n0,10,1e-22\n1,100,4e-24\n", "column_required", "frequency_column", "Hz, asd"],
  [gzipSync(ROWS).subarray(0, 20), "bad_table", "body", "gzip"],
  ["PK\x03\x04\0\0", "bad_table", "body", "not a text file"],
])("%j is refused with its cause", async (file, code, field, detail) => {
  expectProblem(await parse(file), 422, code, field, detail);
});

test("kind is required, and a column must exist", async () => {
  expectProblem(await parse(ROWS, ""), 400, "missing_field", "kind");
  expectProblem(await parse(ROWS, "kind=asd&column=0"), 422, "unknown_column", "column", "1 to 2");
  expectProblem(await parse(ROWS, "kind=asd&column=1"), 422, "unknown_column", "column", "is the frequency");
});

test("the list labels fits as fits, and an operator's table replaces one", async () => {
  const { noise_curves } = (await get("/v1/noise-curves")).json();
  expect(noise_curves.filter(({ kind }) => kind === "table").map(({ name }) => name)).toEqual(["NEMO", "O5"]);
  expect(off((await get("/v1/noise-curves/NEMO")).json().asd[1], 4e-23)).toBeLessThan(1e-15);
  expect((await get("/v1/noise-curves/A+")).json()).toMatchObject({ kind: "fit", f_min: 10, f_max: 5000 });
  expectProblem(await get("/v1/noise-curves/O6"), 404, "not_found", "name", "O5");
});

test("a file's name can pick a detector of a LIGO_LW file", () => {
  const tables = folder();
  writeFileSync(join(tables, "O4.psd.L1.xml.gz"), gzipSync(tableFixture("lal-text.xml")));
  expect(loadCatalogue(tables, console).get("O4").frequency).toEqual([500, 1000, 1500]);
});

test("a bad file in the folder stops the start, by name and line", () => {
  const bad = folder();
  writeFileSync(join(bad, "mine.asd.txt"), `${ROWS}oops\n`);
  expect(() => loadCatalogue(bad, console)).toThrow("mine.asd.txt: Line 4");
});

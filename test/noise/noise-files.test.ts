import { describe, expect, test } from "vitest";
import { expectProblem, PAPER, useApp } from "../support/app.js";
import { tableFixture } from "../support/tables.js";

const { post } = useApp();
const parse = (file, query) => post(`/v1/noise-curves/parse?${query}`, Buffer.from(file));
const asd = (file, query = "") => parse(file, `kind=asd${query}`);

const CURVE = { frequency: [10, 100, 1000, 2000, 5000], asd: [6.5e-22, 3.1e-24, 5.8e-24, 1.04e-23, 2.5e-23] };
const table = (header, row) => [header, ...CURVE.frequency.map((f, j) => row(f, CURVE.asd[j], j)), ""].join("\n");
const hertz = (f, value) => `${f} ${value}`;
const numbered = (f, value, j) => `${j} ${f} ${value}`;
const kilohertz = (f, value) => `${f / 1000} ${value}`;

describe("which column is the frequency", () => {
  test.each([
    ["pandas's index", tableFixture("noise-pandas-index.tsv"), "&column=3"],
    ["a named index", tableFixture("noise-index-named.csv"), "&column=asd"],
    ["R's row names", table('"f" "asd"', (f, value, j) => `"${j + 1}" ${f} ${value}`), "&column=asd"],
    ["an unnamed index and a name of two words", table("# f [Hz] strain ASD [1/rtHz]", numbered), "&column=3"],
    ["the same with no units", table("freq strain noise", numbered), "&column=3"],
    ["values first", table("asd,Freq/Hz", (f, value) => `${value},${f}`), ""],
  ])("a file with %s is read by its header", async (_, file, query) => {
    expect((await asd(file, query)).json()).toEqual(CURVE);
  });

  test("frequencies 1 Hz apart are no row numbers", async () => {
    const file = table("# f  H1 L1", (_, value, j) => `${j + 1} ${1e-23 * (j + 1)} ${value}`);
    expect((await asd(file, "&column=L1")).json()).toEqual({ ...CURVE, frequency: [1, 2, 3, 4, 5] });
  });

  test("neither row numbers nor another curve's frequencies are taken for the values", async () => {
    for (const [name, column] of [
      ["noise-index-named.csv", 1],
      ["noise-two-frequency-columns.csv", "3&frequency_column=1"],
    ]) {
      expectProblem(await asd(tableFixture(name), `&column=${column}`), 422, "unknown_column", "column", "not the asd");
    }
  });

  test("each curve has the frequencies that head its group", async () => {
    const file = tableFixture("noise-two-frequency-columns.csv");
    expect((await asd(file, "&column=V1")).json()).toEqual({ ...CURVE, frequency: [20, 200, 1500, 3000, 8000] });
    expect((await asd(file, "&column=H1")).json()).toEqual(CURVE);
  });

  test.each([
    ["row numbers", table("", (f, value, j) => `${j} ${f} ${value}`), 3, 2],
    ["row numbers of a slice", table("", (f, value, j) => `${3 * j + 7} ${f} ${value}`), 3, 2],
    ["two curves and no header", table("", (f, value) => `${2 * f} 1e-23 ${f} ${value}`), 4, 3],
    ["both frequencies first", table("f_H1 f_V1 H1 V1", (f, value) => `${2 * f} ${f} 1e-23 ${value}`), 4, 2],
  ])("with %s the user is asked, and the answer works", async (_, file, column, frequency) => {
    expectProblem(await asd(file, `&column=${column}`), 422, "column_required", "frequency_column", "from 1 to");
    expect((await asd(file, `&column=${column}&frequency_column=${frequency}`)).json()).toEqual(CURVE);
  });
});

describe("the unit of frequency", () => {
  test.each([
    tableFixture("noise-KHz.csv"),
    ...["f_khz asd", "# f/kHz asd", "f asd\nkHz 1/rtHz", "# frequency, measured in kilohertz", "# x: kHz"].map(
      (header) => table(header, kilohertz),
    ),
  ])("kilohertz needs frequency_unit (%#)", async (file) => {
    expectProblem(await asd(file), 422, "bad_table", "body", "frequency_unit=");
    expect((await asd(file, "&frequency_unit=kHz")).json()).toEqual(CURVE);
  });

  test.each(["f[MHz]", "f[mHz]", "omega", "f[rad/s]", "f[10^3Hz]", "log10(f)", "f[fortnights]"])(
    "%s is not read as hertz",
    async (name) => expectProblem(await asd(table(`${name} asd`, kilohertz)), 422, "bad_table", "body"),
  );

  test("frequency_unit cannot contradict the header", async () => {
    const response = await asd(tableFixture("noise-KHz.csv"), "&frequency_unit=Hz");
    expectProblem(response, 422, "contradictory_units", "frequency_unit", "column 1");
  });

  test.each([
    tableFixture("noise-comment-kHz.txt"),
    ...["# kHz detector", "# f asd\n# 2 kHz tuning", "# frequency range: 10 Hz - 5 kHz"].map((note) =>
      table(note, hertz),
    ),
  ])("a remark about kilohertz is no unit (%#)", async (file) => {
    expect((await asd(file)).json()).toEqual(CURVE);
  });
});

describe("no row vanishes", () => {
  test("an empty first cell is refused with its line", async () => {
    expectProblem(await asd(tableFixture("noise-first-row-dropped.tsv")), 422, "bad_table", "body", "Line 2");
  });

  test.each([",", "\t", ";", " "])("nor does any damaged row, between %j", async (mark) => {
    const lines = table(`f${mark}asd`, (f, value) => f + mark + value).split("\n");
    for (const line of [1, 3, 5]) {
      const [f, value] = lines[line].split(mark);
      for (const cells of [
        ["", value],
        [f, ""],
        ["n/a", value],
        [f, "#N/A"],
        [`${f}Hz`, `${value}x`],
      ]) {
        const response = await asd(lines.with(line, cells.join(mark)).join("\n"));
        expectProblem(response, 422, "bad_table", "body", `Line ${line + 1}`);
      }
    }
  });

  test("a frequency with no value is not taken for the count of rows", async () => {
    expectProblem(await asd(table("5,", (f, value) => `${f},${value}`)), 422, "bad_table", "body", "Line 1");
  });

  test("curves side by side may differ in length", async () => {
    const file = tableFixture("noise-ragged-detectors.csv");
    expect((await asd(file, "&column=H1")).json()).toEqual({ ...CURVE, asd: [1e-22, 3e-24, 6e-24, 1e-23, 2e-23] });
    expect((await asd(file, "&column=V1")).json()).toEqual({
      frequency: [100, 1000, 2000],
      asd: [5e-24, 8e-24, 2e-23],
    });
    expectProblem(await asd(file.replace(",8e-24", ","), "&column=V1"), 422, "bad_table", "body", "Line 4, column 3");
  });
});

describe("rows filled with a huge value hold no data", () => {
  test("a curve that BayesWave has filled with ones does not reach the mode", async () => {
    const curve = (await parse(tableFixture("noise-filled-with-ones.dat"), "kind=psd")).json();
    expect([curve.frequency[0], curve.frequency.at(-1)]).toEqual([24, 1760]);
    const response = await post("/v1/snr", { ...PAPER, detectors: ["H1"], noise_curves: [curve] });
    expectProblem(response, 422, "curve_misses_mode", "noise_curves.0", "1760 Hz");
  });

  test.each([[[1, 1]], [[1e10, 1e10]], [[1e-8, 1e-8]], [[0.5, 1]]])("%j inside a curve is a gap", async (filler) => {
    const values = CURVE.asd.toSpliced(2, 2, ...filler);
    expect((await asd(table("", (f, _, j) => `${f} ${values[j]}`))).json().gaps).toEqual([
      { f_low: 100, f_high: 5000 },
    ]);
  });

  test.each([
    ["white noise", [1, 1, 1, 1, 1]],
    ["a seismic wall", [1, 1e-5, 1e-10, 1e-15, 1e-20]],
  ])("%s is kept", async (_, values) => {
    expect((await asd(table("", (f, _, j) => `${f} ${values[j]}`))).json()).toEqual({ ...CURVE, asd: values });
  });
});

describe("LIGO_LW", () => {
  const ONE = tableFixture("noise-ligolw.xml");
  const curve = (frequency, psd) => ({ frequency, asd: psd.map(Math.sqrt) });

  test.each(["", "&column=2&frequency_column=1"])(
    "a series starts at its Start, with the query '%s'",
    async (query) => {
      const expected = curve([1000, 1500, 2000, 2500], [3e-47, 6e-47, 1e-46, 2e-46]);
      expect((await parse(ONE, `kind=psd${query}`)).json()).toEqual(expected);
    },
  );

  test.each(["lal-text.xml", "lal-base64.xml"])("column names a detector of %s", async (name) => {
    const file = tableFixture(name);
    expect((await parse(file, "kind=psd&column=H1")).json()).toEqual(
      curve([1000, 1500, 2000, 2500], [4e-46, 9e-46, 16e-46, 25e-46]),
    );
    expect((await parse(file, "kind=psd&column=L1")).json()).toEqual(curve([500, 1000, 1500], [1e-46, 4e-46, 9e-46]));
    expectProblem(await parse(file, "kind=psd"), 422, "column_required", "column", "H1, L1");
    expectProblem(await parse(file, "kind=psd&column=V1"), 422, "unknown_column", "column", "H1, L1");
    expectProblem(await parse(file, "kind=asd&column=H1"), 422, "wrong_noise_kind", "kind", "as psd");
  });

  test("base64 may be big-endian", async () => {
    const swap = (_, tag, text) => `${tag}${Buffer.from(text, "base64").swap64().toString("base64")}`;
    const little = tableFixture("lal-base64.xml");
    const big = little.replace(/(<Stream[^>]*>)([^<]*)/g, swap).replaceAll("LittleEndian", "BigEndian");
    expect((await parse(big, "kind=psd&column=L1")).json()).toEqual(curve([500, 1000, 1500], [1e-46, 4e-46, 9e-46]));
  });

  test.each([
    ["cut short", ONE.slice(0, -30)],
    ["announces 4 rows", ONE.replace("500 6e-47\n", "")],
    ["Row 2 of the array is off the grid", ONE.replace("500 6e-47", "600 6e-47")],
    ["in hertz", ONE.replace("Start=", 'Unit="kHz" Start=')],
    ["the limit is", ONE.replace(">4<", ">4000000000<")],
    ["entities", ONE.replace("<LIGO_LW>", '<!DOCTYPE a [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><LIGO_LW>&b;')],
    ["characters of markup", "<LIGO_LW>".repeat(100_000)],
    ["damaged", "<LIGO_LW>".repeat(20_000) + "</LIGO_LW>".repeat(20_000)],
    ["no frequency series", `<LIGO_LW Name="psd"${" ".repeat(400_000)}/>`],
  ])("a refusal says: %s", async (detail, file) => {
    expectProblem(await parse(file, "kind=psd"), 422, "bad_table", "body", detail);
  });
});

test.each([
  ["lines", "\n".repeat(2e6)],
  ["control or full-width characters", "1\x01".repeat(6e5)],
  ["characters", "1 ".repeat(1e5)],
  ["lines above the table", "some words\n".repeat(1001) + table("", hertz)],
])("too many %s are refused before any row is read", async (detail, file) => {
  expectProblem(await asd(file), 422, "bad_table", "body", detail);
});

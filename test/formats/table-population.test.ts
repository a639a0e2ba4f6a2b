import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { SURVEY_FIELDS } from "../../openapi/schemas/surveys.js";
import { readPopulationFile } from "../../src/formats/tables/population-file.js";

const read = (file) => readPopulationFile(Buffer.from(file), Object.keys(SURVEY_FIELDS), 2 ** 20);
const CSV = "companion.mass,inclination\n5,0.5\n12.5,-1\n";

test.each([
  ["plain", CSV],
  [
    "from a spreadsheet",
    Buffer.from(`\ufeffsep=;\r\n"Companion mass";Inclination;\r\n5;0,5;\r\n;;\r\n12,5;-1;`, "utf16le"),
  ],
  ["from pandas", ",companion_mass,inclination\n3,5,0.5\n8,12.5,-1\n"],
  ["from R", '"companion.mass" "inclination"\n"1" 5 0.5\n"2" 12.5 -1\n'],
  ["from NumPy", "# distance is the same for all\n# companion.mass inclination\n5e0,5e-1\n1.25e1,-1e0\n"],
  ["with a title and units", "2024 draws\ncompanion.mass [Msun]  inclination (rad)\n5  0.5 # loud\n\n12.5  -1\n"],
  ["lined up by tabs", "companion.mass\tinclination\n5\t\t0.5\n12.5\t\t-1\n"],
  ["zipped", gzipSync(CSV)],
])("a population is read: %s", (_, file) => {
  const rows = [
    [5, 0.5],
    [12.5, -1],
  ];
  expect(read(file)).toMatchObject({ fields: ["companion.mass", "inclination"], rows });
});

test("one column will do, and a first row of 0 and 1 is no header", () => {
  expect(read("distance\n2\n\n0,5\n")).toEqual({ fields: ["distance"], rows: [[2], [0.5]], lines: [2, 4] });
  expect(read("ra,dec\n0,1\n").rows).toEqual([[0, 1]]);
});

test.each([
  [CSV.replace("inclination", "incl"), "unknown_field", 'Line 1, column 2: there is no field "incl"'],
  ["5,0.5\ncompanion.mass,inclination\n3,1\n", "unknown_field", "Line 1"],
  [CSV.replace("inclination", "inclination [deg]"), "bad_table", "inclination is in rad, and not in deg"],
  [`${CSV}7\n`, "bad_table", "Line 4 has 1 cells"],
  ["companion.mass,inclination\n5,0,5\n12,1,5\n", "bad_table", "Line 2 has 3 cells"],
  [CSV.replace("5,0.5", "oops"), "bad_table", "Line 2 has 1 cells"],
  [CSV.replace("5,0.5", ",0.5"), "bad_table", "Line 2, column 1: the cell is empty"],
  [CSV.replace("-1", "n/a"), "bad_table", 'Line 3, column 2: "n/a"'],
  ["distance\n", "bad_table", "no rows"],
])("%j is refused with its cause", (file, code, message) => {
  expect(() => read(file)).toThrow(expect.objectContaining({ code, message: expect.stringContaining(message) }));
});

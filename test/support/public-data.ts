import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const BESIDE_THE_REPOSITORY = fileURLToPath(new URL("../../../shared/public-data", import.meta.url));

/** The folder of other people's tables, which are not in the repository. Tests that need them are skipped without it. */
export const PUBLIC_DATA =
  process.env.PUBLIC_DATA_DIR || (existsSync(BESIDE_THE_REPOSITORY) ? BESIDE_THE_REPOSITORY : undefined);

const WHERE = "docs/development.md#the-public-tables says where on GitHub to get them";
if (!PUBLIC_DATA) console.warn(`Skipping the tests of the public tables: set PUBLIC_DATA_DIR. ${WHERE}.`);

/** Where there is such a folder, a table that it lacks fails the test. */
export function publicFile(path) {
  const file = join(PUBLIC_DATA, path);
  if (!existsSync(file)) throw new Error(`${file} is missing from the public tables. ${WHERE}.`);
  return readFileSync(file);
}

const ET = "noise/ET-0000A-18_ETDSensitivityCurveTxtFile.txt";

/** The table behind each built-in curve, and how to read it. */
export const PUBLISHED_CURVES = {
  aLIGO: ["noise/LIGO-T1800044-aLIGODesign.txt", { kind: "asd" }],
  "A+": ["noise/LIGO-T1800042-AplusDesign.txt", { kind: "asd" }],
  AdV: ["noise/LIGO-P1200087-v18-AdV_DESIGN.txt", { kind: "asd" }],
  KAGRA: ["noise/KAGRA_design_asd.txt", { kind: "asd" }],
  "ET-D": [ET, { kind: "asd", column: "4" }],
  "ET-D-HF": [ET, { kind: "asd", column: "3" }],
  "CE-40km": ["noise/CE-T2000017-v5-40km.txt", { kind: "asd" }],
  "CE-20km-PM": ["noise/CE-T2000017-v5-20km_pm.txt", { kind: "asd" }],
  NEMO: ["noise/NEMO_psd.txt", { kind: "psd" }],
};

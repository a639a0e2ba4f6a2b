import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { BUILT_IN_CURVES, type Catalogue } from "../noise/catalogue.js";
import type { NoiseKind } from "../noise/table.js";
import { CEILINGS } from "../common/limits.js";
import { readNoiseFile } from "../formats/tables/noise-file.js";
import type { Log } from "./log.js";

/** The curve's name, its kind and an optional column, as in O5_asd.txt, ET-D-HF.asd.3.dat.gz or O4.psd.H1.xml. */
const FILE_NAME = /^(.+)[._](asd|psd)(?:\.(\d+|[a-z]\d))?\.[a-z]+(?:\.gz)?$/i;

/** The built-in curves and the tables in a folder. A table replaces the fit of the same name. */
export function loadCatalogue(folder: string | undefined, log: Pick<Log, "warn">): Catalogue {
  if (folder === undefined) return BUILT_IN_CURVES;
  const catalogue = new Map(BUILT_IN_CURVES);
  let file = "";
  try {
    for (file of readdirSync(folder).sort()) {
      const [, name, kind, column] = FILE_NAME.exec(file) ?? [];
      if (name === undefined) {
        log.warn({ file }, "This file in NOISE_DIR is not read. Name it like NAME.asd.txt or NAME.psd.COLUMN.txt.");
        continue;
      }
      if (catalogue.get(name) !== BUILT_IN_CURVES.get(name))
        throw new Error(`Another file gives the curve ${name}. Rename one.`);
      const table = readNoiseFile(
        readFileSync(join(folder, file)),
        { kind: kind.toLowerCase() as NoiseKind, column },
        CEILINGS.MAX_BODY_BYTES,
      );
      catalogue.set(name, { name, source: `The operator's table ${file}`, ...table });
    }
  } catch (cause) {
    throw new Error(`NOISE_DIR${file && `, ${file}`}: ${(cause as Error).message}`, { cause });
  }
  return catalogue;
}

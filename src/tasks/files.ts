// The operations that read a user's file. Their request is the file, with the options that a route takes as its query.
import { Type } from "typebox";
import { NoiseFileQuery } from "../../openapi/schemas/noise-curves.js";
import { MatterTableQuery } from "../../openapi/schemas/stars.js";
import { readMatterFile } from "../formats/tables/matter-file.js";
import { readNoiseFile } from "../formats/tables/noise-file.js";
import { describeStar } from "../star/catalogue.js";
import { starFromTable as solveTable } from "../star/tabulated.js";
import { jsonOperation } from "./operation.js";

const file = Type.Unsafe<Uint8Array>({});

export const readNoiseCurve = jsonOperation(
  Type.Object({ file, options: NoiseFileQuery }),
  ({ file, options }, { limits }) => readNoiseFile(file, options, limits.MAX_BODY_BYTES),
);

export const starFromTable = jsonOperation(
  Type.Object({ file, options: MatterTableQuery }),
  ({ file, options }, { limits }) => {
    const table = readMatterFile(file, options, limits.MAX_BODY_BYTES);
    return describeStar({ ...solveTable(table, options.mass, options.units), coupling: options.coupling });
  },
);

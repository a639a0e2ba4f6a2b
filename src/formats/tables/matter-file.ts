import type { MatterTableQuery } from "../../../openapi/schemas/stars.js";
import { InputError } from "../../common/input-error.js";
import type { MatterRow } from "../../star/tabulated.js";
import { describeColumns, readTable } from "./table.js";

/** Two columns are pressure and energy density, in LAL's order unless one is named. */
export function readMatterFile(file: Uint8Array, query: MatterTableQuery, maxBytes: number): MatterRow[] {
  const table = readTable(file, maxBytes);
  const [pressureAt, densityAt] = (["pressure_column", "energy_density_column"] as const).map((field) => {
    const column = query[field];
    if (column !== undefined) return table.find(column, field);
    if (table.width === 2) return undefined;
    const message = `The file has ${table.width} columns, so ${field} is needed. ${describeColumns(table)}`;
    throw new InputError("column_required", field, message);
  });
  const pressure = pressureAt ?? 1 - (densityAt ?? 1);
  const density = densityAt ?? 1 - pressure;
  if (pressure === density) {
    throw new InputError("unknown_column", "energy_density_column", "Pressure and energy density need a column each.");
  }
  const [pressures, densities] = [table.numbers(pressure), table.numbers(density)];
  return table.lines.map((line, row) => ({ line, pressure: pressures[row], density: densities[row] }));
}

import { labelOf, type ResultTable } from "../chunks/table.js";
import { COLUMNS } from "../grids/chunks.js";
import { comparisonOf, isPaperComparison, type Grid } from "../grids/grid.js";

const HEADER = "star,noise_curve,eccentricity,semi_latus_rectum,mismatch,amplitude_ratio,residual,skipped";

/** RFC 4180 quoting. The apostrophe keeps a spreadsheet from running a label as a formula. */
export function textCell(text: string): string {
  const inert = /^\s*[=+\-@]/.test(text) ? `'${text}` : text;
  return /[",;\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** The header's and each row's last two columns. The paper's own comparison, which is the default, has none. */
function comparisonColumns(result: Pick<Grid, "against" | "inclination">): { names: string; values: string } {
  if (isPaperComparison(result)) return { names: "", values: "" };
  const { against, inclination } = comparisonOf(result);
  return { names: ",against,inclination", values: `,${against},${inclination}` };
}

/** A number with the digits that read back to it, or nothing for NaN. */
export const numberCell = (value: number): string => (Number.isNaN(value) ? "" : JSON.stringify(value));

/** A line for each cell of each panel. A skipped cell has empty numbers and the code of its reason. */
export function* gridCsvLines(grid: Grid, table: ResultTable): Generator<string> {
  const comparison = comparisonColumns(grid);
  const [eccentricities, semiLateraRecta] = [grid.eccentricity, grid.semi_latus_rectum].map((axis) => axis.map(String));
  const [ratio, residual] = [table.columns[COLUMNS.amplitudeRatio], table.columns[COLUMNS.residual]];
  yield `${HEADER}${comparison.names}\n`;
  for (const [star, starName] of grid.star_names.entries()) {
    for (const [order, { curve }] of grid.noise.entries()) {
      const names = `${textCell(starName)},${textCell(curve.name)}`;
      const mismatch = table.columns[COLUMNS.firstMismatch + order];
      let cell = star * eccentricities.length * semiLateraRecta.length;
      for (const e of eccentricities) {
        for (const p of semiLateraRecta) {
          const numbers = `${numberCell(mismatch[cell])},${numberCell(ratio[cell])},${numberCell(residual[cell])}`;
          yield `${names},${e},${p},${numbers},${labelOf(table, cell++)}${comparison.values}\n`;
        }
      }
    }
  }
}

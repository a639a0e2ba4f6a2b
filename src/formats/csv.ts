import type { GridResult } from "../../openapi/schemas/grids.js";
import { TextWriter } from "./text-writer.js";

const HEADER = "star,noise_curve,eccentricity,semi_latus_rectum,mismatch,amplitude_ratio,residual,skipped\n";

/** RFC 4180 quoting. The apostrophe keeps a spreadsheet from running a label as a formula. */
function textCell(text: string): string {
  const inert = /^\s*[=+\-@]/.test(text) ? `'${text}` : text;
  return /[",;\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** A row for each cell of each panel. A skipped cell has empty numbers and the code of its reason. */
export function encodeCsv(
  { eccentricity, semi_latus_rectum, panels, skipped }: GridResult,
  curves: number,
): Uint8Array {
  const codes = new Map(
    skipped.map((cell) => [`${cell.star} ${cell.eccentricity} ${cell.semi_latus_rectum}`, cell.code]),
  );
  const out = new TextWriter();
  out.write(HEADER);
  for (const [index, { star_name, noise_curve, mismatch, amplitude_ratio, residual }] of panels.entries()) {
    const names = `${textCell(star_name)},${textCell(noise_curve)}`;
    for (const [row, e] of eccentricity.entries()) {
      for (const [column, p] of semi_latus_rectum.entries()) {
        const numbers = [mismatch, amplitude_ratio, residual].map((matrix) => matrix[row][column]);
        const code = numbers[0] === null ? codes.get(`${Math.floor(index / curves)} ${e} ${p}`) : "";
        out.write(`${[names, e, p, ...numbers, code].join(",")}\n`);
      }
    }
  }
  return out.bytes();
}

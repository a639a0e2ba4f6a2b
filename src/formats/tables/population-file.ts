// A population of sources from a user's table: a header that names fields of a request, and a row for each source.
import { InputError } from "../../common/input-error.js";
import { unitOf } from "../../surveys/table.js";
import { COMMENT_MARK, contentOf, DELIMITERS, filledLength, split, type Delimiter } from "./cells.js";
import { HEADER_REACH } from "./layout.js";
import { readTable } from "./table.js";
import { badTable, readText, shortened, splitLines } from "./text-file.js";

interface PopulationFile {
  readonly fields: string[];
  readonly rows: number[][];
  /** Where each row stands in the file, counted from 1. */
  readonly lines: readonly number[];
}

interface HeaderLine {
  /** Its index among the file's lines, from 0. */
  readonly line: number;
  readonly names: string[];
  readonly delimiter: Delimiter;
}

const ONLY_NUMBERS = /^[\s",;|]*[+-]?\.?\d[\d\s".,;|e+-]*$/i;
/** What pandas and R call a first column of row numbers. */
const ROW_NUMBER = /^(?:|index|unnamed: 0|\.{3}1)$/i;
const UNIT_IN_BRACKETS = /\s*[([](.*)[)\]]$/;
const SOLAR_MASS = /^m.?(?:sun|sol|⊙)$|^solar mass/i;

/** `companion.mass` may be written `companion_mass`, `Companion mass` or `companion.mass [Msun]`. */
const spellingOf = (name: string): string =>
  name
    .replace(UNIT_IN_BRACKETS, "")
    .replace(/[\s._-]/g, "")
    .toLowerCase();

/** The names in a line, which may be a comment. Between blanks, a unit in brackets belongs to the name before it. */
function namesIn(line: string, delimiter: Delimiter): string[] {
  const text = COMMENT_MARK.test(line) ? line.replace(COMMENT_MARK, "") : contentOf(line);
  const cells = split(text.replace(/ +(?=[([])/g, ""), delimiter);
  return cells.slice(0, filledLength(cells));
}

/** The line above the rows that names the most fields. A tie goes to one that is no comment, and then to the shorter. */
function findHeaderLine(lines: readonly string[], known: ReadonlyMap<string, string>): HeaderLine | undefined {
  let [best, bestRank]: [HeaderLine | undefined, number] = [undefined, 0];
  for (const [line, text] of lines.slice(0, HEADER_REACH).entries()) {
    if (ONLY_NUMBERS.test(contentOf(text))) break;
    for (const delimiter of DELIMITERS) {
      const names = namesIn(text, delimiter);
      const count = names.filter((name) => known.has(spellingOf(name))).length;
      const rank = count + (COMMENT_MARK.test(text) ? 0 : 0.5) + 0.1 / names.length;
      if (count > 0 && rank > bestRank) [best, bestRank] = [{ line, names, delimiter }, rank];
    }
  }
  return best;
}

/** The delimiter of the rows. NumPy's savetxt writes a header as it is given, which may be with another one. */
function delimiterOfRows({ names, delimiter }: HeaderLine, firstRow: string): Delimiter {
  const giving = (width: number): Delimiter | undefined =>
    [delimiter, ...DELIMITERS].find((mark) => filledLength(split(firstRow, mark)) === width);
  return giving(names.length) ?? giving(names.length + 1) ?? delimiter;
}

/** Nothing is converted, so a unit in the header must be the field's own. */
function checkUnit(name: string, field: string, where: string): void {
  const [stated, unit] = [UNIT_IN_BRACKETS.exec(name)?.[1].trim(), unitOf(field)];
  const spelt = stated?.replace(SOLAR_MASS, "M☉").replace(/^radians?$/, "rad");
  if (spelt === undefined || (unit ? spelt === unit : /^(?:1|-?)$/.test(spelt))) return;
  throw badTable(
    `${where}: ${field} ${unit ? `is in ${unit}` : "has no unit"}, and not in ${shortened(spelt)}. Convert that column.`,
  );
}

/**
 * Reads a population from a table as people save it. Every column must be a field, but for a first one of row numbers.
 *
 * @param fields the dotted paths that the header may name
 * @throws InputError that names the line, for an unknown name, a ragged row or a cell that is no number
 */
export function readPopulationFile(file: Uint8Array, fields: readonly string[], maxBytes: number): PopulationFile {
  const text = splitLines(readText(file, maxBytes));
  const known = new Map(fields.map((field) => [spellingOf(field), field]));
  const unknown = (fault: string): InputError =>
    new InputError("unknown_field", "body", `${fault} The fields are: ${fields.join(", ")}.`);
  const header = findHeaderLine(text, known);
  const rows = [...text.keys()].filter((line) => line > (header?.line ?? -1) && contentOf(text[line]) !== "");
  if (rows.length === 0) throw badTable("The file has no rows. Give a header of fields, and a row for each source.");
  if (!header) throw unknown(`Line ${rows[0] + 1}, "${shortened(text[rows[0]])}", is no header that names a field.`);

  const skipped = ROW_NUMBER.test(header.names[0]) ? 1 : 0;
  const named = header.names.slice(skipped).map((name, j) => {
    const [field, where] = [known.get(spellingOf(name)), `Line ${header.line + 1}, column ${skipped + j + 1}`];
    if (!field) throw unknown(`${where}: there is no field "${shortened(name)}". Rename or remove that column.`);
    checkUnit(name, field, where);
    return field;
  });

  const delimiter = delimiterOfRows(header, contentOf(text[rows[0]]));
  const widths = rows.map((line) => filledLength(split(contentOf(text[line]), delimiter)));
  // R's write.table numbers the rows from 1, and gives that column no place in the header.
  const isNumberedByR = (line: number, j: number): boolean =>
    widths[j] === named.length + 1 && split(text[line], delimiter)[0] === String(j + 1);
  const first = skipped || Number(rows.every(isNumberedByR));
  const ragged = widths.findIndex((width) => width !== first + named.length);
  if (ragged >= 0) {
    const counts = `${widths[ragged]} cells where the header has ${header.names.length} names`;
    throw badTable(`Line ${rows[ragged] + 1} has ${counts}. Mend it, or start it with #.`);
  }
  const table = readTable(text, () => false, { delimiter, rows });
  const columns = table.numbers(named.map((_, j) => first + j));
  return { fields: named, rows: rows.map((_, row) => columns.map((column) => column[row])), lines: table.lines };
}

import { InputError } from "../../common/input-error.js";
import { MAX_ROWS } from "../../common/limits.js";
import { badTable, readLines } from "./text-file.js";

/** A user's table of numbers. Only the columns that are asked for need to be numeric. */
export interface Table {
  readonly width: number;
  /** Empty if the file has no header. */
  readonly names: readonly string[];
  /** Where each row stands in the file, counted from 1. */
  readonly lines: readonly number[];
  /** The place, from 0, of a column given by its number or name. `field` is the parameter that gave it. */
  find(column: string, field: string): number;
  numbers(place: number): number[];
}

/** A spreadsheet's error, such as #N/A, is a damaged cell and no comment. */
const HASH = /#(?!N\/A|[A-Z/0]{3,5}[!?])/;
const COMMENT = new RegExp(`^"?(?:${HASH.source}|[%!]|//|\`{3})+`);
const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[ed][+-]?\d+)?$/i;
const DELIMITED = {
  ";": /(?:^|;)\s*("[^"]*"|[^;]*)/g,
  ",": /(?:^|,)\s*("[^"]*"|[^,]*)/g,
  "|": /(?:^|\|)\s*("[^"]*"|[^|]*)/g,
};
const LONGEST_LINE = 10_000;
const LONGEST_ECHO = 40;

type Delimiter = keyof typeof DELIMITED | " ";

function toNumber(cell: string, decimalComma: boolean): number | undefined {
  if (cell.length > 100) return undefined;
  const text = (decimalComma ? cell.replace(",", ".") : cell).replaceAll("−", "-");
  if (DECIMAL.test(text)) return Number(text.replace(/d/i, "e"));
  if (/^[+-]?inf(?:inity)?$/i.test(text)) return text.startsWith("-") ? -Infinity : Infinity;
  return /^[+-]?nan$/i.test(text) ? NaN : undefined;
}

const isNumber = (cell: string): boolean => toNumber(cell, true) !== undefined;

function split(line: string, delimiter: Delimiter): string[] {
  // The space keeps an empty first cell from being an empty match, which would swallow the delimiter after it.
  const cells =
    delimiter === " "
      ? (line.match(/"[^"]*"|\S+/g) ?? [])
      : [...` ${line}`.matchAll(DELIMITED[delimiter])].map((match) => match[1]);
  const plain = cells.map((cell) =>
    cell
      .trim()
      .replace(/^"(.*)"$/, "$1")
      .trim(),
  );
  while (plain.at(-1) === "") plain.pop();
  return plain;
}

/** From a row of data. Blanks separate if they leave whole numbers, which may then have decimal commas. */
function delimiterOf(row: string): Delimiter {
  const words = split(row, " ");
  if (words.length > 1 && words.every((word) => isNumber(word) && !/^,|,$/.test(word))) return " ";
  return ([";", "|", ","] as const).find((mark) => split(row, mark).length > 1) ?? " ";
}

/** The last line above the data, commented or not, that has a name for each column. */
function findHeader(above: readonly string[], delimiter: Delimiter, width: number): string[] {
  for (const line of above.slice(-100).reverse()) {
    const text = line
      .replace(COMMENT, "")
      .replace(/^\s*columns?:/i, "")
      .trim();
    // Where blanks separate, a unit in brackets belongs to the name before it.
    const readings =
      delimiter === " "
        ? [text.split(/\s*\t\s*/), text.split(/\s*,\s*/), text.split(/\s{2,}/), text.split(/\s+(?![\s([])/)]
        : [split(text, delimiter)];
    const names = readings.find((cells) => cells.length === width && !cells.every(isNumber));
    if (names) return names;
  }
  return [];
}

export const withoutUnit = (name: string): string => name.split(/[([]/)[0].replace(/_$/, "").trim().toLowerCase();

function findColumn(names: readonly string[], width: number, column: string, field: string): number {
  const places = (same: (name: string) => boolean): number[] => [...names.keys()].filter((place) => same(names[place]));
  const exact = /^\d+$/.test(column) ? [Number(column) - 1] : places((name) => name === column);
  const found = exact.length > 0 ? exact : places((name) => withoutUnit(name) === column.trim().toLowerCase());
  if (found.length === 1 && found[0] >= 0 && found[0] < width) return found[0];
  throw new InputError("unknown_column", field, `${field} must name one column. ${describeColumns({ names, width })}`);
}

export function describeColumns({ names, width }: Pick<Table, "names" | "width">): string {
  const listed = names.slice(0, 30).map((name) => name.slice(0, LONGEST_ECHO));
  return `Give a number from 1 to ${width}${names.length > 0 ? `, or one of these names: ${listed.join(", ")}` : ""}.`;
}

/** The place in `lines` of the first row. Damaged rows at the top count too, so that none is taken for a header. */
function firstRow(lines: readonly number[], cellsAt: (line: number) => string[], width: number): number {
  const isRow = (cells: string[]): boolean =>
    cells.filter(isNumber).length > (cells.length === width ? 1 : Math.max(1, cells.length / 2));
  let first = lines.findIndex((line) => isRow(cellsAt(line)));
  const isDamagedRow = (cells: string[]): boolean =>
    cells.some((cell, place) => isNumber(cell) && (place === 0 || !/^\d+$/.test(cell))) && cells.length <= width + 1;
  while (first > 0 && cellsAt(lines[first - 1]).length > 1 && isDamagedRow(cellsAt(lines[first - 1]))) first--;
  return first;
}

/** A title, comments and a header may stand above the rows. From the first row on, every line must be a row. */
export function readTable(file: Uint8Array, maxBytes: number): Table {
  const text = readLines(file, maxBytes).map((line) => line.trim());
  const long = text.findIndex((line) => line.length > LONGEST_LINE);
  if (long >= 0) throw badTable(`Line ${long + 1} has over ${LONGEST_LINE} characters. Give one row a line.`);
  const filled = [...text.keys()].filter((index) => /[^\s,;|"]/.test(text[index]) && !COMMENT.test(text[index]));
  const content = (index: number): string => text[index].split(HASH, 1)[0].split(/\s%/, 1)[0];
  const numeric = filled.filter((index) => /^[\s",;|]*[+−-]?\.?\d/.test(text[index]));
  const sample = numeric[numeric.length >> 1] ?? filled.at(-1);
  if (sample === undefined) throw badTable("The file holds no rows. Send a table of numbers as the body.");
  const delimiter = delimiterOf(content(sample));
  const cellsAt = (index: number): string[] => split(content(index), delimiter);
  const width = cellsAt(sample).length;
  const first = firstRow(filled, cellsAt, width);
  if (first < 0 || width < 2) {
    throw badTable(
      `Line ${sample + 1} is no row of two or more numbers. Separate them by blanks, tabs, commas or semicolons.`,
    );
  }
  const rows = filled.slice(first);
  if (rows.length > MAX_ROWS) throw badTable(`The table has ${rows.length} rows, and the limit is ${MAX_ROWS}.`);
  const decimalComma = !rows.some((index) => content(index).includes("."));
  const names = findHeader(text.slice(0, rows[0]), delimiter, width);
  return {
    width,
    names,
    lines: rows.map((index) => index + 1),
    find: (column, field) => findColumn(names, width, column, field),
    numbers: (place) =>
      rows.map((index) => {
        const cells = cellsAt(index);
        if (cells.length !== width) {
          throw badTable(
            `Line ${index + 1} has ${cells.length} columns where line ${sample + 1} has ${width}. Mend it, or start it with #.`,
          );
        }
        const value = toNumber(cells[place], decimalComma);
        if (value !== undefined) return value;
        const cell = JSON.stringify(cells[place].slice(0, LONGEST_ECHO));
        throw badTable(
          `Line ${index + 1}, column ${place + 1}: ${cell} is not a number. Write it like 1.5e-23, or start the line with #.`,
        );
      }),
  };
}

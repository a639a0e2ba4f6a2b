// Where a table's rows lie in its file, and how they are written. Each choice is made once, for all rows.
import { MAX_ROWS } from "../../common/limits.js";
import { DELIMITERS, filledLength, isNumber, isWhole, split, type Delimiter } from "./cells.js";
import { badTable } from "./text-file.js";

export interface Layout {
  readonly delimiter: Delimiter;
  /** The rows' places among the file's lines, from 0. Damaged rows are among them, so that none is lost unseen. */
  readonly rows: number[];
  /** The place of the line that gives the number of rows, as in LORENE's tables. */
  readonly countLine?: number;
}

/** This many lines are enough to outvote a title or a few damaged rows. */
const SAMPLE_SIZE = 100;
/** The header and the count of rows are sought this many lines above the rows. */
export const HEADER_REACH = 100;
/** The most lines above the rows that are no comments. */
const LONGEST_PREAMBLE = 1000;
const WORDED_COUNT = /^\s*\d+\s*(?:(?:\s.*)?<-|\s(?:number of |data )?(?:lines|rows|points|entries)\b)/i;
const NO_VALUE = /^(?:#?n\/?a|null|none|missing|\?+|\*+|#[A-Z/0]{3,5}[!?])$/i;

/** Items at even steps, the first and the last included. */
export function sampleOf<T>(items: readonly T[]): T[] {
  const count = Math.min(items.length, SAMPLE_SIZE);
  return Array.from({ length: count }, (_, j) => items[Math.round((j * (items.length - 1)) / Math.max(1, count - 1))]);
}

/** The most frequent value. Of two that tie, the one that gets there first. */
export function commonest(values: Iterable<number>): number {
  const counts = new Map<number, number>();
  let [best, most] = [0, 0];
  for (const value of values) {
    const count = (counts.get(value) ?? 0) + 1;
    counts.set(value, count);
    if (count > most) [best, most] = [value, count];
  }
  return best;
}

/** The delimiter that leaves the most digits in cells that are numbers. A lone number, as in a title, has no vote. */
function bestDelimiter(sample: readonly string[]): Delimiter {
  const digitsRead = (delimiter: Delimiter): number =>
    sample
      .map((line) => split(line, delimiter).filter(isNumber))
      .flatMap((numbers) => (numbers.length > 1 ? numbers : []))
      .join("")
      .replace(/\D/g, "").length;
  const scores = DELIMITERS.map(digitsRead);
  return DELIMITERS[scores.indexOf(Math.max(...scores))];
}

/** Whether repeated tabs only line the columns up. Otherwise they mark empty cells, as from a spreadsheet. */
function tabsArePadding(rows: readonly string[], header: string): boolean {
  const shapes = rows.map((row) => split(row, "\t").map((cell) => cell !== ""));
  const counts = shapes.map((shape) => shape.filter(Boolean).length);
  const usual = commonest(counts);
  const holed = shapes.filter((shape, j) => counts[j] === usual && shape.lastIndexOf(true) >= usual);
  if (holed.length === 0 || counts.some((count) => count > usual)) return false;
  if (split(header.replace(/^\s*[#%!]/, ""), "\t").filter(Boolean).length > usual) return false;
  const shiftsInPlace =
    shapes.every(({ length }) => length === shapes[0].length) && new Set(holed.map(String)).size > 1;
  return !shiftsInPlace;
}

/** pandas calls unnamed columns 0, 1, 2 and so on. */
export function isPandasHeader(cells: readonly string[]): boolean {
  const names = cells[0] === "" ? cells.slice(1) : cells;
  return names.length > 1 && names.every((name, place) => name === String(place));
}

/** A title or header may hold whole numbers, such as years, but does not start with one. */
function hasRowNumbers(cells: readonly string[]): boolean {
  const filled = cells.filter(Boolean);
  return !isPandasHeader(cells) && filled.some((cell, place) => isNumber(cell) && (place === 0 || !isWhole(cell)));
}

function isRow(cells: readonly string[], width: number): boolean {
  const numbers = cells.filter(isNumber).length;
  return numbers > 1 && (filledLength(cells) === width || numbers > filledLength(cells) / 2) && hasRowNumbers(cells);
}

/** Whether a line just above the rows is what is left of a row. */
function isDamagedRow(cells: readonly string[], width: number): boolean {
  const filled = cells.filter(Boolean);
  const mangledNumber = (cell: string): boolean => /^\S?[\d.,;|\s]+[ed][+-]?\d/i.test(cell) && !/[a-z]{3}/i.test(cell);
  const resemblesRow =
    hasRowNumbers(cells) || filled.some(mangledNumber) || filled.every((cell) => NO_VALUE.test(cell));
  return resemblesRow && filled.length <= width + 1;
}

/**
 * `contents` are the `lines` without their comments. A title, a count of rows and a header may stand above the rows.
 * From the first row on, every line with content is a row.
 */
export function findLayout(lines: readonly string[], contents: readonly string[]): Layout {
  const filled: number[] = [];
  for (let line = 0; line < contents.length; line++) if (contents[line] !== "") filled.push(line);
  if (filled.length === 0) throw badTable("The file holds no rows. Send a table of numbers as the body.");
  const tooMany = (count: number): Error => badTable(`The table has ${count} rows, and the limit is ${MAX_ROWS}.`);
  if (filled.length > MAX_ROWS + HEADER_REACH) throw tooMany(filled.length);

  const withDigits = filled.filter((line) => /^[\s",;|]*[+−-]?\.?\d/.test(contents[line]));
  const sample = sampleOf(withDigits.length > 1 ? withDigits : filled).reverse();
  let delimiter = bestDelimiter(sample.map((line) => contents[line]));
  const cellsAt = (place: number): string[] => split(contents[filled[place]], delimiter);
  const width = commonest(sample.map((line) => filledLength(split(contents[line], delimiter))));

  const isWordedCount = (line: number): boolean => WORDED_COUNT.test(contents[line]);
  const holdsRow = (line: number): boolean =>
    /\d/.test(contents[line]) && isRow(split(contents[line], delimiter), width) && !isWordedCount(line);
  let first = filled.slice(0, LONGEST_PREAMBLE).findIndex(holdsRow);
  if (first < 0) {
    const typical = sample[sample.length >> 1];
    throw badTable(
      holdsRow(typical)
        ? `Over ${LONGEST_PREAMBLE} lines above the table are no rows. Mend them, or start each with #.`
        : `Line ${typical + 1} is no row of two or more numbers. Separate them by blanks, tabs, commas or semicolons.`,
    );
  }
  // A number and an empty cell, right above the rows, is a row that has lost its value.
  const isCount = (line: number, rowCount: number): boolean => {
    const cells = split(contents[line], delimiter);
    const touchesRows = cells.length > 1 && line + 1 === filled[first];
    return isWordedCount(line) || (cells.join(" ").trim() === String(rowCount) && !touchesRows);
  };
  while (first > 0 && !isCount(filled[first - 1], filled.length - first) && isDamagedRow(cellsAt(first - 1), width)) {
    first--;
  }
  const rows = filled.slice(first);
  if (rows.length > MAX_ROWS) throw tooMany(rows.length);

  const countLine = filled
    .slice(Math.max(0, first - HEADER_REACH), first)
    .findLast((line) => isCount(line, rows.length));
  const promised = countLine === undefined ? rows.length : parseInt(contents[countLine].replaceAll('"', ""));
  if (countLine !== undefined && promised !== rows.length) {
    throw badTable(
      `Line ${countLine + 1} announces ${promised} rows, and ${rows.length} follow. Send the whole file, or mend that line.`,
    );
  }
  const header = lines.slice(0, rows[0]).findLast((line) => /\p{L}/u.test(line) && line.includes("\t")) ?? "";
  const someRows = sampleOf(rows).map((line) => contents[line]);
  if (delimiter === "\t" && tabsArePadding(someRows, header)) delimiter = " ";
  return { delimiter, rows, countLine };
}

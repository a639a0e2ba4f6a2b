// A user's table of numbers: its rows, its header, and its columns by number or name.
import { InputError } from "../../common/input-error.js";
import { contentOf, filledLength, isNumber, isWhole, split, toNumber, visitCells, type Delimiter } from "./cells.js";
import { findHeader, withoutBrackets, type Header } from "./header.js";
import { commonest, findLayout, HEADER_REACH, sampleOf, type Layout } from "./layout.js";
import { badTable, shortened } from "./text-file.js";

/** Only the columns that are asked for need to be numeric. A column's `place` is its index, from 0. */
export interface Table extends Header {
  readonly width: number;
  /** The places of the columns that hold anything. */
  readonly filled: readonly number[];
  /** Where each row stands in the file, counted from 1. */
  readonly lines: readonly number[];
  /** Every line that is no row: titles, the header and comments. */
  readonly notes: readonly string[];
  readonly hasCountLine: boolean;
  /** Whether a column counts the rows, from 0 or 1. */
  countsRows(place: number): boolean;
  cells(row: number): string[];
  /** The finite numbers of a column in some rows from the whole table. Damage does not stop it. */
  sample(place: number): number[];
  /** These columns, on the rows from `start` up to `end`. A cell that is no number is refused with its line. */
  numbers(places: readonly number[], start?: number, end?: number): number[][];
}

const MOST_NAMES_LISTED = 30;
/** A name that speaks of a logarithm, or of a power of ten by which the numbers are to be multiplied. */
const RESCALED =
  /(?:^|[^a-z])(?:log|ln|lg)(?:_?10|[^a-z]|[pef]\b)|(?<![\d.])1e[+-]?\d|10(?:\^|\*\*|[⁻¹²³⁴-⁹])|[x×*] ?10/i;

/** Frequencies, pressures and densities reach above this, and a noise curve beside frequencies 1 Hz apart does not. */
const LOUDEST_NOISE = 1e-12;

/** Whether the values rise or fall throughout, but for the few stray rows that published tables have. */
export const isOrdered = (values: readonly number[]): boolean =>
  [1, -1].some((sign) => values.filter((value, j) => sign * (value - values[j - 1]) <= 0).length <= values.length / 20);

export function describeColumns({ names, width }: Table): string {
  const listed = names.slice(0, MOST_NAMES_LISTED).filter(Boolean).map(shortened);
  return `Give a number from 1 to ${width}${listed.length > 0 ? `, or one of these names: ${listed.join(", ")}` : ""}.`;
}

export const columnRequired = (table: Table, field: string, reason: string): InputError =>
  new InputError("column_required", field, `${reason} ${describeColumns(table)}`);

/** The place of a column given by its number or name, if one is given. `field` is the parameter that gave it. */
export function findColumn(table: Table, column: string | undefined, field: string): number | undefined {
  if (column === undefined) return undefined;
  const { names, width } = table;
  const places = (same: (name: string) => boolean): number[] => [...names.keys()].filter((place) => same(names[place]));
  const byNumber = isWhole(column) && Number(column) >= 1 && Number(column) <= width;
  const exact = byNumber ? [Number(column) - 1] : places((name) => name === column && column !== "0");
  const wanted = column.trim().toLowerCase();
  const found =
    exact.length > 0 || isWhole(column) ? exact : places((name) => withoutBrackets(name).toLowerCase() === wanted);
  if (found.length === 1) return found[0];
  throw new InputError("unknown_column", field, `${field} must name one column. ${describeColumns(table)}`);
}

/** Refuses a column whose header says that it does not hold the quantity itself. */
export function checkUnscaled({ names, doubtful }: Table, place: number): void {
  if (doubtful || !RESCALED.test(names[place] ?? "")) return;
  throw badTable(
    `By its header, "${shortened(names[place])}", column ${place + 1} is scaled or a logarithm. Give the quantity itself, under a plain name.`,
  );
}

/**
 * The number of columns, which every row must have, and the places of those that hold anything. Between blanks nothing
 * shows which cell of a short row is missing. With a delimiter, several short rows are a writer's habit of leaving out
 * empty cells at the end, and one is damage.
 */
function commonWidth(rows: string[], lines: number[], delimiter: Delimiter, above: string): [number, number[]] {
  const [written, lengths] = [new Uint16Array(rows.length), new Uint16Array(rows.length)];
  const used: (true | undefined)[] = [];
  let row = 0;
  const note = (place: number, start: number, end: number): void => {
    if (start === end) return;
    used[place] = true;
    lengths[row] = place + 1;
  };
  for (; row < rows.length; row++) written[row] = visitCells(rows[row], delimiter, note);
  const named = delimiter === " " ? 0 : filledLength(split(above, delimiter));
  const usual = commonest(written);
  const widest = lengths.filter((length) => length <= Math.max(usual, named)).reduce((a, b) => Math.max(a, b), 0);
  const width = named <= usual ? Math.max(widest, named) : widest;
  const shortRows = written.reduce((count, length) => count + Number(length < width), 0);
  const fewest = delimiter !== " " && shortRows > 1 && named === width ? 2 : Math.min(width, widest);
  const bad = written.findIndex((length, row) => length < fewest || lengths[row] > width);
  if (bad < 0) return [width, [...used.keys()].filter((place) => used[place])];
  const good = lines[written.findIndex((length, row) => length >= width && lengths[row] <= width)];
  throw badTable(
    `Line ${lines[bad]} has ${lengths[bad]} columns where line ${good} has ${width}. Mend it, or start it with #.`,
  );
}

/** Commas are decimal if no number has a point, unless each of them could as well mark thousands. */
function hasDecimalCommas(rows: readonly string[], delimiter: Delimiter): boolean {
  const someNumber = (mark: string, test: (cell: string) => boolean): boolean =>
    rows.some((row) => row.includes(mark) && split(row, delimiter).some((cell) => cell.includes(mark) && test(cell)));
  return !someNumber(".", isNumber) && someNumber(",", (cell) => isNumber(cell) && !/^[1-9]\d{0,2},\d{3}$/.test(cell));
}

/** `isFamiliar` knows the usual names, which tell a header from other text. A caller may know the `layout` too. */
export function readTable(text: readonly string[], isFamiliar: (name: string) => boolean, layout?: Layout): Table {
  const contents = text.map(contentOf);
  const { delimiter, rows: places, countLine } = layout ?? findLayout(text, contents);
  const rows = places.map((place) => contents[place]);
  const lines = places.map((place) => place + 1);
  const top = Math.max(0, places[0] - HEADER_REACH);
  const above = text.slice(top, places[0]).filter((_, offset) => top + offset !== countLine);
  const [width, filled] = commonWidth(rows, lines, delimiter, above.map(contentOf).findLast(Boolean) ?? "");
  const decimalComma = hasDecimalCommas(rows, delimiter);
  const cells = (row: number): string[] => split(rows[row], delimiter);

  const sampled = sampleOf([...rows.keys()]);
  const sampledCells = sampled.map(cells);
  const labels = sampledCells.map(([label]) => label);
  const indexed = labels.every(isWhole) || !labels.some(isNumber);
  const sample = (place: number): number[] =>
    sampledCells.map((row) => toNumber(row[place] ?? "", decimalComma) ?? NaN).filter(Number.isFinite);
  const countsRows = (place: number): boolean =>
    [0, 1].some((from) => String(sample(place)) === String(sampled.map((row) => from + row)));
  const numbered = width > 2 && countsRows(0) && isOrdered(sample(1)) && Math.max(...sample(1)) > LOUDEST_NOISE;
  return {
    ...findHeader(above, { delimiter, width, indexed, numbered, isFamiliar }),
    width,
    filled,
    lines,
    notes: text.filter((line, place) => line !== "" && (place < places[0] || contents[place] === "")),
    hasCountLine: countLine !== undefined,
    countsRows,
    cells,
    sample,
    numbers(wanted, start = 0, end = rows.length) {
      const columns = wanted.map((): number[] => []);
      for (let row = start; row < end; row++) {
        const found = wanted.map(() => "");
        visitCells(rows[row], delimiter, (place, from, to) => {
          if (wanted.includes(place)) found[wanted.indexOf(place)] = rows[row].slice(from, to);
        });
        found.forEach((cell, j) =>
          columns[j].push(toNumber(cell, decimalComma) ?? refuseCell(lines[row], wanted[j], cell)),
        );
      }
      return columns;
    },
  };
}

function refuseCell(line: number, place: number, cell: string): never {
  const fault =
    cell === ""
      ? "the cell is empty. Fill it in"
      : `${JSON.stringify(shortened(cell))} is not a number. Write it like 1.5e-23`;
  throw badTable(`Line ${line}, column ${place + 1}: ${fault}, or start the line with #.`);
}

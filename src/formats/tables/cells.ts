// One line of a table: its comment, its cells and their numbers.

/** A blank stands for any run of white space. Between two of any other delimiter lies an empty cell. */
export type Delimiter = ";" | "|" | "," | "\t" | " ";

/** A spreadsheet's error, such as #N/A, is a damaged cell and no comment. */
const HASH = /#(?!N\/A|[A-Z/0]{3,5}[!?])/;
export const COMMENT_MARK = new RegExp(`^\\s*"?(?:${HASH.source}|[%!]|//|\`{3})+`);
const TRAILING_COMMENT = new RegExp(`${HASH.source}|\\s(?:[%!]|//)`);
const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const LONGEST_NUMBER = 100;

/** The line with all quoted text turned into quotes, so that no mark inside it is found. */
const masked = (line: string): string =>
  line.includes('"') ? line.replace(/"[^"]*"/g, (quoted) => '"'.repeat(quoted.length)) : line;

/** What a line holds before any comment. Empty if that is only delimiters, or a rule such as `---|---`. */
export function contentOf(line: string): string {
  if (COMMENT_MARK.test(line)) return "";
  const comment = masked(line).search(TRAILING_COMMENT);
  const content = comment < 0 ? line : line.slice(0, comment);
  const isEmpty = !/[^\s,;|"]/.test(content) || (!/[^\s|:+=-]/.test(content) && /---|===/.test(content));
  return isEmpty ? "" : content;
}

export function unquoted(cell: string): string {
  const text = cell.trim();
  return text.length > 1 && text.startsWith('"') && text.endsWith('"') ? text.slice(1, -1).trim() : text;
}

export function split(line: string, delimiter: Delimiter): string[] {
  if (delimiter === " ") return (line.match(/"[^"]*"|\S+/g) ?? []).map(unquoted);
  let start = 0;
  return masked(line)
    .split(delimiter)
    .map(({ length }) => unquoted(line.slice(start, (start += length + 1) - 1)));
}

/** How many cells there are up to the last that is not empty. */
export const filledLength = (cells: readonly string[]): number => cells.findLastIndex((cell) => cell !== "") + 1;

/** Undefined if the cell is no number. Fortran writes D for E, and leaves the letter out of an exponent of three digits. */
export function toNumber(cell: string, decimalComma = false): number | undefined {
  if (cell.length > LONGEST_NUMBER) return undefined;
  if (DECIMAL.test(cell)) return Number(cell);
  const text = (decimalComma ? cell.replace(/,(?=\d)/, ".") : cell)
    .replaceAll("−", "-")
    .replace(/d|(?<=\.\d+)(?=[+-]\d{3}$)/i, "e");
  if (DECIMAL.test(text)) return Number(text);
  if (/^[+-]?inf(?:inity)?$/i.test(text)) return text.startsWith("-") ? -Infinity : Infinity;
  return /^[+-]?nan$/i.test(text) ? NaN : undefined;
}

export const isNumber = (cell: string): boolean => toNumber(cell, true) !== undefined;
export const isWhole = (cell: string): boolean => /^\d+$/.test(cell);

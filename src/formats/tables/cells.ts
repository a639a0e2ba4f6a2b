// One line of a table: its comment, its cells and their numbers.

/** A blank stands for any run of white space. Between two of any other delimiter lies an empty cell. */
export const DELIMITERS = [";", "|", ",", "\t", " "] as const;
export type Delimiter = (typeof DELIMITERS)[number];

/** A spreadsheet's error, such as #N/A, is a damaged cell and no comment. */
const HASH = /#(?!N\/A|[A-Z/0]{3,5}[!?])/;
export const COMMENT_MARK = new RegExp(`^\\s*"?(?:${HASH.source}|[%!]|//|\`{3})+`);
const TRAILING_COMMENT = new RegExp(`${HASH.source}|\\s(?:[%!]|//)`, "g");
const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const NUMBER_START = /^[+−-]?(?:[.,]?\d|inf|nan)/i;
const LONGEST_NUMBER = 100;
const [QUOTE, BLANK, LAST_ASCII] = [34, 32, 127];

/** Where a comment starts outside quotes, or the line's length. */
function commentStart(line: string): number {
  for (let from = 0; ;) {
    TRAILING_COMMENT.lastIndex = from;
    const mark = TRAILING_COMMENT.exec(line)?.index;
    if (mark === undefined) return line.length;
    let quoted = false;
    for (let at = from; at < mark; at++) if (line.charCodeAt(at) === QUOTE) quoted = !quoted;
    from = quoted ? line.indexOf('"', mark) + 1 : 0;
    if (from === 0) return mark;
  }
}

/** What a line holds before any comment. The result is empty if that is only delimiters, or a rule such as `---|---`. */
export function contentOf(line: string): string {
  if (COMMENT_MARK.test(line)) return "";
  const content = line.slice(0, commentStart(line));
  const isEmpty = !/[^\s,;|"]/.test(content) || (!/[^\s|:+=-]/.test(content) && /---|===/.test(content));
  return isEmpty ? "" : content;
}

export function unquoted(cell: string): string {
  const text = cell.trim();
  return text.length > 1 && text.startsWith('"') && text.endsWith('"') ? text.slice(1, -1).trim() : text;
}

function isSpace(line: string, at: number): boolean {
  const code = line.charCodeAt(at);
  return code <= BLANK || (code > LAST_ASCII && /\s/.test(line[at]));
}

/** The place after the character at `at`, or after the quoted text that it opens. */
const past = (line: string, at: number): number =>
  (line.charCodeAt(at) === QUOTE ? line.indexOf('"', at + 1) + 1 : 0) || at + 1;

/**
 * Tells `visit` where each cell starts and ends, less its padding and quotes, and returns how many there are.
 * It makes no strings, since a file can hold millions of cells that nobody asks for.
 */
export function visitCells(
  line: string,
  delimiter: Delimiter,
  visit: (place: number, start: number, end: number) => void,
): number {
  const mark = delimiter.charCodeAt(0);
  let count = 0;
  for (let at = 0; at <= line.length;) {
    if (mark === BLANK) while (at < line.length && isSpace(line, at)) at++;
    if (mark === BLANK && at === line.length) break;
    let start = at;
    if (mark !== BLANK) while (at < line.length && line.charCodeAt(at) !== mark) at = past(line, at);
    else for (at = past(line, at); at < line.length && !isSpace(line, at);) at++;
    let end = at++;
    for (let layer = 0; layer < 2; layer++) {
      while (start < end && isSpace(line, start)) start++;
      while (start < end && isSpace(line, end - 1)) end--;
      if (layer > 0 || end - start < 2 || line[start] !== '"' || line[end - 1] !== '"') break;
      start++;
      end--;
    }
    visit(count++, start, end);
  }
  return count;
}

export function split(line: string, delimiter: Delimiter): string[] {
  const cells: string[] = [];
  visitCells(line, delimiter, (_, start, end) => cells.push(line.slice(start, end)));
  return cells;
}

/** How many cells there are up to the last that is not empty. */
export const filledLength = (cells: readonly string[]): number => cells.findLastIndex((cell) => cell !== "") + 1;

/** A cell's number, or undefined if it holds none. Fortran writes D for E, and leaves the letter out of an exponent of three digits. */
export function toNumber(cell: string, decimalComma = false): number | undefined {
  if (cell.length > LONGEST_NUMBER) return undefined;
  if (DECIMAL.test(cell)) return Number(cell);
  if (!NUMBER_START.test(cell)) return undefined;
  const text = (decimalComma ? cell.replace(/,(?=\d)/, ".") : cell)
    .replaceAll("−", "-")
    .replace(/d|(?<=\.\d+)(?=[+-]\d{3}$)/i, "e");
  if (DECIMAL.test(text)) return Number(text);
  if (/^[+-]?inf(?:inity)?$/i.test(text)) return text.startsWith("-") ? -Infinity : Infinity;
  return /^[+-]?nan$/i.test(text) ? NaN : undefined;
}

export const isNumber = (cell: string): boolean => toNumber(cell, true) !== undefined;
export const isWhole = (cell: string): boolean => /^\d+$/.test(cell);

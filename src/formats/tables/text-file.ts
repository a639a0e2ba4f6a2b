// From the bytes of a user's file to its lines of text.
import { gunzipSync } from "node:zlib";
import { InputError } from "../../common/input-error.js";
import { MAX_ROWS } from "../../common/limits.js";

/** This leaves room for a blank line after each row, and for comments. */
const MAX_LINES = 3 * MAX_ROWS;
const LONGEST_LINE = 10_000;
const LONGEST_ECHO = 40;
/** Digits and letters as East Asian keyboards type them. */
const FULL_WIDTH = /[\uff01-\uff5e]{1,1000}/g;
/** A terminal's colour codes, byte-order marks, spaces of no width, and control characters but tabs and line ends. */
const INVISIBLE = /\p{Cc}(?<![\t\r\n])\[[\d;]{0,20}m|[\ufeff\u200b]+|[^\P{Cc}\t\r\n]+/gu;

/** A piece of the user's file, short enough for a message. */
export const shortened = (text: string): string => text.slice(0, LONGEST_ECHO);

export const badTable = (message: string): InputError => new InputError("bad_table", "body", message);

function unzip(bytes: Uint8Array, maxBytes: number): Uint8Array {
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;
  try {
    return gunzipSync(bytes, { maxOutputLength: maxBytes });
  } catch (error) {
    if (!(error instanceof RangeError)) throw badTable("The gzip data is cut short or damaged. Send the file again.");
    const message = `Unzipped, a file holds at most ${maxBytes} bytes. Send fewer rows or columns.`;
    throw new InputError("body_too_large", "body", message);
  }
}

/** The encoding shows in the byte-order mark, or in where the zero bytes of ASCII text fall. */
export function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf-16le";
  return (first === 0xfe && second === 0xff) || (first === 0 && second !== 0) ? "utf-16be" : "utf-8";
}

/** Millions of replacements would take seconds, so the odd characters are counted first. */
function replaceFew(text: string, odd: RegExp, replacement: (found: string) => string): string {
  let count = 0;
  for (odd.lastIndex = 0; odd.test(text);) {
    if (++count > MAX_ROWS)
      throw badTable("The file is full of control or full-width characters. Save it as plain text.");
  }
  return count === 0 ? text : text.replace(odd, replacement);
}

/** The text of a file as people save it: zipped or not, in any common encoding. */
export function readText(file: Uint8Array, maxBytes: number): string {
  const bytes = unzip(file, maxBytes);
  let text: string;
  try {
    text = new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
  } catch {
    // Digits are the same in every legacy code page, so a wrong guess can only garble a header.
    text = new TextDecoder("windows-1252").decode(bytes);
  }
  if (text.includes("\0"))
    throw badTable("This is not a text file. Save the table as plain text or CSV, and unpack any zip or tar archive.");
  if (/^--.+\r\ncontent-disposition:/i.test(text.slice(0, 200))) {
    throw badTable("Send the file itself as the body, as curl's --data-binary does, and not as a form.");
  }
  const narrow = replaceFew(text, FULL_WIDTH, (wide) => wide.normalize("NFKC"));
  return replaceFew(narrow, INVISIBLE, () => "");
}

/** The lines of a text, whether they end in LF, CRLF or CR. */
export function splitLines(text: string): string[] {
  const lines = text.split(/\r\n?|\n/, MAX_LINES + 1);
  if (lines.length > MAX_LINES)
    throw badTable(`The file has over ${MAX_LINES} lines. A table holds at most ${MAX_ROWS} rows.`);
  const long = lines.findIndex((line) => line.length > LONGEST_LINE && line.trim().length > LONGEST_LINE);
  if (long >= 0) throw badTable(`Line ${long + 1} has over ${LONGEST_LINE} characters. Give one row a line.`);
  return lines.map((line) => (line.length > LONGEST_LINE ? line.trim() : line));
}

// LIGO_LW, the XML in which LAL stores a PSD for each detector. Row k of an array is at f0 + k × Scale hertz. The
// array's first column holds k × Scale alone, so it is not the frequency unless f0 is 0.
import { createRequire } from "node:module";
import type * as FastXml from "fast-xml-parser";
import { incompatibleOptions, InputError } from "../../common/input-error.js";
import { MAX_ROWS } from "../../common/limits.js";
import type { NoiseFileOptions } from "../../noise/table.js";
import { toNumber } from "./cells.js";
import { badTable, shortened } from "./text-file.js";

type Attribute = "Name" | "Type" | "Unit" | "Start" | "Scale" | "Delimiter" | "Encoding" | "text";
type Element = { readonly [Name in Attribute]?: string } & {
  readonly [Tag in "LIGO_LW" | "Array" | "Param" | "Dim" | "Stream"]?: Element[];
};

interface Series {
  readonly detector?: string;
  readonly f0?: string;
  readonly array: Element;
}

/** The most characters outside the streams. A candidate's file from a search has about a tenth of this. */
const MAX_MARKUP = 2 ** 19;
/** The relative rounding of single precision, and of the six digits of %g, is below this. */
const ROUNDING = 1e-5;

export const isXml = (text: string): boolean => /^<(?:\?xml|!DOCTYPE|!--|LIGO_LW)/.test(text.trimStart());

/** The streams are nearly all of a file. In the markup that is left, each one's text is replaced by its number. */
function withoutStreams(text: string): { markup: string; streams: string[] } {
  const streams: string[] = [];
  let [markup, done] = ["", 0];
  for (const { 0: whole, 1: tag, 2: stream, index } of text.matchAll(/(<Stream\b[^<>]*>)([^<]*)/g)) {
    markup += text.slice(done, index) + (tag.endsWith("/>") ? tag : tag + (streams.push(stream) - 1));
    done = index + whole.length;
    if (markup.length > MAX_MARKUP) break;
  }
  markup += text.slice(done);
  if (markup.length > MAX_MARKUP) {
    throw badTable(`The XML has over ${MAX_MARKUP} characters of markup. Send the PSDs alone.`);
  }
  // The parser's check of a tag takes a time that goes as the square of a run of blanks.
  return { markup: markup.replace(/\s+/g, " "), streams };
}

/** No entity is expanded, and the DTD that these files name is not fetched. */
function parse(markup: string): Element {
  if (markup.includes("<!ENTITY"))
    throw badTable("The XML declares entities, which are not read. Write their values out.");
  // The parser is loaded on first use, since it would be an eighth of the code that every command starts with.
  const { XMLParser } = createRequire(import.meta.url)("fast-xml-parser") as typeof FastXml;
  const parser = new XMLParser({
    ignoreAttributes: false,
    attributeNamePrefix: "",
    textNodeName: "text",
    alwaysCreateTextNode: true,
    parseTagValue: false,
    processEntities: false,
    isArray: (_name, _path, _isLeaf, isAttribute) => !isAttribute,
  });
  try {
    return parser.parse(markup.trimStart(), true) as Element;
  } catch {
    throw badTable("The XML is cut short or damaged. Send the whole file, as LAL wrote it.");
  }
}

/** An attribute may share a tag's name, and is then text. */
const children = (list?: Element[]): Element[] => (Array.isArray(list) ? list : []);
const attribute = (value?: string): string | undefined => (typeof value === "string" ? value : undefined);

/** The real frequency series at any depth. A search's file also has tables and time series. */
function seriesIn(element: Element): Series[] {
  const param = (name: string): string | undefined =>
    attribute(children(element.Param).find(({ Name }) => Name === name || Name === `${name}:param`)?.text);
  const arrays = children(element.Array).filter(({ Dim }) => {
    const [rows, columns = { text: "2" }] = children(Dim);
    return rows?.Name === "Frequency" && columns.text === "2";
  });
  const [detector, f0] = [param("instrument")?.replaceAll('"', ""), param("f0")];
  const own = arrays.map((array) => ({ detector, f0, array }));
  return [...own, ...children(element.LIGO_LW).flatMap(seriesIn)];
}

/** A lone series may also be asked for as a table would be: frequencies in column 1 and values in column 2. */
function chooseSeries(
  all: Series[],
  { column, frequency_column = "1", frequency_unit = "Hz" }: NoiseFileOptions,
): Series {
  if (all.length === 0)
    throw badTable("This XML holds no frequency series. Send a LIGO_LW file of PSDs, or a text table.");
  if (frequency_column !== "1" || frequency_unit !== "Hz") {
    const field = frequency_column === "1" ? "frequency_unit" : "frequency_column";
    throw incompatibleOptions(field, `A LIGO_LW file gives its own frequencies. Leave ${field} out.`);
  }
  if (all.length === 1 && (column === undefined || column === "2")) return all[0];
  const found = all.filter(({ detector }) => column !== undefined && detector?.toLowerCase() === column.toLowerCase());
  if (found.length === 1) return found[0];
  const detectors = all.slice(0, 30).flatMap(({ detector }) => (detector ? [shortened(detector)] : []));
  const message =
    detectors.length > 0 && found.length === 0
      ? `column must name one of this file's detectors: ${detectors.join(", ")}.`
      : `This file has ${all.length} series, and no detector's name picks one. Send a file with one, and no column.`;
  throw new InputError(column === undefined ? "column_required" : "unknown_column", "column", message);
}

/** At most `most` numbers of a stream, and one more if there are more. */
function streamNumbers(text: string, { Stream, Type: type }: Element, most: number): number[] {
  const [{ Encoding, Delimiter } = {}] = children(Stream);
  const encoding = attribute(Encoding) ?? "";
  if (encoding.includes("base64")) {
    const bytes = Buffer.from(text, "base64");
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const [size, little] = [type === "real_4" || type === "float" ? 4 : 8, !encoding.includes("BigEndian")];
    return Array.from({ length: Math.min(most + 1, Math.floor(bytes.length / size)) }, (_, j) =>
      size === 4 ? view.getFloat32(4 * j, little) : view.getFloat64(8 * j, little),
    );
  }
  const numbers: number[] = [];
  for (const [cell] of text.matchAll(Delimiter === ";" ? /[^\s;]+/g : /[^\s,]+/g)) {
    const value = toNumber(cell);
    if (value === undefined)
      throw badTable(`${JSON.stringify(shortened(cell))} in the array is not a number. Mend it.`);
    if (numbers.push(value) > most) break;
  }
  return numbers;
}

/** The first frequency and the step, in hertz. LAL writes the first twice, as f0 and as Start, and reads f0. */
function gridOf({ f0 }: Series, { Start, Scale, Unit = "Hz" }: Element): { first: number; step: number } {
  const [start, step] = [Number(attribute(Start) ?? 0), Number(attribute(Scale))];
  const first = f0 === undefined ? start : Number(f0);
  if (!["s^-1", "Hz", ""].includes(Unit) || !(step > 0 && first >= 0)) {
    throw badTable("The array's frequencies need a Start and a positive Scale, in hertz (s^-1). Mend its Dim.");
  }
  if (start === 0 || Math.abs(first - start) <= ROUNDING * start) return { first, step };
  throw badTable(`The series starts at f0 = ${first} Hz, and its array at Start = ${start} Hz. Mend the wrong one.`);
}

export function readLigoLw(text: string, options: NoiseFileOptions): { frequencies: number[]; values: number[] } {
  const { markup, streams } = withoutStreams(text);
  const series = chooseSeries(seriesIn(parse(markup)), options);
  const { Dim, Stream } = series.array;
  const [[axis], [stream = {}]] = [children(Dim), children(Stream)];
  const [count, width] = [Number(attribute(axis.text)), Math.min(2, children(Dim).length)];
  if (!(Number.isInteger(count) && count >= 0 && count <= MAX_ROWS)) {
    throw badTable(`The array's Dim must give its number of rows, and the limit is ${MAX_ROWS}.`);
  }
  const { first, step } = gridOf(series, axis);
  const numbers = streamNumbers(streams[Number(attribute(stream.text))] ?? "", series.array, count * width);
  if (numbers.length !== count * width) {
    throw badTable(
      `The array announces ${count} rows, and its stream does not hold that many. Send the file as LAL wrote it.`,
    );
  }
  // Text runs row by row, and base64 column by column.
  const byColumn = attribute(stream.Encoding)?.includes("base64");
  const at = (row: number, column: number): number => numbers[byColumn ? column * count + row : row * width + column];
  const frequencies = Array.from({ length: count }, (_, row) => first + row * step);
  const origin = width === 2 && at(0, 0) === 0 ? first : 0;
  const stray =
    width === 2 ? frequencies.findIndex((f, row) => !(Math.abs(origin + at(row, 0) - f) <= ROUNDING * f)) : -1;
  if (stray >= 0)
    throw badTable(`Row ${stray + 1} of the array is off the grid of its Start and Scale. Mend the wrong one.`);
  return { frequencies, values: frequencies.map((_, row) => at(row, width - 1)) };
}

// Which of the lines above a table's rows names its columns. It may be a comment, and a comment may look like it.
import { COMMENT_MARK, contentOf, filledLength, isNumber, split, unquoted, type Delimiter } from "./cells.js";
import { isPandasHeader } from "./layout.js";

export interface Header {
  /** One for each column, or none. */
  readonly names: readonly string[];
  /** It is a comment with no familiar name, so it may be mere words. */
  readonly doubtful: boolean;
}

/** What the rows say about the header that would fit them. */
export interface HeaderShape {
  readonly delimiter: Delimiter;
  readonly width: number;
  /** The first column numbers or labels the rows. R and LORENE give it no name. */
  readonly indexed: boolean;
  /** Whether a name is one that this kind of table commonly has. */
  isFamiliar(name: string): boolean;
}

const UNIT = /^(?:[([].*[)\]]|[a-zµμ]{0,5}-?(?:hz|hertz)|Pa|\S*[/^√]\S*|\S*(?:m|s|hz)-\d\S*)$/i;
/** "1:", "1)" or "[1]" before a name. */
const NUMBERING = /(?<=^|[\s,])(?:\d+[:=)]|[([]\d+[)\]])\s*/g;

/** A name without what stands in brackets. */
export const withoutBrackets = (name: string): string => name.split(/[([]/)[0].replace(/_$/, "").trim();

/** The words of a name outside its brackets, in lower case: "energyDensity_2 [g]" has energy, density and 2. */
export const wordsOf = (name: string): string[] =>
  withoutBrackets(name)
    .replace(/(?<=\p{Ll}{2})(?=\p{Lu})/gu, " ")
    .toLowerCase()
    .match(/[\p{L}\d]+/gu) ?? [];

/** Splits at blanks outside quotes and brackets. A word that `continues` the name before it is joined to that. */
function splitNames(text: string, continues: (word: string, before: string) => boolean): string[] {
  const names: string[] = [];
  let [depth, before] = [0, ""];
  for (const word of text.match(/"[^"]*"|\S+/g) ?? []) {
    if (names.length > 0 && (depth > 0 || continues(word, before))) names[names.length - 1] += ` ${word}`;
    else names.push(word);
    depth = Math.max(0, depth + word.split(/[([]/).length - word.split(/[)\]]/).length);
    before = word;
  }
  return names.map(unquoted);
}

const opensBracket = (word: string): boolean => /^[([]/.test(word);
const endsPhrase = (word: string, before: string): boolean =>
  /^(?:density|in|\/)(?![a-z])/i.test(word) || /^(?:in|\/)$/i.test(before) || opensBracket(word) || UNIT.test(word);

/** The line's names, if some way of splitting it gives one for each column. */
function namesIn(line: string, { delimiter, width, indexed, isFamiliar }: HeaderShape): string[] | undefined {
  const commented = COMMENT_MARK.test(line);
  const padded = (commented ? line.replace(COMMENT_MARK, "") : contentOf(line)).replace(/^\s*col(?:umn)?s?:/i, "");
  const text = padded.replace(NUMBERING, "").trim();
  const loose = [
    split(text, "\t").filter(Boolean),
    ...([",", ";", "|"] as const).map((mark) => split(text, mark)),
    text.split(/\s{2,}/).map(unquoted),
    splitNames(text, opensBracket),
    splitNames(text, endsPhrase),
    splitNames(text, () => false),
  ];
  const blanks = delimiter === " " || delimiter === "\t";
  const own = delimiter === " " ? [] : [split(padded, delimiter), split(text, delimiter)];
  const readings = [...own, ...loose.filter((names) => blanks || names.some(isFamiliar))].filter(
    (names) => isPandasHeader(names) || !names.every((name) => name === "" || isNumber(name)),
  );
  const exact = readings.find(
    (names) => names.length >= width && filledLength(names) <= width && names[width - 1] !== "",
  );
  // Where every name ends in a unit, the brackets divide the names more surely than the blanks, which names may hold.
  const bracketed = text.endsWith("]") && width > 3 ? text.split(/(?<=\])\s+(?=[^\s[])/) : [];
  const short = indexed
    ? [...(exact ? [] : readings), bracketed].find(({ length }) => length === width - 1)
    : undefined;
  if (short && width > 2 && !(exact && /^(?:i|#|ind\w*|idx|row|no?\.?)$/i.test(exact[0]))) return ["", ...short];
  return (exact ?? own.find((names) => names.length === width && readings.includes(names)))?.slice(0, width);
}

/** A header with a line for each column: "Column 1: pressure". */
function listedNames(above: readonly string[], width: number): string[] {
  const names = Array<string>(width).fill("");
  for (const line of above) {
    const [, number, name] = /^\W*col(?:umn)?\.? ?(\d+) ?[:=-](.+)/i.exec(line) ?? [];
    if (Number(number) >= 1 && Number(number) <= width) names[Number(number) - 1] = name.trim();
  }
  return names.includes("") ? [] : names;
}

/**
 * Of the lines that fit the rows, the one with the most familiar names; then one that is no comment; then the nearest.
 * Nothing above a header that is no comment counts. A line of units under the names is joined to them.
 */
export function findHeader(above: readonly string[], shape: HeaderShape): Header {
  const fitting: { names: string[]; commented: boolean }[] = [];
  for (const line of above) {
    const names = namesIn(line, shape);
    if (names === undefined) continue;
    const previous = fitting.at(-1);
    if (
      previous &&
      names.every((name) => /^(?:-*|1|strain)$/.test(name) || UNIT.test(name)) &&
      !names.some((name) => /^(?:f|p)\W/i.test(name) || /^freq/i.test(name))
    ) {
      const bare = names.map((unit) => unit.replace(/^[([](.*)[)\]]$/, "$1"));
      previous.names = previous.names.map((name, place) =>
        /\p{L}/u.test(bare[place]) ? `${name} [${bare[place]}]` : name,
      );
    } else {
      fitting.push({ names, commented: COMMENT_MARK.test(line) });
    }
  }
  const listed = listedNames(above, shape.width);
  const plain = fitting.findLastIndex(({ commented }) => !commented);
  if (listed.length > 0 && plain < 0) return { names: listed, doubtful: false };
  const rank = ({ names, commented }: (typeof fitting)[number]): number =>
    names.filter(shape.isFamiliar).length + (commented ? 0 : 0.5);
  const candidates = fitting.slice(Math.max(0, plain));
  if (candidates.length === 0) return { names: [], doubtful: false };
  const best = candidates.reduce((leader, candidate) => (rank(candidate) >= rank(leader) ? candidate : leader));
  return { names: best.names, doubtful: rank(best) === 0 };
}

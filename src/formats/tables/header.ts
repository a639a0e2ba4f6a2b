// Which of the lines above a table's rows names its columns. It may be a comment, and a comment may look like it.
import { COMMENT_MARK, contentOf, filledLength, isNumber, split, unquoted, type Delimiter } from "./cells.js";
import { isPandasHeader } from "./layout.js";

export interface Header {
  /** There is a name for each column, or the list is empty. */
  readonly names: readonly string[];
  /** The line is a comment with no familiar name, so it may be a remark and no header. */
  readonly doubtful: boolean;
}

/** What the rows say about the header that would fit them. */
interface HeaderShape {
  readonly delimiter: Delimiter;
  readonly width: number;
  /** The first column numbers or labels the rows. R and LORENE give it no name. */
  readonly indexed: boolean;
  /** The first column counts the rows beside an ordered quantity, so no familiar name can belong to it. */
  readonly numbered: boolean;
  /** Whether a name is one that this kind of table commonly has. */
  isFamiliar(name: string): boolean;
}

export const INDEX_NAME =
  /^(?:|#|i|n|k|id|idx|ind(?:ex)?|rows?|row.?(?:names?|id|num\w*)|no\.?|nr\.?|num(?:ber)?|bin|unnamed.*|level_0|\.{3}1)$/i;
const UNIT = /^(?:[([].*[)\]]|[a-zµμ]{0,5}-?(?:hz|hertz)|Pa|\S*[/^√]\S*|\S*(?:m|s|hz)-\d\S*)$/i;
/** These pairs of words are never the names of two columns. */
const ONE_NAME = /^(?:energy|mass|number|baryon|spectral) density/i;
/** A header may have "1:", "1)" or "[1]" before each name. If the first name has none, "[1]" is a unit. */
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
    if (names.length > 0 && (depth > 0 || ONE_NAME.test(`${before} ${word}`) || continues(word, before)))
      names[names.length - 1] += ` ${word}`;
    else names.push(word);
    depth = Math.max(0, depth + word.split(/[([]/).length - word.split(/[)\]]/).length);
    before = word;
  }
  return names.map(unquoted);
}

const opensBracket = (word: string): boolean => /^[([]/.test(word);
const endsPhrase = (word: string, before: string): boolean =>
  /^(?:density|in|\/)(?![a-z])/i.test(word) || /^(?:in|\/)$/i.test(before) || opensBracket(word) || UNIT.test(word);

/** A header need not be written as its rows are. These are the ways in which people separate names, surest first. */
const looseReadings = (text: string): string[][] => [
  split(text, "\t").filter(Boolean),
  ...([",", ";", "|"] as const).map((mark) => split(text, mark)),
  ...[/\s{2,}/, /(?<=[)\]])\s+(?![([])/].map((gap) => text.split(gap).map(unquoted)),
  ...[opensBracket, endsPhrase, () => false].map((continues) => splitNames(text, continues)),
];

const couldBeNames = (cells: string[]): boolean =>
  isPandasHeader(cells) || cells.some((cell) => cell !== "" && !isNumber(cell));

/** The line's names, if some way of splitting it gives one for each column. The row number and the last may lack one. */
function namesIn(line: string, shape: HeaderShape): string[] | undefined {
  const { delimiter, width, indexed, numbered, isFamiliar } = shape;
  const uncommented = COMMENT_MARK.test(line) ? line.replace(COMMENT_MARK, "") : contentOf(line);
  const padded = uncommented.replace(/^\s*col(?:umn)?s?:/i, "");
  const text = (padded.trim().search(NUMBERING) === 0 ? padded.replace(NUMBERING, "") : padded).trim();
  const likeRows = delimiter === " " ? [] : [split(padded, delimiter), split(text, delimiter)].filter(couldBeNames);
  const blanks = delimiter === " " || delimiter === "\t";
  const loose = looseReadings(text).filter((names) => couldBeNames(names) && (blanks || names.some(isFamiliar)));
  const readings = [...likeRows, ...loose];
  const complete = readings.find((names) => filledLength(names) === width);
  // A name of two words can make up for the name that the row number lacks, and so move each name by a column.
  const afterIndex = indexed && width > 2 ? readings.find(({ length }) => length === width - 1) : undefined;
  const hasRival = afterIndex && complete && readings.indexOf(afterIndex) < readings.indexOf(complete);
  const isShifted = complete && numbered && (isFamiliar(complete[0]) || (hasRival && !INDEX_NAME.test(complete[0])));
  if (complete && (!isShifted || likeRows.includes(complete))) return complete.slice(0, width);
  // If no reading finds that name, only the familiar names at the start are sure of their columns.
  const sure = (name: string, j: number, all: string[]): string => (all.slice(0, j + 1).every(isFamiliar) ? name : "");
  const names = afterIndex ?? complete?.slice(0, width - 1).map(sure);
  return names ? ["", ...names] : likeRows.find(({ length }) => length === width);
}

/** Whether a line holds units, such as "Hz, 1/√Hz", and not the names "f/Hz, asd/rtHz". */
const areUnits = (cells: readonly string[]): boolean =>
  cells.every((cell) => (/^(?:-*|1|strain)$/.test(cell) || UNIT.test(cell)) && !/^(?:[fp]\W|freq)/i.test(cell));

function withUnit(name: string, unit: string): string {
  const bare = unit.replace(/^[([](.*)[)\]]$/, "$1");
  return /\p{L}/u.test(bare) ? `${name} [${bare}]` : name;
}

/** The names in a header that has a line for each column: "Column 1: pressure". */
function listedNames(above: readonly string[], width: number): string[] {
  const names = Array<string>(width).fill("");
  for (const line of above) {
    const [, number, name] = /^\W*col(?:umn)?\.? ?(\d+) ?[:=-](.+)/i.exec(line) ?? [];
    if (Number(number) >= 1 && Number(number) <= width) names[Number(number) - 1] = name.trim();
  }
  return names.includes("") ? [] : names;
}

/**
 * The header is the line that fits the rows and has the most familiar names. A tie goes to a line that is no comment,
 * and then to the nearest. Lines above such a line are ignored. A line of units under the names is joined to them.
 */
export function findHeader(above: readonly string[], shape: HeaderShape): Header {
  const fitting: { names: string[]; commented: boolean }[] = [];
  for (const line of above) {
    const names = namesIn(line, shape);
    if (names === undefined) continue;
    const previous = fitting.at(-1);
    if (previous && areUnits(names)) previous.names = previous.names.map((name, j) => withUnit(name, names[j]));
    else fitting.push({ names, commented: COMMENT_MARK.test(line) });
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

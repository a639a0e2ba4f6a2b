import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom";

export const DEFAULT_WIDTH = 720;
/** Okabe and Ito's colours, which readers with any colour vision tell apart. */
export const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#555555"];
export const BLACK = "#1a1a1a";
/** The colour of what has no answer. */
export const GREY = "#d0d0d0";
export const DASH = "5,3";

/** The mean width of a character in pixels, rounded up. */
const CHARACTER_WIDTH = 6.9;
const LINE_HEIGHT = 16;

export const { document } = parseHTML("<html></html>") as unknown as { document: Document };

export const textWidth = (text: string): number => text.length * CHARACTER_WIDTH;

interface LegendEntry {
  readonly label: string;
  readonly colour: string;
  readonly dashed?: boolean;
}

/** The text, cut off with an ellipsis if it is wider than `pixels`. */
export function shortened(text: string, pixels: number): string {
  const room = Math.floor(pixels / CHARACTER_WIDTH);
  return text.length <= room ? text : `${[...text].slice(0, room - 1).join("")}…`;
}

/** Breaks a text into lines after commas, and between words only where a phrase is too long for a line. */
function wrap(text: string, pixels: number): string[] {
  const pieces = text.split(/(?<=,) /).flatMap((phrase) => (textWidth(phrase) < pixels ? phrase : phrase.split(" ")));
  const lines: string[] = [];
  for (const piece of pieces) {
    if (lines.length > 0 && textWidth(`${lines.at(-1)} ${piece}`) < pixels) lines[lines.length - 1] += ` ${piece}`;
    else lines.push(piece);
  }
  return lines;
}

/** An SVG page on which plots and text are placed. */
export class Figure {
  private readonly parts: string[] = [];

  constructor(readonly width: number) {}

  plot(x: number, y: number, options: Plot.PlotOptions): void {
    const svg = Plot.plot({ document, ...options });
    svg.querySelector("style")?.remove();
    this.place(x, y, svg.innerHTML);
  }

  /** Places SVG markup as it is, so it must never hold a user's text. */
  place(x: number, y: number, markup: string): void {
    this.parts.push(`<g transform="translate(${x},${y})">${markup}</g>`);
  }

  /** Writes one line of text. It is escaped, so it may be a user's. */
  text(x: number, y: number, content: string, anchor = "middle", vertical = false): void {
    const escaped = content
      .replace(/[&<>]/g, (mark) => `&#${mark.charCodeAt(0)};`)
      .replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, " ");
    const transform = `translate(${x},${y})${vertical ? " rotate(-90)" : ""}`;
    this.parts.push(`<text transform="${transform}" text-anchor="${anchor}">${escaped}</text>`);
  }

  /** Writes centred text, with each sentence on lines of its own, and returns the y below it. */
  caption(top: number, sentences: readonly string[]): number {
    const lines = sentences.flatMap((sentence) => wrap(sentence, this.width - 16));
    for (const [row, line] of lines.entries()) this.text(this.width / 2, top + 12 + LINE_HEIGHT * row, line);
    return top + LINE_HEIGHT * lines.length;
  }

  /** Writes a caption at the top of the page, and returns the y below it. */
  title(sentences: readonly string[]): number {
    return this.caption(6, sentences) + 4;
  }

  /** Draws a legend that lists each label once, and returns the y below it. */
  legend(left: number, top: number, entries: readonly LegendEntry[]): number {
    let [x, y] = [left, top];
    for (const { label, colour, dashed } of new Map(entries.map((entry) => [entry.label, entry])).values()) {
      const length = 42 + textWidth(label);
      if (x > left && x + length > this.width) [x, y] = [left, y + LINE_HEIGHT];
      const dashes = dashed ? ` stroke-dasharray="${DASH}"` : "";
      this.parts.push(`<path d="M${x},${y + 8}h21" stroke="${colour}" stroke-width="2"${dashes}/>`);
      this.text(x + 26, y + 12, shortened(label, this.width - x - 26), "start");
      x += length;
    }
    return entries.length > 0 ? y + LINE_HEIGHT : top;
  }

  svg(height: number): string {
    const { width } = this;
    const style = `font-family="DejaVu Sans, Verdana, sans-serif" font-size="12" text-anchor="middle" color="${BLACK}" fill="${BLACK}"`;
    return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" ${style}><rect width="${width}" height="${height}" fill="white"/>${this.parts.join("")}</svg>`;
  }
}

import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom";

export const DEFAULT_WIDTH = 720;
/** Okabe and Ito's colours, which readers with any colour vision tell apart. */
export const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#555555"];
export const BLACK = "#1a1a1a";

/** A generous mean for the font at its size. */
const CHARACTER_WIDTH = 6.9;

export const { document } = parseHTML("<html></html>") as unknown as { document: Document };

export const textWidth = (text: string): number => text.length * CHARACTER_WIDTH;

export const powerOfTen = (exponent: number): string =>
  `10${[...String(exponent)].map((digit) => (digit === "-" ? "⁻" : "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(digit)])).join("")}`;

export const plainNumber = (value: number): string => String(Number(value.toPrecision(10))).replace("-", "−");

/** Whole powers of ten within a range, at most `most` of them. */
export function decades([low, high]: readonly number[], most: number): number[] {
  const [first, last] = [Math.ceil(Math.log10(low) - 1e-9), Math.floor(Math.log10(high) + 1e-9)];
  const stride = Math.max(1, Math.ceil((last - first + 1) / most));
  return Array.from({ length: Math.floor((last - first) / stride) + 1 }, (_, j) => first + j * stride);
}

/** An SVG page on which plots and text are placed. */
export class Figure {
  private readonly parts: string[] = [];

  constructor(readonly width: number) {}

  plot(x: number, y: number, options: Plot.PlotOptions): void {
    const svg = Plot.plot({ document, ...options });
    svg.querySelector("style")?.remove();
    this.parts.push(`<g transform="translate(${x},${y})">${svg.innerHTML}</g>`);
  }

  /** `content` may be a user's text: it is escaped. */
  text(x: number, y: number, content: string, anchor = "middle", turned = false): void {
    const escaped = content
      .replace(/[&<>]/g, (mark) => `&#${mark.charCodeAt(0)};`)
      .replace(/[\p{Cc}\ufffe\uffff]/gu, " ");
    const transform = `translate(${x},${y})${turned ? " rotate(-90)" : ""}`;
    this.parts.push(`<text transform="${transform}" text-anchor="${anchor}">${escaped}</text>`);
  }

  /** Centred lines that break after commas. Returns the y below them. */
  title(content: string): number {
    const lines: string[] = [];
    for (const phrase of content.split(/(?<=[,:]) /)) {
      if (lines.length > 0 && textWidth(`${lines.at(-1)} ${phrase}`) < this.width - 16)
        lines[lines.length - 1] += ` ${phrase}`;
      else lines.push(phrase);
    }
    for (const [row, line] of lines.entries()) this.text(this.width / 2, 18 + 16 * row, line);
    return 10 + 16 * lines.length;
  }

  stroke(x: number, y: number, length: number, colour: string, dash = "none"): void {
    this.parts.push(`<path d="M${x},${y}h${length}" stroke="${colour}" stroke-width="2" stroke-dasharray="${dash}"/>`);
  }

  svg(height: number): string {
    const { width } = this;
    const style = `font-family="DejaVu Sans, Verdana, sans-serif" font-size="12" text-anchor="middle" color="${BLACK}" fill="${BLACK}"`;
    return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" ${style}><rect width="${width}" height="${height}" fill="white"/>${this.parts.join("")}</svg>`;
  }
}

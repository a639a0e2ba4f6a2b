// The service's plots, drawn at the size at which they are shown, so that their text stays legible on a narrow screen.
import { byId } from "./page.js";

const PLOT_WIDTH = { min: 300, max: 1600 };

/** The query for a plot that fills its box. With `columns`, that many stand side by side if the box has room. */
export function plotQuery(columns = 1): string {
  const box = byId("snr");
  const { columnGap, flexDirection } = getComputedStyle(box);
  const across = flexDirection === "row" ? columns : 1;
  const width = Math.floor((box.clientWidth - parseFloat(columnGap) * (across - 1)) / across);
  return `format=svg&width=${Math.max(PLOT_WIDTH.min, Math.min(PLOT_WIDTH.max, width))}`;
}

/** Shows a plot as an image, which runs no script whatever it holds. */
export async function toImage(response: Response, alt: string): Promise<HTMLImageElement> {
  return Object.assign(new Image(), { src: URL.createObjectURL(await response.blob()), alt });
}

/** Puts `content` in place of what a box holds, and frees the pictures that were there. */
export function show(id: string, ...content: Node[]): void {
  for (const { src } of byId(id).querySelectorAll("img")) URL.revokeObjectURL(src);
  byId(id).replaceChildren(...content);
}

import { createRequire } from "node:module";
import { Resvg } from "@resvg/resvg-js";

/** About 300 dots an inch. */
const ZOOM = 3;
/** The font comes with the package, so that text shows on a machine that has none. */
const FONT = createRequire(import.meta.url).resolve("dejavu-fonts-ttf/ttf/DejaVuSans.ttf");

export function encodePng(svg: string): Uint8Array {
  const font = { fontFiles: [FONT], loadSystemFonts: false, defaultFontFamily: "DejaVu Sans" };
  // The copy is memory of our own, which can move between threads.
  return new Uint8Array(new Resvg(svg, { font, fitTo: { mode: "zoom", value: ZOOM } }).render().asPng());
}

import { parseHTML } from "linkedom";

export const select = (svg, selector) => [...parseHTML(svg).document.querySelectorAll(selector)];
export const textsOf = (elements) => elements.map(({ textContent }) => textContent);
export const words = (svg) => textsOf(select(svg, "text")).join(" ");
export const ticksOf = (svg, axis, panel = 0) =>
  textsOf([...select(svg, `[aria-label="${axis}-axis tick label"]`)[panel].children]);

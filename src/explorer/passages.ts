// Each model's passages: the orbit, a table, and how the train ends.
import type { Orbit, Passage } from "./answers.js";
import { drawOrbits } from "./orbit.js";
import { element } from "./page.js";

const ENDINGS: Record<Orbit["end_reason"], string> = {
  max_passages: "and more follow",
  last_stable_orbit: "then a plunge",
  low_eccentricity: "then the orbit is too round for the model",
  plunge: "then a plunge",
  disruption: "then a star is torn apart",
  escape: "then the two part for good",
};

/** A column is left out if the model does not report it. */
const COLUMNS: Record<string, (passage: Passage, index: number) => string | undefined> = {
  "#": (_, index) => String(index + 1),
  "t (s)": ({ time }) => time.toFixed(4),
  p: ({ semi_latus_rectum }) => semi_latus_rectum.toPrecision(4),
  e: ({ eccentricity }) => eccentricity.toFixed(4),
  r: ({ pericenter_distance }) => pericenter_distance.toPrecision(3),
  "ϖ (rad)": ({ pericenter_longitude }) => pericenter_longitude.toFixed(3),
  "E (M☉c²)": ({ mode_energy }) => mode_energy?.map((energy) => energy.toExponential(1)).join(", "),
};

function table(passages: Passage[]): HTMLElement {
  const columns = Object.entries(COLUMNS).filter(([, cell]) => cell(passages[0], 0) !== undefined);
  const row = (tag: string, cells: string[]): HTMLElement =>
    element("tr", "", ...cells.map((text) => element(tag, "", text)));
  const headings = columns.map(([heading]) => heading);
  const rows = passages.map((passage, index) => columns.map(([, cell]) => cell(passage, index) ?? ""));
  const body = element("tbody", "", ...rows.map((cells) => row("td", cells)));
  const frame = element("div", "scrolling", element("table", "", element("thead", "", row("th", headings)), body));
  frame.tabIndex = 0;
  return frame;
}

export function passageColumns(orbits: Orbit[]): HTMLElement[] {
  const pictures = drawOrbits(orbits);
  return orbits.map(({ parameters, passages, end_reason }, index) => {
    const count = `${passages.length} ${passages.length > 1 ? "passages" : "passage"}`;
    const heading = element("h3", "", element("span", "model", parameters.model), ` ${count}, ${ENDINGS[end_reason]}`);
    return element("div", "", heading, pictures[index], table(passages));
  });
}

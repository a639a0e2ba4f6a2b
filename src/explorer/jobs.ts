// The explorer's two jobs: a survey of the ringing's reach, and a mismatch grid.
import { JobPanel, type JobKind } from "./job-panel.js";
import { network } from "./menus.js";
import { control, values } from "./page.js";
import { bodies, source } from "./source.js";

const RANGE = ["start", "stop", "count"];

const SURVEY: JobKind = {
  id: "survey",
  path: "v1/surveys",
  python: (fields) => `result = client.submit_survey(${fields}).wait()`,
  items: "sources",
  plotOption: "column",
  description: "A heat map against the pericenter's distance and the second axis",
  request: () => ({
    source: { ...source(), ...network(), semi_latus_rectum: undefined, pericenter_distance: undefined },
    axes: [{ field: "pericenter_distance", ...values(RANGE, "axes.0.") }, values(["field", ...RANGE], "axes.1.")],
  }),
};

const GRID: JobKind = {
  id: "grid",
  path: "v1/mismatch-grids",
  python: (fields) => `result = client.submit_grid(${fields}).wait()`,
  items: "cells",
  plotOption: "quantity",
  description: "A heat map against eccentricity and semi-latus rectum",
  request: () => ({
    stars: [bodies().star],
    companion: bodies().companion,
    eccentricity: values(RANGE, "eccentricity."),
    semi_latus_rectum: values(RANGE, "semi_latus_rectum."),
    noise_curves: [{ name: control("noise_curves").value }],
    ...values(["against", "inclination"]),
  }),
};

export function wireJobs(): void {
  for (const kind of [SURVEY, GRID]) new JobPanel(kind).wire();
  // Each choice of the survey's second axis brings a range that suits it.
  const menu = control("axes.1.field") as HTMLSelectElement;
  menu.addEventListener("change", () => {
    for (const end of ["start", "stop"]) control(`axes.1.${end}`).value = menu.selectedOptions[0].dataset[end] ?? "";
  });
}

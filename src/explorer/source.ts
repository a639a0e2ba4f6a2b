import type { NoiseCurveSummary } from "../../openapi/schemas/noise-curves.js";
import type { StarCatalogue } from "../../openapi/schemas/stars.js";
import { json } from "./api.js";
import { control, value } from "./page.js";

/** The sites that a curve is meant for. Any other curve is put at H1. */
const NETWORKS: Record<string, string[]> = {
  aLIGO: ["H1", "L1"],
  "A+": ["H1", "L1"],
  AdV: ["V1"],
  KAGRA: ["K1"],
  "ET-D": ["E1", "E2", "E3"],
  "ET-D-HF": ["E1", "E2", "E3"],
};

export const sitesOf = (curve: string): string[] => (Object.hasOwn(NETWORKS, curve) ? NETWORKS[curve] : ["H1"]);

export const values = (names: string[], prefix = ""): Record<string, unknown> =>
  Object.fromEntries(names.map((name) => [name, value(prefix + name)]));

export function showStarFields(): void {
  for (const label of document.querySelectorAll<HTMLElement>("[data-forms]")) {
    label.hidden = !label.dataset.forms?.split(" ").includes(control("form").value);
  }
}

export function bodies(): { star: object; companion: object } {
  const shown = [...document.querySelectorAll<HTMLInputElement>("[data-forms]:not([hidden]) [name]")];
  return {
    star: values(
      shown.map(({ name }) => name.slice("star.".length)),
      "star.",
    ),
    companion: values(["mass"], "companion."),
  };
}

export const source = (): object => ({
  ...bodies(),
  ...values(["eccentricity", "semi_latus_rectum", "max_passages", "distance", "inclination"]),
});

function fillChoices(name: string, choices: [text: string, value: string][], chosen: string): void {
  control(name).replaceChildren(...choices.map(([text, key]) => new Option(text, key, false, key === chosen)));
}

/** Fills the menus from the service, once. It can fail for want of a key, and is then tried again. */
export async function loadChoices(): Promise<void> {
  if (control("noise_curves").value) return;
  const [stars, { noise_curves }] = await Promise.all([
    json<StarCatalogue>("v1/stars"),
    json<{ noise_curves: NoiseCurveSummary[] }>("v1/noise-curves"),
  ]);
  fillChoices(
    "star.preset",
    stars.presets.map(({ name, mass, frequency }) => [`${name}: ${mass} M☉, ${frequency} Hz`, name]),
    "SLy4",
  );
  fillChoices(
    "star.eos",
    stars.equations_of_state.map(({ name }) => [name, name]),
    "APR4",
  );
  fillChoices(
    "noise_curves",
    noise_curves.map(({ name }) => [`${name} at ${sitesOf(name).join(", ")}`, name]),
    "ET-D",
  );
}

// The choices that the service offers.
import type { NoiseCurveSummary, StarCatalogue } from "./answers.js";
import { json } from "./api.js";
import { control, setControl } from "./page.js";

interface OpenApi {
  components: { schemas: Record<string, { properties: Record<string, { enum: string[] }> }> };
}

/** The sites that a curve is meant for. Any other curve is put at H1. */
const NETWORKS: Record<string, string[]> = {
  aLIGO: ["H1", "L1"],
  "A+": ["H1", "L1"],
  AdV: ["V1"],
  KAGRA: ["K1"],
  "ET-D": ["E1", "E2", "E3"],
  "ET-D-HF": ["E1", "E2", "E3"],
  "CE-40km": ["CE"],
  "CE-20km-PM": ["CE"],
};

const sitesOf = (curve: string): string[] => (Object.hasOwn(NETWORKS, curve) ? NETWORKS[curve] : ["H1"]);

/** The fields of an SNR request for the chosen detector. */
export function network(): object {
  const name = control("noise_curves").value;
  return { detectors: sitesOf(name), noise_curves: [{ name }] };
}

/** Fills every menu for this field, and keeps what was chosen. */
function fill(field: string, choices: [value: string, text?: string][]): void {
  for (const menu of document.querySelectorAll<HTMLSelectElement>(`[name="${field}"], [name$=".${field}"]`)) {
    const chosen = menu.value;
    menu.replaceChildren(...choices.map(([value, text = value]) => new Option(text, value)));
    setControl(menu, chosen);
  }
}

let filled = false;

/** Fills the menus from the service, once. If that fails for want of a key, the next call tries again. */
export async function fillMenus(): Promise<void> {
  if (filled) return;
  const [stars, { noise_curves }, { components }] = await Promise.all([
    json<StarCatalogue>("v1/stars"),
    json<{ noise_curves: NoiseCurveSummary[] }>("v1/noise-curves"),
    json<OpenApi>("openapi.json"),
  ]);
  const choicesOf = (schema: string, field: string): [string][] =>
    components.schemas[schema].properties[field].enum.map((name) => [name]);
  fill("model", choicesOf("WaveformRequest", "model"));
  fill("compare", [["", "nothing"], ...choicesOf("WaveformRequest", "model")]);
  fill("against", choicesOf("GridRequest", "against"));
  fill(
    "preset",
    stars.presets.map(({ name, mass, frequency }) => [name, `${name}: ${mass} M☉, ${frequency} Hz`]),
  );
  fill(
    "eos",
    stars.equations_of_state.map(({ name }) => [name]),
  );
  fill(
    "noise_curves",
    noise_curves.map(({ name }) => [name, `${name} at ${sitesOf(name).join(", ")}`]),
  );
  filled = true;
}

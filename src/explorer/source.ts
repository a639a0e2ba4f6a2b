// From the form to the source of a request.
import type { Orbit } from "./answers.js";
import { activeControls, byId, control, rounded, values, type Control } from "./page.js";

const ROLES = ["star", "companion"] as const;
/** Either field gives the size of the orbit, and the other is then left empty. */
const SIZE_FIELDS = ["semi_latus_rectum", "pericenter_distance"];

/** A source as the user typed it. The service checks it. */
export type Source = Record<(typeof ROLES)[number], object> &
  Pick<Orbit["parameters"], "components"> & { readonly model: string };

export function addStarFields(): void {
  for (const role of ROLES) {
    const fields = document.importNode(byId<HTMLTemplateElement>("star-fields").content, true);
    for (const field of fields.querySelectorAll<Control>("[name]")) field.name = `${role}.${field.name}`;
    byId(role).append(fields);
  }
}

/** Leaves each body the fields of the form in which it is given. */
export function showBodyFields(): void {
  for (const role of ROLES) {
    for (const label of byId(role).querySelectorAll<HTMLLabelElement>("[data-forms]")) {
      const unused = !label.dataset.forms?.split(" ").includes(control(`${role}.form`).value);
      label.hidden = (label.control as Control).disabled = unused;
    }
  }
}

/** If `given` is one of the two fields for the orbit's size, empties the other. */
export function keepOneSize(given: string): void {
  if (!SIZE_FIELDS.includes(given) || control(given).value === "") return;
  for (const name of SIZE_FIELDS) if (name !== given) control(name).value = "";
}

/** Shows in the empty field of the orbit's size what the other makes it. */
export function showOrbitSize({ semi_latus_rectum: p = NaN, eccentricity }: Orbit["parameters"]): void {
  const sizes = [p, p / (1 + eccentricity)];
  for (const [index, name] of SIZE_FIELDS.entries())
    control(name).setAttribute("placeholder", rounded(sizes[index], 4));
}

function body(role: string, coupling: string): object {
  const fields = activeControls(byId(role)).map(({ name }) => name.slice(role.length + 1));
  const { form, ...given } = values(fields, `${role}.`);
  return form === "black_hole" ? given : { ...given, coupling };
}

export const bodies = (coupling = control("coupling").value): Pick<Source, (typeof ROLES)[number]> => ({
  star: body("star", coupling),
  companion: body("companion", coupling),
});

export const source = (model = control("model").value): Source => ({
  ...bodies(),
  ...values(["eccentricity", ...SIZE_FIELDS, "max_passages", "distance", "inclination"]),
  ...{ model, components: control("components").value.split(",") as Source["components"] },
});

// From the form to the source of a request.
import { activeControls, byId, control, values, type Control } from "./page.js";

const ROLES = ["star", "companion"] as const;

/** A source as the user typed it. The service checks it. */
export type Source = Record<(typeof ROLES)[number], object> & { readonly model: string };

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

function body(role: string, coupling: string): object {
  const fields = activeControls(byId(role)).map(({ name }) => name.slice(role.length + 1));
  const { form, ...given } = values(fields, `${role}.`);
  return form === "black_hole" ? given : { ...given, coupling };
}

export const bodies = (coupling = control("coupling").value): Omit<Source, "model"> => ({
  star: body("star", coupling),
  companion: body("companion", coupling),
});

export const source = (model = control("model").value): Source => ({
  ...bodies(),
  ...values(["eccentricity", "semi_latus_rectum", "max_passages", "distance", "inclination"]),
  ...{ model, components: control("components").value.split(",") },
});

import { Refusal } from "./api.js";
import { activeControls, byId, type Control } from "./page.js";

/** The visible control for a field, looked for in `form` first. A field may be a part of a control, or a group of them. */
function controlFor(field: string, form: HTMLElement): Control | undefined {
  const path = field
    .replace(/^stars\.\d+/, "star")
    .replace(/^noise_curve\b/, "noise_curves")
    .replace(/^\w+\.coupling$/, "coupling");
  const controls = [form, byId("source")].flatMap((scope) => activeControls(scope));
  return controls.find(({ name }) => name === path || path.startsWith(`${name}.`) || name.startsWith(`${path}.`));
}

function showError(error: unknown, form: HTMLElement): void {
  const problem = error instanceof Refusal ? error.problem : undefined;
  if (problem?.status === 401) byId("key-field").hidden = false;
  const culprit = controlFor(problem?.field ?? "", form);
  const message = document.createElement("span");
  message.className = "error";
  message.role = "alert";
  message.textContent = problem?.detail ?? `The request failed: ${(error as Error).message}`;
  culprit?.setAttribute("aria-invalid", "true");
  (culprit?.parentElement ?? form.querySelector(".problem"))?.append(message);
}

/** Runs an action of a form, and puts its error beside the field at fault. */
export async function attempt(formId: string, action: () => Promise<unknown>): Promise<void> {
  for (const message of document.querySelectorAll(".error")) message.remove();
  for (const marked of document.querySelectorAll("[aria-invalid]")) marked.removeAttribute("aria-invalid");
  await action().catch((error: Error) => error.name === "AbortError" || showError(error, byId(formId)));
}

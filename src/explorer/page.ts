export type Control = HTMLInputElement | HTMLSelectElement;

const PLOT_WIDTH = { min: 300, max: 900 };

export const byId = <T extends HTMLElement = HTMLElement>(id: string): T => document.getElementById(id) as T;

/** A control's name is the path of its field in the API. */
export const control = (name: string): Control => document.getElementsByName(name)[0] as Control;

/** Text that is no number is sent as it is, and the service says what is wrong with it. */
export function value(name: string): number | string | undefined {
  const text = control(name).value.trim();
  return text === "" ? undefined : Number.isFinite(Number(text)) ? Number(text) : text;
}

/** Plots are drawn at the size at which they are shown, so that their text stays legible on a narrow screen. */
export const plotWidth = (): number => Math.max(PLOT_WIDTH.min, Math.min(PLOT_WIDTH.max, byId("results").clientWidth));

export function showImage(id: string, picture: Blob): void {
  const image = byId<HTMLImageElement>(id);
  URL.revokeObjectURL(image.src);
  image.src = URL.createObjectURL(picture);
  image.hidden = false;
}

/** Calls `action` with the data attribute of whichever button of a group is pressed. */
export function onButtons(id: string, attribute: string, action: (choice: string) => unknown): void {
  for (const button of byId(id).querySelectorAll("button")) {
    button.addEventListener("click", () => action(button.dataset[attribute] ?? ""));
  }
}

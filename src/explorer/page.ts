// Reading the page's controls, and making its elements.
export type Control = HTMLInputElement | HTMLSelectElement;

export const byId = <T extends HTMLElement = HTMLElement>(id: string): T => document.getElementById(id) as T;

/** The controls that count. Those of a body's other forms are disabled. */
export const activeControls = (scope: ParentNode = document): Control[] => [
  ...scope.querySelectorAll<Control>("input:enabled, select:enabled"),
];

/** Finds a control by its name, which is the path of its field in the API where it has one. */
export const control = (name: string): Control => activeControls().find((one) => one.name === name) as Control;

/** The number in a control. Text that is no number is sent as it is, and the service says what is wrong with it. */
export function value(name: string): number | string | undefined {
  const text = control(name).value.trim();
  return text === "" ? undefined : Number.isFinite(Number(text)) ? Number(text) : text;
}

export const values = (names: string[], prefix = ""): Record<string, unknown> =>
  Object.fromEntries(names.map((name) => [name, value(prefix + name)]));

/** A menu takes even a choice that it lacks, so that the service refuses it and nothing else is drawn in its place. */
export function setControl(target: Control, text: string): void {
  target.value = text;
  if (target instanceof HTMLSelectElement && target.selectedIndex < 0) target.add(new Option(text, text, false, true));
}

/** Makes an element. Strings among its children become text, never markup. */
export function element(tag: string, className: string, ...children: (Node | string)[]): HTMLElement {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

export const rounded = (number: number, digits = 3): string => {
  const size = Math.abs(number);
  const isPlain = size === 0 || (size >= 1e-3 && size < 1e6);
  return isPlain ? String(Number(number.toPrecision(digits))) : number.toExponential(digits - 1);
};

/** Calls `action` with the data attribute of whichever button of a group is pressed. */
export function onButtons(id: string, attribute: string, action: (choice: string) => unknown): void {
  for (const button of byId(id).querySelectorAll("button")) {
    button.addEventListener("click", () => action(button.dataset[attribute] ?? ""));
  }
}

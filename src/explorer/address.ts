// The request in the page's address, so that a link or a reload gives the same view. The API key is never there.
import { activeControls, setControl, type Control } from "./page.js";
import { keepOneSize, showBodyFields } from "./source.js";

const sharedControls = (): Control[] => activeControls().filter(({ type }) => type !== "password");

export function writeAddress(): void {
  history.replaceState(null, "", `?${new URLSearchParams(sharedControls().map(({ name, value }) => [name, value]))}`);
}

export function readAddress(): void {
  const query = new URLSearchParams(location.search);
  const fill = (controls: Control[]): void => {
    for (const target of controls) setControl(target, query.get(target.name) ?? target.value);
  };
  // A body's form decides which of its other controls count.
  fill(sharedControls().filter(({ name }) => name.endsWith(".form")));
  showBodyFields();
  fill(sharedControls());
  for (const name of query.keys()) keepOneSize(name);
}

import { readAddress, writeAddress } from "./address.js";
import { runGrid, wireGridButtons } from "./grid.js";
import { byId, type Control } from "./page.js";
import { drawSignal, wireSignalButtons } from "./signal.js";
import { addStarFields, keepOneSize, showBodyFields } from "./source.js";

for (const [id, action] of Object.entries({ source: drawSignal, grid: runGrid })) {
  byId(id).addEventListener("submit", (event) => {
    event.preventDefault();
    void action();
  });
}
byId("source").addEventListener("input", ({ target }) => keepOneSize((target as Control).name));
byId("source").addEventListener("change", () => {
  showBodyFields();
  void drawSignal();
});
document.addEventListener("change", writeAddress);
wireSignalButtons();
wireGridButtons();
addStarFields();
readAddress();
await drawSignal();

import { readAddress, writeAddress } from "./address.js";
import { wireJobs } from "./jobs.js";
import { byId, type Control } from "./page.js";
import { drawSignal, wireSignalButtons } from "./signal.js";
import { addStarFields, keepOneSize, showBodyFields } from "./source.js";

byId("source").addEventListener("submit", (event) => {
  event.preventDefault();
  void drawSignal();
});
byId("source").addEventListener("input", ({ target }) => keepOneSize((target as Control).name));
byId("source").addEventListener("change", () => {
  showBodyFields();
  void drawSignal();
});
document.addEventListener("change", writeAddress);
wireSignalButtons();
wireJobs();
addStarFields();
readAddress();
await drawSignal();

import { runGrid, wireGridButtons } from "./grid.js";
import { byId } from "./page.js";
import { drawSignal, wireSignalButtons } from "./signal.js";
import { showStarFields } from "./source.js";

function redraw(): Promise<void> {
  showStarFields();
  return drawSignal();
}

for (const [id, action] of Object.entries({ source: redraw, grid: runGrid })) {
  byId(id).addEventListener("submit", (event) => {
    event.preventDefault();
    void action();
  });
}
byId("source").addEventListener("change", redraw);
wireSignalButtons();
wireGridButtons();
await redraw();

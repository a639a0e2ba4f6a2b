import { passages } from "../../src/index.js";
import { drawMode, KEPLER } from "./common.js";

/** Figure 4: a second passage adds to the ringing of the first. */
export function secondPassage(): string {
  const { time } = passages({ ...KEPLER, max_passages: 2 }).passages[1];
  return drawMode("The second passage", time - 0.005, 0.01, ["re"]);
}

import { drawMode } from "./common.js";

/** Figure 3: the re-summed mode leaves out the spike, and then rings as the numerical one does. */
export const firstPassage = (): string => drawMode("The first passage", -0.004, 0.012, ["re", "im"]);

// Draws the figures of Arredondo & Loutrel and of these docs, and repeats the paper's timing fit:
//   npm run figures [-- FOLDER]
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { encodePng } from "../src/plots/png.js";
import { example } from "./figures/example.js";
import { firstPassage } from "./figures/first-passage.js";
import { harmonics } from "./figures/harmonics.js";
import { mismatches } from "./figures/mismatches.js";
import { models } from "./figures/models.js";
import { polarizations } from "./figures/polarizations.js";
import { reach } from "./figures/reach.js";
import { secondPassage } from "./figures/second-passage.js";
import { timedPassage } from "./figures/timed-passage.js";
import { timingFits } from "./figures/timing-fits.js";
import { describeRefit, refitTiming } from "./figures/timing-refit.js";
import { train } from "./figures/train.js";

const folder = process.argv[2] ?? "figures";
const refit = refitTiming();

const FIGURES = {
  "figure-1": polarizations,
  "figure-2": harmonics,
  "figure-3": firstPassage,
  "figure-4": secondPassage,
  "figure-5": timedPassage,
  "figure-6": mismatches,
  "figure-7": () => timingFits(refit),
  waveform: example,
  models,
  train,
  reach,
};

mkdirSync(folder, { recursive: true });
for (const [name, draw] of Object.entries(FIGURES)) {
  const [svg, path] = [draw(), join(folder, name)];
  writeFileSync(`${path}.svg`, svg);
  writeFileSync(`${path}.png`, await encodePng(svg));
  console.log(`${path}.svg, .png`);
}
console.log(`\n${describeRefit(refit)}`);

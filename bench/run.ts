import { cpus } from "node:os";
import { pythonClient } from "./client.js";
import { cellsAgainstCheckout, gridCell, gridEstimates, moreWorkers, paperGridAgainstCheckout } from "./grids.js";
import { overHttp, spectrumOverHttp } from "./http.js";
import { fft, match } from "./kernels.js";
import { againstSciPy, scaling, solvedStar, synthesis } from "./physics.js";
import { relativistic, relativisticAgainstCheckout } from "./relativistic.js";
import { hundredWorkers, millionCellFetch } from "./scale.js";
import { sampledSpectra } from "./spectra.js";
import { commandWaveform, startToFirstWaveform } from "./start.js";
import { surveyEstimates, surveyJobs, surveySharing } from "./surveys.js";
import { latency, memory } from "./under-load.js";

const SECTIONS = {
  fft,
  match,
  scipy: againstSciPy,
  scaling,
  relativistic,
  train: relativisticAgainstCheckout,
  star: solvedStar,
  synthesis,
  http: overHttp,
  spectrum: spectrumOverHttp,
  sampled: sampledSpectra,
  start: startToFirstWaveform,
  command: commandWaveform,
  client: pythonClient,
  cell: cellsAgainstCheckout,
  paper: paperGridAgainstCheckout,
  grid: gridCell,
  estimate: gridEstimates,
  workers: moreWorkers,
  survey: surveyJobs,
  sharing: surveySharing,
  "survey-estimate": surveyEstimates,
  fetch: millionCellFetch,
  hundred: hundredWorkers,
  latency,
  memory,
};
const chosen = process.argv.slice(2);
if (chosen.some((name) => !(name in SECTIONS)))
  throw new Error(`The sections are ${Object.keys(SECTIONS).join(", ")}.`);

console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}`);
for (const [name, run] of Object.entries(SECTIONS)) {
  if (chosen.length === 0 || chosen.includes(name)) await run();
}

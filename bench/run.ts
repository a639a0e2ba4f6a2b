import { cpus } from "node:os";
import { overHttp } from "./http.js";
import { againstSciPy, scaling, solvedStar } from "./physics.js";

const SECTIONS = { scipy: againstSciPy, scaling, star: solvedStar, http: overHttp };
const chosen = process.argv.slice(2);
if (chosen.some((name) => !(name in SECTIONS)))
  throw new Error(`The sections are ${Object.keys(SECTIONS).join(", ")}.`);

console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}`);
for (const [name, run] of Object.entries(SECTIONS)) {
  if (chosen.length === 0 || chosen.includes(name)) await run();
}

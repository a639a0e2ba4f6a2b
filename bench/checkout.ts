// Another version of this project, built in another folder, to compare with.
import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";

export const BASELINE_CHECKOUT = process.env.BASELINE_CHECKOUT && resolve(process.env.BASELINE_CHECKOUT);

/** The target for work that should only keep its speed. Rounds scatter by about a tenth. */
export const NO_SLOWER = { min: 0.9 };

/** If there is none, it says that `what` is left out, and how to get one. */
export function hasBaselineCheckout(what: string): boolean {
  if (!BASELINE_CHECKOUT) console.log(`${what}: left out. Set BASELINE_CHECKOUT, as docs/benchmarks.md shows.`);
  return Boolean(BASELINE_CHECKOUT);
}

/** The path of its `fmode-flyby` command. */
export function baselineCommand(): string {
  if (!BASELINE_CHECKOUT) throw new Error("BASELINE_CHECKOUT is not set.");
  const { bin } = JSON.parse(readFileSync(join(BASELINE_CHECKOUT, "package.json"), "utf8"));
  return join(BASELINE_CHECKOUT, bin["fmode-flyby"]);
}

// What a call costs in the Python client's own process, against the client of another checkout and the same service.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { BASELINE_CHECKOUT, hasBaselineCheckout } from "./checkout.js";
import { micro, report } from "./measure.js";
import { withProcesses } from "./processes.js";

function secondsPerCall(checkout: string, port: number): Record<string, number> {
  const env = { ...process.env, PYTHONPATH: join(checkout, "openapi/clients/python") };
  const args = ["-B", "bench/client.py", `http://127.0.0.1:${port}`];
  return JSON.parse(execFileSync(process.env.PYTHON ?? "/usr/bin/python3", args, { env, encoding: "utf8" }));
}

export async function pythonClient(): Promise<void> {
  const baseline = BASELINE_CHECKOUT;
  if (!hasBaselineCheckout("Python client") || !baseline) return;
  await withProcesses(async (starter) => {
    const port = await starter.serve();
    const [theirs, ours] = [baseline, "."].map((checkout) => secondsPerCall(checkout, port));
    for (const [name, seconds] of Object.entries(ours)) {
      const figures = `${micro(seconds)} of CPU against the baseline checkout's ${micro(theirs[name])}`;
      report(`Python client, ${name}`, figures, theirs[name] / seconds);
    }
  });
}

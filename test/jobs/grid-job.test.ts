import { expect, test } from "vitest";
import { Jobs } from "../../jobs/jobs.js";
import { MemoryQueue } from "../../jobs/memory.js";
import { unpackChunk } from "../../src/chunks/packing.js";
import { CEILINGS } from "../../src/common/limits.js";
import { BUILT_IN_CURVES } from "../../src/noise/catalogue.js";
import { readConfig } from "../../src/service/config.js";
import { JOB_WORK } from "../../src/tasks/job-work.js";
import { directly, directText, oneCell, square } from "../support/grids.js";

const context = { limits: CEILINGS, catalogue: BUILT_IN_CURVES };
const planned = (request) => JOB_WORK.jobPlan.compute({ kind: "grid", request }, context);

test("the streamed JSON and each line of the CSV hold the cells of the library's result", () => {
  const request = square(2, {
    stars: [{ preset: "SLy4" }, { preset: "LS220" }],
    semi_latus_rectum: { values: [12, 7, 10] },
    noise_curves: [{ name: "aLIGO" }, { name: "ET-D-HF" }],
  });
  const result = directly(request);
  expect(directText(request, "json")).toBe(JSON.stringify(result));
  const lines = result.panels.flatMap(({ star_name, noise_curve, mismatch, amplitude_ratio, residual }) =>
    result.eccentricity.flatMap((e, row) =>
      result.semi_latus_rectum.map((p, column) => {
        const numbers = [mismatch, amplitude_ratio, residual].map((matrix) => matrix[row][column]);
        return [star_name, noise_curve, e, p, ...numbers, p === 7 ? "unstable_orbit" : ""].join();
      }),
    ),
  );
  expect(directText(request, "csv").trim().split("\n").slice(1)).toEqual(lines);
});

test.each([
  ["numerical", "0.2"],
  ["relativistic", "0.3"],
])("a chunk against %s is marked with the physics of version %s", (against, physics) => {
  const { spec } = planned(oneCell(0.9, 5, { against })).plan;
  const packed = JOB_WORK.jobChunk.compute({ kind: "grid", spec, chunk: { index: 0, count: 1 }, limits: CEILINGS });
  expect(unpackChunk(packed).physics).toBe(physics);
});

test("the queue takes as many jobs as its limit, and shows each only to its owner and kind", async () => {
  const config = readConfig({ WORKER_THREADS: "0", MAX_QUEUED_JOBS: "2" });
  const queue = new MemoryQueue(config, console, () => undefined);
  const jobsOf = (kind, owner) => new Jobs(queue, config, kind, owner);
  const submit = () => jobsOf("grid", "a").submit(planned(square(2)), square(2));
  const [first, second] = [await submit(), await submit()];
  await expect(submit()).rejects.toMatchObject({ code: "queue_full" });
  for (const other of [jobsOf("grid", "b"), jobsOf("survey", "a")]) {
    await expect(other.remove(first.id)).rejects.toMatchObject({ code: "not_found" });
    expect((await other.list(10)).jobs).toEqual([]);
  }
  await jobsOf("grid", "a").cancel(second.id);
  expect(await submit()).toMatchObject({ status: "queued" });
});

test.each([
  [{ mass: 5, spin: 0.5 }, true],
  [{ mass: 10, spin: 0.5 }, false],
  [{ mass: 5 }, false],
])("with the companion %j, a grid warns of the spin for its heaviest star: %s", (companion, warns) => {
  const stars = [{ preset: "SLy4" }, { mass: 2, tidal_deformability: 50 }];
  const { warnings } = directly(oneCell(0.9, 5, { against: "relativistic", stars, companion }));
  expect(warnings.some(({ message }) => message.includes("effects of spin"))).toBe(warns);
});

test("a body of millions of tiny lists is refused before it is parsed", () => {
  const request = Buffer.from(`{"points": {"rows": [${"[1],".repeat(1_700_000)} no JSON`);
  expect(() => JOB_WORK.jobPlan.compute({ kind: "survey", request }, context)).toThrow("Split it");
});

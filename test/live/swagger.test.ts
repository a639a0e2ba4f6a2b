import { afterAll, beforeAll, expect, test } from "vitest";
import { launchBrowser } from "../support/browser.js";
import { GRIDS, square } from "../support/grids.js";
import { useProcesses } from "../support/processes.js";

const { serve } = useProcesses();
let browser, api;
beforeAll(async () => {
  api = await serve();
  browser = await launchBrowser();
});
afterAll(() => browser.close());

/** A Γ = 2 polytrope, in the default units, m⁻². */
const MATTER = Array.from({ length: 200 }, (_, j) => {
  const density = 1e-15 * 4e6 ** (j / 199);
  const pressure = 2.2e8 * density ** 2;
  return `${pressure} ${density + pressure}`;
});
/** The operations that take a file, which can have no example. */
const FILES = {
  parseNoiseCurve: "10 1e-22\n100 4e-24\n5000 3e-23\n",
  resolveStarFromTable: ["# pressure energy_density", ...MATTER].join("\n"),
};

async function finishedJob() {
  const { id } = await api.json(GRIDS, { body: square(2) });
  expect((await api.json(`${GRIDS}/${id}?wait=100`)).status).toBe("completed");
  return id;
}

/** It runs for long enough to be cancelled. */
const longJob = async () => (await api.json(GRIDS, { body: square(300) })).id;

test("every operation succeeds as /docs prefills it", { timeout: 400_000 }, async () => {
  const { paths } = await api.json("/openapi.json");
  const operations = Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, { operationId }]) => ({ path, method, operationId })),
  );
  const id = await finishedJob();
  const page = await browser.newPage();
  await page.goto(`${api.url}/docs`);
  await page.waitForSelector(".opblock");
  expect(await page.locator(".opblock").count()).toBe(operations.length);

  const failures = [];
  // The long job comes last, so that nothing waits for it.
  for (const { path, method, operationId } of operations.sort(
    (a, b) => (a.method === "delete") - (b.method === "delete"),
  )) {
    const block = page.locator(`.opblock[id$="-${operationId}"]`);
    await block.locator(".opblock-summary-control").click();
    if (path.includes("{id}"))
      await block.locator('[data-param-name="id"] input').fill(method === "delete" ? await longJob() : id);
    if (operationId in FILES) {
      const file = { name: "table.txt", mimeType: "text/plain", buffer: Buffer.from(FILES[operationId]) };
      await block.locator('input[type="file"]').setInputFiles(file);
    }
    const route = new RegExp(`^${path.replace(/\{\w+\}/, "[^/]+")}$`);
    const [response] = await Promise.all([
      page.waitForResponse((one) => route.test(new URL(one.url()).pathname)),
      block.locator("button.execute").click(),
    ]);
    const shown = await block.locator(".live-responses-table tbody .response-col_status").textContent();
    if (!/^2\d\d$/.test(shown)) failures.push(`${method} ${response.url()}: ${shown} ${await response.text()}`);
    await block.locator(".opblock-summary-control").click();
  }
  expect(failures).toEqual([]);
});

import { afterAll, beforeAll, expect, test } from "vitest";
import { SURVEY_EXAMPLE } from "../../openapi/schemas/surveys.js";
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

const SURVEYS = "/v1/surveys";
const SMALL = { [GRIDS]: square(2), [SURVEYS]: SURVEY_EXAMPLE };
/** These run for long enough to be cancelled. */
const LONG = {
  [GRIDS]: square(300),
  [SURVEYS]: {
    ...SURVEY_EXAMPLE,
    axes: [SURVEY_EXAMPLE.axes[0], { field: "semi_latus_rectum", start: 10, stop: 12, count: 20_000 }],
  },
};

/** The id of a job for an operation on one: a long one to cancel, and otherwise a finished one. */
async function jobFor(method, path) {
  const [kind, rest] = path.split("/{id}");
  if (method === "delete" && rest === "") return (await api.json(kind, { body: LONG[kind] })).id;
  const { id } = await api.json(kind, { body: SMALL[kind] });
  expect((await api.json(`${kind}/${id}?wait=100`)).status).toBe("completed");
  return id;
}

test("every operation succeeds as /docs prefills it", { timeout: 400_000 }, async () => {
  const { paths } = await api.json("/openapi.json");
  const operations = Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, { operationId }]) => ({ path, method, operationId })),
  );
  const page = await browser.newPage();
  await page.goto(`${api.url}/docs`);
  await page.waitForSelector(".opblock");
  expect(await page.locator(".opblock").count()).toBe(operations.length);

  const failures = [];
  expect(await page.locator(".authorization__btn, .btn.authorize").count()).toBe(0);
  for (const { path, method, operationId } of operations) {
    const block = page.locator(`.opblock[id$="-${operationId}"]`);
    await block.locator(".opblock-summary-control").click();
    if (path.includes("{id}")) await block.locator('[data-param-name="id"] input').fill(await jobFor(method, path));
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

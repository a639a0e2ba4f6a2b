import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { launchBrowser } from "../support/browser.js";
import { PYTHON, useProcesses } from "../support/processes.js";

const { serve, succeed, folder } = useProcesses();
let browser, api;
beforeAll(async () => {
  api = await serve({ API_KEYS: "key-of-the-test" });
  browser = await launchBrowser();
});
afterAll(() => browser.close());

/** The page with its first drawing done. SCREENSHOTS names a folder for pictures of it. */
async function openExplorer(width) {
  const page = await browser.newPage({
    viewport: { width, height: 900 },
    permissions: ["clipboard-read", "clipboard-write"],
  });
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("request", (request) => request.url().includes(api.url) || faults.push(request.url()));
  await page.goto(api.url);
  const set = async (name, text) => {
    await page.fill(`[name="${name}"]`, text);
    await page.press(`[name="${name}"]`, "Tab");
  };
  const drawn = () => page.waitForSelector("#signal:not(.stale) #spectrum");
  await set("Authorization", "key-of-the-test");
  await drawn();
  const errorBeside = (name) => page.textContent(`label:has([name="${name}"]) .error`);
  const picture = (name) =>
    process.env.SCREENSHOTS && page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`), fullPage: true });
  return { page, faults, set, drawn, errorBeside, picture };
}

test.each([1280, 375])("at %i pixels it draws a signal and a grid, from this service alone", async (width) => {
  const { page, faults, picture } = await openExplorer(width);
  await page.click("#start");
  await page.waitForSelector("#heat-maps");
  expect(await page.$eval("#progress", ({ value, max }) => [value, max])).toEqual([3000, 3000]);
  const images = await page.$$eval("img", (all) =>
    Promise.all(all.map((image) => image.decode().then(() => image.naturalWidth))),
  );
  expect(images).toEqual(Array(3).fill(await page.$eval("#results", ({ clientWidth }) => clientWidth)));
  expect(await page.$eval("html", ({ scrollWidth }) => scrollWidth)).toBe(width);
  await picture(`explorer-${width}`);
  expect(faults).toEqual([]);
});

test("the SNR is the API's, and a download and both snippets give the same waveform", async () => {
  const { page, set, drawn } = await openExplorer(1280);
  await page.selectOption('[name="form"]', "eos");
  await set("distance", "10");
  await drawn();
  const source = {
    star: { mass: 1.4, eos: "APR4" },
    companion: { mass: 10 },
    eccentricity: 0.9,
    semi_latus_rectum: 10,
  };
  const body = { ...source, max_passages: 3, distance: 10, inclination: 0.5, detectors: ["E1", "E2", "E3"] };
  const { network_snr } = await api.json("/v1/snr", { body, headers: { authorization: "Bearer key-of-the-test" } });
  expect(await page.textContent("#snr strong")).toBe(`SNR ${Number(network_snr.toPrecision(3))}`);

  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.click("#waveform-downloads >> text=NumPy"),
  ]);
  const copied = async (language) => {
    await page.click(`#waveform-code >> text=${language}`);
    return page.evaluate("navigator.clipboard.readText()");
  };
  const [curl, python] = [await copied("curl"), await copied("Python")];
  expect(curl + python).not.toContain("key-of-the-test");
  const options = {
    cwd: folder(),
    env: { FMODE_FLYBY_API_KEY: "key-of-the-test", PYTHONPATH: resolve("openapi/clients/python") },
  };
  await succeed("sh", ["-c", curl], options);
  expect(readFileSync(join(options.cwd, "waveform.npy"))).toEqual(readFileSync(await download.path()));
  const compare = "\nimport numpy\nprint((numpy.load('waveform.npy')[:, 1] == waveform.plus).all())";
  expect(await succeed(PYTHON, ["-c", python + compare], options)).toBe("True\n");
});

test("errors stand beside their field, old results fade, and a grid can be cancelled", async () => {
  const { page, set, drawn, errorBeside, picture } = await openExplorer(1280);
  await set("semi_latus_rectum", "5");
  expect(await errorBeside("semi_latus_rectum")).toContain("7.8");
  expect(await page.getAttribute("#signal", "class")).toBe("stale");
  await picture("explorer-error");
  await set("semi_latus_rectum", "12");
  await set("companion.mass", "<b>ten</b>");
  expect(await errorBeside("companion.mass")).toContain("number");
  await set("companion.mass", "10");
  await drawn();
  expect(await page.locator(".error").count()).toBe(0);

  await set("eccentricity.stop", "1");
  await page.click("#start");
  expect(await errorBeside("eccentricity.stop")).toContain("this axis has 1");
  await set("eccentricity.stop", "0.95");
  await set("eccentricity.count", "9000");
  await page.click("#start");
  await page.waitForSelector("#grid-status:has-text('running')");
  await page.click("#cancel");
  await page.waitForSelector("#grid-status:has-text('cancelled')");
});

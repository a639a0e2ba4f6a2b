import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { afterAll, afterEach, beforeAll, expect, test, vi } from "vitest";
import { PAPER } from "../support/app.js";
import { launchBrowser } from "../support/browser.js";
import { PYTHON, useProcesses } from "../support/processes.js";

const { serve, succeed, folder } = useProcesses();
let browser, api;
beforeAll(async () => {
  api = await serve({ API_KEYS: "key-of-the-test" });
  browser = await launchBrowser();
});
afterEach(() => Promise.all(browser.contexts().map((context) => context.close())));
afterAll(() => browser.close());
vi.setConfig({ testTimeout: 240_000 });

/** What the form holds at first. */
const SOURCE = {
  ...PAPER,
  model: "relativistic",
  companion: { mass: 3 },
  semi_latus_rectum: 12,
  max_passages: 30,
  distance: 10,
  inclination: 0.5,
};
const ask = (path, body) => api.json(path, { body, headers: { authorization: "Bearer key-of-the-test" } });
/** The ringing's SNR, rounded as on the page. */
async function snrOf(fields) {
  const { ringing } = await ask("/v1/snr", { ...SOURCE, detectors: ["E1", "E2", "E3"], ...fields });
  return Number(ringing.network_snr.toPrecision(3));
}

/** The page with its first drawing done. SCREENSHOTS names a folder for pictures of it. */
async function openExplorer(width, query = "") {
  const page = await browser.newPage({
    viewport: { width, height: 800 },
    permissions: ["clipboard-read", "clipboard-write"],
  });
  page.setDefaultTimeout(90_000);
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("request", (request) => request.url().includes(api.url) || faults.push(request.url()));
  // The page may not read its own pictures back, and the browser keeps no streamed answer, so a plot is fetched again.
  const plots = [];
  page.on("response", (response) => response.url().includes("format=svg") && plots.push(response));
  await page.goto(`${api.url}/${query}`);
  const set = async (name, text) => {
    await page.fill(`[name="${name}"]:enabled`, text);
    await page.press(`[name="${name}"]:enabled`, "Tab");
  };
  const choose = (name, option) => page.selectOption(`[name="${name}"]`, option);
  const texts = (selector) => page.locator(selector).allTextContents();
  const lastPlot = async (path) => {
    const request = plots.findLast((response) => response.url().includes(path)).request();
    return (await page.request.fetch(request)).text();
  };
  const drawn = () => page.waitForSelector("#signal:not(.stale) #spectrum");
  await set("Authorization", "key-of-the-test");
  await drawn();
  const errorBeside = (name) => page.textContent(`label:has([name="${name}"]) .error`);
  const picture = (name) =>
    process.env.SCREENSHOTS && page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`), fullPage: true });
  return { page, faults, plots, set, choose, texts, lastPlot, drawn, errorBeside, picture };
}

test.each([1366, 375])("at %i pixels it draws a signal and a grid, from this service alone", async (width) => {
  const { page, faults, texts, picture } = await openExplorer(width);
  expect(await texts("#warnings li, .refusal, .error")).toEqual([]);
  const { y, height } = await page.locator("#draw button").boundingBox();
  expect([y > 0, y + height < 800]).toEqual([true, true]);
  await page.click("#grid-start");
  await page.waitForSelector("#grid-map img");
  expect(await page.$eval("#grid-progress", ({ value, max }) => [value, max])).toEqual([3000, 3000]);
  const images = await page.$$eval("img", (all) =>
    Promise.all(all.map((image) => image.decode().then(() => image.naturalWidth - image.parentElement.clientWidth))),
  );
  expect(images.map((excess) => Math.abs(excess) <= 1)).toEqual(Array(5).fill(true));
  expect(await page.$eval("html", ({ scrollWidth }) => scrollWidth)).toBe(width);
  await picture(`explorer-${width}`);
  expect(faults).toEqual([]);
});

test("two models are compared, and the SNR of each ringing comes with the range of the two couplings", async () => {
  const { choose, texts, lastPlot, drawn } = await openExplorer(1280);
  const byDeformability = { star: { preset: "SLy4", coupling: "tidal_deformability" } };
  const [relativistic, resummed, recoupled] = await Promise.all(
    [{}, { model: "resummed" }, byDeformability].map(snrOf),
  );
  expect(await texts("#snr strong")).toEqual([`SNR ${relativistic}`, `SNR ${resummed}`]);
  expect((await texts("#snr .range"))[0]).toContain([recoupled, relativistic].sort((a, b) => a - b).join(" to "));
  expect((await texts("#snr-notes"))[0]).toContain(`a factor of ${Number((resummed / relativistic).toPrecision(2))}`);
  expect((await texts("#snr-notes"))[0]).toMatch(/fit, which adds up to \d+%/);
  expect(await lastPlot("waveforms?")).toContain(">re-summed<");
  expect(await lastPlot("frequency?")).toContain("mode only");

  await choose("compare", "");
  await choose("coupling", "tidal_deformability");
  await drawn();
  expect(await texts("#snr strong")).toEqual([`SNR ${recoupled}`]);
  expect(await lastPlot("waveforms?")).not.toContain("re-summed");
});

test("the table has the API's passages, and the picture its path, which runs through each pericenter", async () => {
  const { page, texts } = await openExplorer(1280);
  for (const [index, model] of ["relativistic", "resummed"].entries()) {
    const { passages } = await ask("/v1/orbits", { ...SOURCE, model });
    const column = `#passages > :nth-child(${index + 1})`;
    expect(await texts(`${column} td:nth-child(2)`)).toEqual(passages.map(({ time }) => time.toFixed(4)));
    expect(await texts(`${column} td:nth-child(7)`)).toHaveLength(passages[0].mode_energy ? passages.length : 0);
    expect((await page.getAttribute(`${column} .path`, "d")).match(/L/g).length).toBeGreaterThan(100 * passages.length);
    const onPath = await page.$$eval(`${column} circle`, (dots) =>
      dots.map(({ cx, cy, parentNode }) =>
        parentNode.querySelector(".path").isPointInStroke({ x: cx.baseVal.value, y: cy.baseVal.value }),
      ),
    );
    expect(onPath).toEqual(passages.map(() => true));
  }
});

test("a spin, the pericenter's distance and Cosmic Explorer reach the SNR, and a link keeps them", async () => {
  const { page, set, choose, texts, lastPlot, drawn } = await openExplorer(1280, "?companion.spin=0.5");
  await set("pericenter_distance", "6");
  await choose("noise_curves", "CE-40km");
  await drawn();
  const expected = await snrOf({ companion: { mass: 3, spin: 0.5 }, semi_latus_rectum: 11.4, detectors: ["CE"] });
  expect(await texts("#snr strong")).toEqual([`SNR ${expected}`]);
  expect((await texts("#snr-notes"))[0]).toContain("in CE (CE-40km)");
  expect((await texts("#warnings li"))[0]).toMatch(/^resummed is left out.*spin/);
  expect(await lastPlot("waveforms?")).toContain("(spin 0.5), e = 0.9, p = 11.4 M");
  expect(await page.getAttribute('[name="semi_latus_rectum"]', "placeholder")).toBe("11.4");
  const linked = await openExplorer(1280, "?companion.spin=0.5&pericenter_distance=6&noise_curves=CE-40km");
  expect(await linked.texts("#snr strong")).toEqual([`SNR ${expected}`]);
});

test("the close-up holds the line and resolves it, wherever the model puts it", async () => {
  const { plots } = await openExplorer(1280);
  const closeUps = plots.map((response) => response.request().postDataJSON()).filter(({ f_min }) => f_min);
  expect(closeUps.map(({ model }) => model).sort()).toEqual(["relativistic", "resummed"]);
  for (const request of closeUps) {
    const { plus } = await ask("/v1/waveforms/frequency", request);
    const sizes = plus.re.map((re, j) => Math.hypot(re, plus.im[j]));
    const peak = Math.max(...sizes);
    expect(Math.max(sizes[0], sizes.at(-1))).toBeLessThan(peak / 4);
    expect(sizes.filter((size) => size > peak / 2).length).toBeGreaterThan(20);
  }
});

test("a second star is drawn, and the address gives the same view again, without the key", async () => {
  const first = await openExplorer(1280);
  await first.set("semi_latus_rectum", "18");
  await first.choose("companion.form", "eos");
  await first.set("companion.mass", "1.5");
  await first.choose("companion.eos", "H4");
  await first.drawn();
  const expected = await snrOf({ companion: { mass: 1.5, eos: "H4" }, semi_latus_rectum: 18 });
  expect((await first.texts("#snr strong"))[0]).toBe(`SNR ${expected}`);
  expect(await first.lastPlot("waveforms?")).toContain("1.5 M☉ neutron star");
  await first.picture("explorer-two-stars");

  const { search } = new URL(first.page.url());
  expect(search).not.toContain("key-of-the-test");
  const second = await openExplorer(1280, search);
  expect(await second.texts("#signal")).toEqual(await first.texts("#signal"));
});

test("a model that cannot take the source is left out with its reason, and a link's text stays text", async () => {
  const unbound = "?model=relativistic&companion.mass=10&eccentricity=1.1&semi_latus_rectum=14&compare=";
  const { texts, picture } = await openExplorer(1280, `${unbound}resummed`);
  expect(await texts("#snr .model")).toEqual(["relativistic"]);
  expect((await texts("#warnings li"))[0]).toMatch(/^resummed is left out.*eccentricity/);
  await picture("explorer-unbound");

  const marked = await openExplorer(1280, `${unbound}resummed&against=<b>x</b>`);
  await marked.page.click("#grid-start");
  expect(await marked.errorBeside("against")).toContain("numerical");
  expect(await marked.texts("option:has-text('<b>x</b>'), b")).toEqual(["<b>x</b>"]);
});

test("the map of reach is a survey of the form's source, and its buttons choose the column", async () => {
  const { page, set, choose, lastPlot, errorBeside, picture } = await openExplorer(
    1366,
    "?compare=&axes.0.count=5&axes.1.count=3",
  );
  await choose("axes.1.field", "companion.spin");
  await page.click("#survey-start");
  await page.waitForSelector("#survey-map img");
  await picture("explorer-survey");
  expect(await lastPlot("column=ringing_distance")).toMatch(
    /Companion's spin χ.*Ringing's reach.*of 15 points were skipped/,
  );
  await Promise.all([page.waitForResponse(/column=passages/), page.click("#survey-choices >> text=Passages")]);
  expect(await lastPlot("column=passages")).toContain("Number of passages");

  const [download] = await Promise.all([page.waitForEvent("download"), page.click("#survey-downloads >> text=JSON")]);
  const { columns } = JSON.parse(readFileSync(await download.path(), "utf8"));
  const last = { companion: { mass: 3, spin: 0.9 }, semi_latus_rectum: 19 };
  expect(Number(columns.ringing_snr.at(-1).toPrecision(3))).toBe(await snrOf(last));

  await set("axes.1.stop", "2");
  await page.click("#survey-start");
  expect(await errorBeside("axes.1.stop")).toContain("0.95");
});

test("a proxy's error page is reported by its status", async () => {
  const { page } = await openExplorer(1280);
  await page.route("**/v1/orbits", (route) => route.fulfill({ status: 502, contentType: "text/html", body: "<h1>" }));
  await page.click("#draw button");
  expect(await page.textContent("#draw .error")).toContain("502");
});

test("the spectrum with the orbit has no steps at its ends to warn of", async () => {
  const { texts } = await openExplorer(1280, "?components=mode,orbit");
  expect((await texts("#warnings li, .refusal")).join()).not.toContain("The spectrum holds such a step");
});

test("every warning of an SNR is shown", async () => {
  const { texts } = await openExplorer(1280, "?companion.spin=0.5&inclination=45&compare=");
  const { warnings } = await ask("/v1/snr", {
    ...SOURCE,
    companion: { mass: 3, spin: 0.5 },
    inclination: 45,
    detectors: ["E1", "E2", "E3"],
  });
  expect(warnings.length).toBeGreaterThan(1);
  expect(await texts("#warnings li")).toEqual(
    expect.arrayContaining(warnings.map(({ message }) => `relativistic: ${message}`)),
  );
});

test("a download and both snippets give the same waveform", async () => {
  const { page, choose, drawn } = await openExplorer(1280);
  await choose("star.form", "lambda");
  await drawn();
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
  expect(await errorBeside("semi_latus_rectum")).toMatch(/semi_latus_rectum of [\d.]+ would work/);
  expect(await page.getAttribute("#signal", "class")).toBe("stale");
  await picture("explorer-error");
  await set("semi_latus_rectum", "12");
  await set("companion.mass", "<b>ten</b>");
  expect(await errorBeside("companion.mass")).toContain("number");
  await set("companion.mass", "10");
  await drawn();
  expect(await page.locator(".error").count()).toBe(0);

  await set("eccentricity.stop", "1");
  await page.click("#grid-start");
  expect(await errorBeside("eccentricity.stop")).toContain("this axis has 1");
  await set("eccentricity.stop", "0.95");
  await set("eccentricity.count", "9000");
  await page.click("#grid-start");
  await page.waitForSelector("#grid-status:has-text('running')");
  await page.click("#grid-cancel");
  await page.waitForSelector("#grid-status:has-text('cancelled')");
});

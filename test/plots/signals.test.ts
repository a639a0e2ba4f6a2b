import { expect, test, vi } from "vitest";
import { CEILINGS } from "../../src/common/limits.js";
import { spectrum, waveform } from "../../src/index.js";
import { MODEL_NAMES } from "../../src/models/model.js";
import { MODELS } from "../../src/models/table.js";
import { BUILT_IN_CURVES } from "../../src/noise/catalogue.js";
import { drawGrid } from "../../src/plots/grids.js";
import { encodePng } from "../../src/plots/png.js";
import { runTask, toTask } from "../../src/tasks/operations.js";
import { drawSpectrum, drawWaveform } from "../../src/plots/signals.js";
import { PAPER } from "../support/app.js";
import { directly, square } from "../support/grids.js";
import { select, textsOf, ticksOf, words } from "./support.js";

const CONTEXT = { limits: CEILINGS, catalogue: BUILT_IN_CURVES };
const SHORT = { ...PAPER, start_time: -0.002, duration: 0.004 };

async function plot(name, request, options = {}) {
  const { body } = await runTask(toTask(name, request, { format: "svg", ...options }, CONTEXT), CONTEXT);
  return new TextDecoder().decode(body);
}

test("a plot names its bodies, model, components and inclination, also when it is narrow", async () => {
  expect(words(await plot("waveform", SHORT))).toContain(
    "10 M☉ black hole, e = 0.9, p = 10 M, 1 passage Model: re-summed, mode only, inclination 0 rad, 1 Mpc",
  );
  const request = {
    ...SHORT,
    companion: { preset: "LS220", coupling: "tidal_deformability" },
    semi_latus_rectum: 20,
    model: "relativistic",
    light_delay: false,
    components: ["orbit", "mode"],
    inclination: 1.25,
  };
  expect(words(await plot("waveform", request, { width: 300 }))).toContain(
    "neutron star (1628 Hz; coupled by Λ), e = 0.9, p = 20 M, 1 passage Model: relativistic, no light delay, mode and orbit, inclination 1.25 rad",
  );
});

test("a plot names a black hole's spin, with its sign, and not a spin of 0", () => {
  const drawn = waveform(SHORT);
  const title = (spin) =>
    words(drawWaveform({ ...drawn, parameters: { ...drawn.parameters, companion: { mass: 10, spin } } }));
  expect(title(-0.3)).toContain("10 M☉ black hole (spin −0.3), e = 0.9");
  expect(title(0)).toContain("10 M☉ black hole, e = 0.9");
});

test.each(MODEL_NAMES)("the model %s can be drawn, with the model before it underneath", async (model) => {
  const compare = MODEL_NAMES.at(MODEL_NAMES.indexOf(model) - 1);
  const svg = await plot("waveform", { ...SHORT, eccentricity: 0.8, model }, { compare });
  const [under, over] = select(svg, '[aria-label="line"] path').map((path) => path.getAttribute("d"));
  expect([under.length > 500, over.length > 500, under === over]).toEqual([true, true, false]);
  expect(words(svg)).toContain(MODELS[compare].label);
});

test("the legend says what a compared model leaves out of the source", async () => {
  const request = { ...SHORT, model: "relativistic", companion: { mass: 10, spin: 0.5 }, eccentricity: 0.8 };
  expect(words(await plot("waveform", request, { compare: "harmonic" }))).toContain(
    "(no radiation reaction, no spin) relativistic ",
  );
});

test.each([
  ["relativistic", [1, 1]],
  ["resummed", [1, 0]],
])("the re-summed model over the %s one evolves each source once", async (compare, counts) => {
  const spies = [MODELS.resummed, MODELS.relativistic].map((model) => vi.spyOn(model, "evolve"));
  await plot("waveform", PAPER, { compare });
  expect(spies.map(({ mock }) => mock.calls.length)).toEqual(counts);
  vi.restoreAllMocks();
});

test("a compared model that cannot take the source is named", async () => {
  const unbound = { ...SHORT, model: "relativistic", eccentricity: 1.2, semi_latus_rectum: 15 };
  await expect(plot("waveform", unbound, { compare: "resummed" })).rejects.toMatchObject({
    field: "eccentricity",
    message: expect.stringContaining("The compared model, resummed,"),
  });
});

test("a loud and a quiet detector are drawn on one scale", async () => {
  const sky = { detectors: ["H1", "K1"], ra: 1.7, dec: 0.4, gps_time: 1.4e9, inclination: Math.PI / 2 };
  const svg = await plot("strains", { ...PAPER, ...sky, duration: 0.05 });
  const ticks = select(svg, '[aria-label="y-axis tick label"]').map((axis) => textsOf([...axis.children]));
  const heights = select(svg, '[aria-label="line"] path').map((path) => {
    const y = path.getAttribute("d").match(/(?<=,)[\d.]+/g);
    return Math.max(...y) - Math.min(...y);
  });
  expect(ticks[0]).toEqual(ticks[1]);
  expect(Math.min(...heights) / Math.max(...heights)).toBeLessThan(0.9);
});

test("a spectrum far below the noise says that it is off the scale", async () => {
  const grid = { delta_f: 8, f_max: 4096 };
  expect(words(await plot("spectrum", { ...PAPER, ...grid, semi_latus_rectum: 100 }))).toContain("(off the scale)");
  expect(words(await plot("spectrum", { ...PAPER, ...grid }))).not.toContain("off the scale");
});

/** The heights in pixels of the points of each line. They grow downwards. */
const heightsOf = (svg) =>
  select(svg, '[aria-label="line"] path').map((path) =>
    path
      .getAttribute("d")
      .match(/(?<=,)[\d.]+/g)
      .map(Number),
  );

test("a spectrum whose 2√f |h| equals the noise is drawn on the noise curve", () => {
  const frequencies = [100, 400, 1600];
  const parts = Float64Array.from(
    frequencies.flatMap((f) => [0.6, 0.8].map((part) => (part * 3e-23) / (2 * Math.sqrt(f)))),
  );
  const flat = { name: "flat", frequency: Float64Array.of(1, 9000), asd: Float64Array.of(3e-23, 3e-23) };
  const svg = drawSpectrum({ ...spectrum({ ...PAPER, frequencies }), plus: parts, cross: parts }, flat);
  expect(new Set(heightsOf(svg).flat()).size).toBe(1);
});

test("a spectrum has a panel for each polarization, on one scale", async () => {
  const svg = await plot("spectrum", { ...PAPER, f_min: 1800, f_max: 1900, delta_f: 1, inclination: 1.55 });
  expect(select(svg, '[aria-label="frame"]')).toHaveLength(2);
  expect(ticksOf(svg, "y", 1)).toEqual(ticksOf(svg, "y", 0));
});

test("the last panel of a comparison has the difference in h₊", () => {
  const constant = (plus, cross) => ({
    ...waveform(SHORT),
    plus: Float64Array.of(plus, plus),
    cross: Float64Array.of(cross, cross),
  });
  const svg = drawWaveform(constant(1.003, 5), constant(1, 7));
  expect(ticksOf(svg, "y", 2)).toEqual(["10⁻³", "10⁻²"]);
});

test("a heat map names its companion, and what it is against", () => {
  const result = directly(square(2));
  expect(words(drawGrid(result, 1, {}))).toContain("against the numerical model Companion: 10 M☉ black hole");
  const other = words(drawGrid({ ...result, against: "relativistic", inclination: 1 }, 1, { quantity: "residual" }));
  expect(other).toContain("inclination 1 rad");
  expect(other).toContain("‖re-summed − relativistic‖");
});

test("a user's label stays text, in SVG and in PNG", async () => {
  const label = '<script>&"\u0000\ud800';
  const result = directly(square(2));
  const svg = drawGrid({ ...result, panels: [{ ...result.panels[0], noise_curve: label }] }, 1, { width: 300 });
  expect(select(svg, "script")).toEqual([]);
  expect(words(svg)).toContain('<script>&"');
  expect((await encodePng(svg)).length).toBeGreaterThan(1000);
});

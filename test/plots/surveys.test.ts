import fc from "fast-check";
import h5wasm from "h5wasm";
import { expect, test } from "vitest";
import { encodeHdf5Table } from "../../src/formats/hdf5.js";
import { GREY, textWidth } from "../../src/plots/figure.js";
import { drawSurvey } from "../../src/plots/surveys.js";
import { select, ticksOf, words } from "./support.js";

const SOURCE = { star: { preset: "SLy4" }, companion: { mass: 10, spin: 0.5 }, eccentricity: 0.9, detectors: ["CE"] };
const axis = (field, values, scale = "linear") => ({ field, values, scale });

/** A table whose points with an SNR of NaN were skipped. */
function table(axes, snrs) {
  const network_snr = Float64Array.from(snrs);
  const indices = Uint16Array.from(snrs, (snr) => Number(Number.isNaN(snr)));
  return {
    axes,
    numbers: {
      network_snr,
      ringing_distance: network_snr.map((snr) => 1000 * snr),
      ringing_snr: network_snr.map(() => NaN),
    },
    texts: { skipped: { labels: [null, "unstable_orbit"], indices } },
  };
}
const attributes = (svg, selector, name) => select(svg, selector).map((one) => Number(one.getAttribute(name)));

test("a map has the first axis across and the second up, with each value and each skipped point in its place", () => {
  const axes = [axis("pericenter_distance", [6, 4]), axis("companion.mass", [1, 10, 100], "log")];
  const svg = drawSurvey(table(axes, [1, 1, 100, NaN, 1, 1]), SOURCE, {});
  const cells = select(svg, "g[shape-rendering] path").map((path) => [
    path.getAttribute("fill"),
    path.getAttribute("d"),
  ]);
  // The frame runs from 56 to 700 across, and from 378 up to 26. The first and the last mass each take a quarter of it.
  expect(Object.fromEntries(cells)).toMatchObject({
    [GREY]: "M56.00,378.00H378.00V290.00H56.00Z",
    "#fde725": "M378.00,114.00H700.00V26.00H378.00Z",
  });
  expect(ticksOf(svg, "y")).toEqual(["1", "2", "5", "10", "20", "50", "100"]);
  for (const text of [
    "Pericenter distance (M)",
    "Companion's mass (M☉)",
    "1 of 6 points were skipped (unstable_orbit)",
  ]) {
    expect(words(svg)).toContain(text);
  }
});

test.each([
  ["gps_time", [1.4e9, 1.4e9 + 86400]],
  ["distance", [1e-4, 1e-2, 1]],
  ["eccentricity", [0.99, 0.999]],
])("a map leaves room for the long tick labels of %s", (field, values) => {
  const axes = [axis("inclination", [0]), axis(field, values)];
  const svg = drawSurvey(table(axes, values), SOURCE, {});
  const [frameLeft] = attributes(svg, '[aria-label="frame"]', "x");
  // The axis's name ends at 20 pixels, and a label ends 9 pixels from the frame.
  expect(frameLeft - 9 - Math.max(...ticksOf(svg, "y").map(textWidth))).toBeGreaterThan(18);
});

test("a curve runs through its points in the order of x, with a grey band for a skipped one", () => {
  const svg = drawSurvey(table([axis("inclination", [3, 0, 1, 2])], [4, 1, 2, NaN]), SOURCE, {});
  const pixel = (x) => expect.closeTo(66 + (630 * x) / 3, 6);
  expect(attributes(svg, "circle", "cx")).toEqual([0, 1, 3].map(pixel));
  expect(attributes(svg, "circle", "cy")).toEqual([1, 2, 4].map((y) => expect.closeTo(294 - (286 * y) / 4.2, 6)));
  expect(["x", "width"].flatMap((name) => attributes(svg, '[aria-label="rect"] rect', name))).toEqual([
    pixel(1.5),
    210,
  ]);
});

test("values that span decades get logarithmic axes, and a narrow logarithmic axis still has ticks", () => {
  const wide = drawSurvey(table([axis("distance", [1, 10, 100])], [10, 1, 0.1]), SOURCE, {});
  expect([attributes(wide, "circle", "cx"), ticksOf(wide, "y")]).toEqual([
    [66, 381, 696],
    ["10⁻¹", "10⁰", "10¹"],
  ]);
  const narrow = drawSurvey(table([axis("semi_latus_rectum", [12, 18], "log")], [1, 2]), SOURCE, {});
  expect(ticksOf(narrow, "x")).toEqual(["12", "14", "16", "18"]);
});

test("the named column is drawn, under a title with the fields that do not vary", () => {
  const drawn = table([axis("companion.mass", [3, 5])], [1e-3, 1]);
  const source = { ...SOURCE, threshold: 5, noise_curves: [{ label: "<b>mine</b>", frequency: [1, 2], asd: [1, 1] }] };
  const svg = drawSurvey(drawn, source, { column: "ringing_distance" });
  expect(ticksOf(svg, "y")).toEqual(["10⁰", "10¹", "10²", "10³"]);
  expect(words(svg)).toContain("Neutron star (SLy4) and black hole (spin χ = 0.5) Model resummed, distance = 1 Mpc");
  expect(words(svg)).toContain("noise curves <b>mine</b>");
  expect(words(svg)).toContain("Ringing's reach, to an SNR of 5 (Mpc)");
  const secondStar = table([axis("companion.tidal_deformability", [300, 500])], [1, 2]);
  expect(words(drawSurvey(secondStar, { companion: { mass: 1.4 } }, {}))).toContain("second star (mass = 1.4 M☉)");
});

test("a population, three axes and a column that no point has are refused", () => {
  const one = axis("distance", [1]);
  const refusal = (field) => expect.objectContaining({ code: "nothing_to_plot", field });
  for (const axes of [[], [one, one, one]])
    expect(() => drawSurvey(table(axes, [1]), SOURCE, {})).toThrow(refusal("format"));
  expect(() => drawSurvey(table([one], [1]), SOURCE, { column: "ringing_snr" })).toThrow(refusal("column"));
});

test("any survey is drawn with numbers only, even if it has one point or none with an answer", () => {
  const values = fc.array(fc.constantFrom(1e-9, 0.5, 1, 1 + 1e-15, 7, 1.4e9), { minLength: 1, maxLength: 3 });
  const axes = fc.array(fc.record({ values, scale: fc.constantFrom("linear", "log") }), { minLength: 1, maxLength: 2 });
  const snrs = fc.array(fc.constantFrom(NaN, 0, 1e-40, 3, 1e9), { minLength: 1, maxLength: 3 });
  const property = fc.property(axes, snrs, (axes, snrs) => {
    const length = axes.reduce((count, { values }) => count * values.length, 1);
    const drawn = table(
      axes.map((one) => ({ ...one, field: "distance" })),
      Array.from({ length }, (_, j) => snrs[j % snrs.length]),
    );
    expect(drawSurvey(drawn, SOURCE, {})).not.toMatch(/NaN|Infinity|undefined/);
  });
  fc.assert(property, { seed: 22, numRuns: 25 });
});

test("a table in HDF5 has its units, and its texts in their rows across chunks", async () => {
  const snrs = Array.from({ length: 40_000 }, (_, row) => (row === 1 || row === 39_999 ? NaN : row));
  const { FS } = await h5wasm.ready;
  FS.writeFile("table.hdf", await encodeHdf5Table(table([], snrs), { version: "test" }));
  const file = new h5wasm.File("table.hdf", "r");
  expect(file.get("ringing_distance").attrs.unit.value).toBe("Mpc");
  expect(file.get("network_snr").value).toEqual(Float64Array.from(snrs));
  expect(file.get("skipped").value.flatMap((text, row) => (text ? `${row} ${text}` : []))).toEqual([
    "1 unstable_orbit",
    "39999 unstable_orbit",
  ]);
  file.close();
});

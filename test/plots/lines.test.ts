import fc from "fast-check";
import { parseHTML } from "linkedom";
import { expect, test } from "vitest";
import { clipLine } from "../../src/plots/clip.js";
import { drawLines } from "../../src/plots/lines.js";

const GAP = [NaN, NaN];
const UNIT = [0, 1];

test.each([
  ["inside", "0,0 1,1", "0,0 1,1"],
  ["out and back", "0,0.5 0.5,-0.5 1,0.5", "0,0.5 0.25,0 gap 0.75,0 1,0.5"],
  ["right across", "-1,0.5 3,0.5", "0,0.5 1,0.5"],
  ["past a corner", "-1,0.5 0.5,2", ""],
  ["far below", "0,-300 1,-200", ""],
  ["through a zero of a logarithm", "0,1 0.2,1 0.5,-Infinity 0.8,0 1,0", "0,1 0.2,1 gap 0.8,0 1,0"],
])("a line that runs %s is cut at the frame", (_, given, expected) => {
  const read = (text) => (text.match(/\S+/g) ?? []).map((pair) => (pair === "gap" ? GAP : pair.split(",").map(Number)));
  expect(clipLine(read(given), UNIT, UNIT)).toEqual(read(expected));
});

test("whatever the values, every line stays on the page and every label is a number", () => {
  const chart = fc.record({
    y: fc.array(fc.oneof(fc.double(), fc.double({ min: -9, max: 9 })), { minLength: 1, maxLength: 8 }),
    start: fc.constantFrom(1e-300, 1e-9, 1, 1e6),
    step: fc.constantFrom(0, 1e-12, 1e-7, 1, 1e6),
    decades: fc.constantFrom(undefined, 8),
    top: fc.constantFrom(undefined, 1e-20),
  });
  const property = fc.property(chart, ({ y, start, step, decades, top }) => {
    const xAt = (j) => start + j * step;
    const xRange = [start, xAt(y.length - 1)];
    const svg = drawLines({
      title: [],
      xLabel: "x",
      xRange,
      logX: xRange[1] > 5 * start,
      marks: [-1e9, 1e30],
      panels: [{ label: "y", lines: [{ xAt, y, colour: "red" }], decades, top }],
    });
    expect(svg).not.toMatch(/NaN|Infinity|undefined|clip-path/);
    const lines = parseHTML(svg).document.querySelectorAll('[aria-label="line"] path, [aria-label="rule"] line');
    const numbers = [...lines].flatMap((line) =>
      (line.getAttribute("d") ?? line.getAttribute("x1")).match(/[-\d.e+]+/g),
    );
    expect(numbers.filter((number) => !(number >= 0 && number <= 720))).toEqual([]);
  });
  fc.assert(property, { seed: 11, numRuns: 60 });
});

test("a short window far from zero has tick labels that differ", () => {
  const xAt = (j) => 999_999 + j * 1e-5;
  const panels = [{ label: "y", lines: [{ xAt, y: [1, 2, 3, 4, 5], colour: "red" }] }];
  const { document } = parseHTML(drawLines({ title: [], xLabel: "x", xRange: [xAt(0), xAt(4)], panels }));
  const labels = [...document.querySelectorAll('[aria-label="x-axis tick label"] text')].map((one) => one.textContent);
  expect(labels).toContain("999999.00002");
  expect(new Set(labels).size).toBe(labels.length);
});

import { expect, test, vi } from "vitest";
import { SnrRequest } from "../../openapi/schemas/detectors.js";
import { GridRequest } from "../../openapi/schemas/grids.js";
import { parseCommandLine } from "../../src/cli/flags.js";

const read = (line, request = {}, schema = SnrRequest) => parseCommandLine(line.split(" "), schema).apply(request);

test.each([
  ["--detectors H1 --detectors L1,V1", { detectors: ["H1", "L1", "V1"] }],
  ['--star.mass 1.4 --star {"eos":"APR4"}', { star: { mass: 1.4, eos: "APR4" } }],
  ["--noise-curves.0.name A+ --noise-curves AdV", { noise_curves: [{ name: "A+" }, { name: "AdV" }] }],
  ["--noise-curves A+,CE-40km", { noise_curves: [{ name: "A+" }, { name: "CE-40km" }] }],
  ['--noise-curves {"frequency":[1,2]}', { noise_curves: [{ frequency: [1, 2] }] }],
  ["--star SLy4 --companion 1e1", { star: { preset: "SLy4" }, companion: { mass: 10 } }],
  ["--radiation-reaction False --light-delay 0", { radiation_reaction: false, light_delay: false }],
  ["--radiation-reaction --back-reaction=YES", { radiation_reaction: true, back_reaction: true }],
  ["--start-time -0.5 --max_passages=3", { start_time: -0.5, max_passages: 3 }],
])("%s", (line, request) => {
  expect(read(line)).toEqual(request);
});

test("a grid's stars and axes have short forms", () => {
  expect(read("--stars SLy4,LS220 --eccentricity 0.8,0.9 --eccentricity 0.95", {}, GridRequest)).toEqual({
    stars: [{ preset: "SLy4" }, { preset: "LS220" }],
    eccentricity: { values: [0.8, 0.9, 0.95] },
  });
});

test("flags replace a file's list or object, and change one part of it with a dot", () => {
  const file = { detectors: ["K1"], star: { preset: "SLy4" }, companion: { mass: 1.4, eos: "H4" } };
  expect(read('--detectors H1 --detectors L1 --star {"mass":1} --companion.mass 1.2', file)).toEqual({
    detectors: ["H1", "L1"],
    star: { mass: 1 },
    companion: { mass: 1.2, eos: "H4" },
  });
});

test("a flag for a whole object replaces the file's, even after a flag for one part", () => {
  expect(read("--star.coupling damping_time --star SLy4", { star: { mass: 1.4, eos: "H4" } })).toEqual({
    star: { coupling: "damping_time", preset: "SLy4" },
  });
});

test("a flag for the pericenter replaces a file's semi-latus rectum, but not another flag", () => {
  const file = { semi_latus_rectum: 10, companion: { mass: 3 } };
  expect(read("--pericenter-distance 6 --companion.spin -0.5", file)).toEqual({
    pericenter_distance: 6,
    companion: { mass: 3, spin: -0.5 },
  });
  expect(Object.keys(read("--pericenter-distance 6 --semi-latus-rectum 9"))).toHaveLength(2);
});

test("of two values for one number the last counts, with a warning", () => {
  const warn = vi.spyOn(console, "error").mockReturnValue();
  expect(read("--distance 1 --distance 2 --ra 1", { ra: 0 })).toEqual({ distance: 2, ra: 1 });
  expect(warn.mock.calls).toEqual([[expect.stringContaining("--distance is given twice")]]);
});

test.each(["--noise-curves {A+}", "--noise-curves [A+]", "--noise-curves.name A+", "--star.frequncy 1"])(
  "each flag that the refusal of %s advises is a real one",
  (line) => {
    let advised = [];
    try {
      read(line);
    } catch ({ message }) {
      advised = message.match(/(?<=[:,] |are )--[\w.-]*\w/g);
    }
    expect(advised.length).toBeGreaterThan(3);
    for (const flag of advised) expect(() => read(`${flag} [1]`)).not.toThrow();
  },
);

test.each(["a.json -o h.npy", "-oh.npy a.json", "--output=h.npy -- a.json", "--light-delay a.json --output h.npy"])(
  "%s names a request and an output",
  (line) => {
    expect(parseCommandLine(line.split(" "), SnrRequest)).toMatchObject({ files: ["a.json"], outputFile: "h.npy" });
  },
);

test("a flag is never taken for the value of the one before", () => {
  expect(() => read("--noise-curves.0.label --distance 3")).toThrow("--noise-curves.0.label needs a value");
});

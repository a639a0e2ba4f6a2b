// An answer that is all zeros, aliased, wrapped or beside the mode says why, and its remedy works.
import { expect, test } from "vitest";
import { modes, spectrum, strains, waveform } from "../../src/index.js";
import { MODEL_NAMES } from "../../src/models/table.js";
import { PAPER, useApp } from "../support/app.js";
import { codes, fault, messageOf } from "../support/faults.js";

const { post } = useApp();
const SKY = { ra: 1.7, dec: 0.4, gps_time: 1.4e9, detectors: ["H1"] };
const strain = (request) => strains({ ...request, ...SKY });

test.each([
  [{ duration: 0.01 }, "longer duration"],
  [{ companion: { mass: 2000 } }, "too slow"],
  [{ start_time: 500, duration: 0.01 }, "earlier start_time"],
])("samples with %j are all zero, and say why", (fields, why) => {
  for (const compute of [waveform, modes, strain]) {
    expect(messageOf(compute({ ...PAPER, ...fields }), "all_zero")).toContain(why);
  }
});

test("so does a spectrum, and each answer of a batch", async () => {
  const heavy = { ...PAPER, companion: { mass: 2000 } };
  const requests = [heavy, { ...heavy, frequencies: [1865] }];
  const lines = (await post("/v1/waveforms/batch", { requests })).body.trimEnd().split("\n").map(JSON.parse);
  expect(lines.map(({ result }) => messageOf(result, "all_zero"))).toEqual(
    Array(2).fill(expect.stringContaining("too slow")),
  );
});

test.each(MODEL_NAMES)("the %s orbit at a low rate names one at which it keeps its energy", (model) => {
  const request = {
    ...PAPER,
    model,
    semi_latus_rectum: 12,
    components: ["orbit"],
    start_time: -1 / 32,
    duration: 1 / 16,
  };
  const [, rate] = /(\d+) would work/.exec(messageOf(waveform({ ...request, sample_rate: 256 }), "aliased"));
  expect(codes(strain({ ...request, sample_rate: 256 }))).toContain("aliased");
  const [named, fine] = [Number(rate), 2 ** 16].map((sample_rate) => waveform({ ...request, sample_rate }));
  const energy = ({ plus, delta_t }) => delta_t * plus.reduce((sum, h) => sum + h * h, 0);
  expect(codes(named)).not.toContain("aliased");
  expect(energy(named) / energy(fine)).toBeCloseTo(1, 3);
});

test("a train that outlasts 1/delta_f names a step that holds it", () => {
  const request = fault("spectrum-wraps");
  const [, step] = /delta_f of (\S+) Hz/.exec(messageOf(spectrum(request), "spectrum_wraps"));
  const finer = spectrum({ ...request, delta_f: Number(step) });
  expect([codes(finer), 1 / step > finer.passages.at(-1).time]).toEqual([[], true]);
});

test("a grid that misses the mode says which end to move", () => {
  const request = fault("spectrum-below-mode");
  expect(messageOf(spectrum(request), "mode_outside_band")).toContain("1865 Hz. Raise f_max");
  expect(messageOf(spectrum({ ...request, f_min: 1900, f_max: 2000 }), "mode_outside_band")).toContain("Lower f_min");
  expect(codes(spectrum({ ...request, f_max: 2048 }))).toEqual([]);
});

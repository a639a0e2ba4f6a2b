// An answer that is all zeros, aliased, wrapped or beside the mode says why, and its remedy works.
import { expect, test } from "vitest";
import { modes, passages, snr, spectrum, strains, waveform } from "../../src/index.js";
import { MODEL_NAMES } from "../../src/models/model.js";
import { transform } from "../../src/numerics/fft.js";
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

test("samples that start on a step say so, and with the remedy their SNR is the signal's", () => {
  const request = fault("hyperbola-starts-with-a-step");
  expect(messageOf(waveform(request), "abrupt_edge")).toMatch(/start at [34]\d% and end at \d+% of their peak.*taper/);
  expect(codes(strain(request))).toContain("abrupt_edge");
  const tapered = waveform({ ...request, start_time: -0.5, duration: 1, taper: 0.4 });
  expect(codes(tapered)).not.toContain("abrupt_edge");
  const asd = 1e-23;
  /** From one second of samples, whose transform has its bins at whole hertz. It is that of h₊ + ih×. */
  function snrOf({ plus, cross, delta_t }) {
    const z = transform(new Float64Array(2 * plus.length).map((_, j) => (j % 2 ? cross : plus)[j >> 1]));
    const powerAt = (bin) => z.at(2 * bin) ** 2 + z.at(2 * bin + 1) ** 2;
    let sum = 0;
    for (let f = 100; f < 5000; f++) sum += (powerAt(f) + powerAt(-f)) / (f === 100 ? 4 : 2);
    return (delta_t * Math.sqrt((4 * sum) / 5)) / asd;
  }
  const noise_curves = [{ frequency: [10, 5000], asd: [asd, asd] }];
  expect(snrOf(tapered) / snr({ ...request, detectors: ["H1"], noise_curves }).network_snr).toBeCloseTo(1, 3);
});

test.each(["resummed", "numerical", "relativistic"])("a %s orbit warns of a step only at a loud end", (model) => {
  const request = { ...PAPER, model, semi_latus_rectum: 13, components: ["orbit"] };
  expect(messageOf(waveform({ ...request, start_time: -0.05, duration: 0.05 }), "abrupt_edge")).toMatch(
    /samples end at/,
  );
  expect(codes(waveform({ ...request, start_time: -0.05, duration: 0.1 }))).not.toContain("abrupt_edge");
  expect(codes(waveform({ ...request, components: ["mode"], start_time: 0.001 }))).not.toContain("abrupt_edge");
});

test.each([
  [{}, false],
  [{ companion: { mass: 10000 }, semi_latus_rectum: 12 }, false],
  [{ max_passages: 100 }, true],
  // The train ends by max_passages, and the next pericenter is the plunge.
  [{ semi_latus_rectum: 8 }, true],
  [{ model: "relativistic", semi_latus_rectum: 13 }, true],
  [{ model: "relativistic", max_passages: 100, inclination: 1 }, true],
  [{ model: "harmonic" }, false],
])("the span of %j is its default window, whatever window is asked for", (fields, stopsEarly) => {
  const source = { ...PAPER, ...fields };
  const { span, passages: train } = passages({ ...source, duration: 1e5 });
  const { epoch, delta_t, plus } = waveform(source);
  for (const slack of [span.start - epoch, span.end - (epoch + plus.length * delta_t)]) {
    expect(slack >= 0 && slack < delta_t).toBe(true);
  }
  expect(span.end < train.at(-1).time + 5 * 0.23 - 1e-9).toBe(stopsEarly);
  expect(waveform({ ...source, start_time: 0, duration: 0.01 }).span).toEqual(span);
});

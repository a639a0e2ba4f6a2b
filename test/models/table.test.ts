// What holds for every model in the table, so that a new one is tested by being listed.
import { afterEach, describe, expect, test, vi } from "vitest";
import { CEILINGS } from "../../src/common/limits.js";
import * as library from "../../src/index.js";
import { MODEL_NAMES, MODEL_OPTIONS } from "../../src/models/model.js";
import { MODELS } from "../../src/models/table.js";
import { OPERATIONS } from "../../src/tasks/operations.js";
import { PAPER, useApp } from "../support/app.js";

const { post } = useApp();
const SKY = { ra: 1.7, dec: 0.4, gps_time: 1.4e9, detectors: ["H1", "L1", "V1"] };
const OTHER_VALUES = { timing: "fit", continuation: "orbit", start: "rest", back_reaction: false, light_delay: false };
afterEach(() => vi.restoreAllMocks());

describe.each(MODEL_NAMES)("the model %s", (model) => {
  const source = { ...PAPER, model, inclination: 1, star: { mass: 1.3, frequency: 1865, damping_time: 0.01 } };

  test.each([
    ["waveform", {}],
    ["passages", {}],
    ["modes", {}],
    ["spectrum", { frequencies: [1865] }],
    ["strains", SKY],
    ["snr", SKY],
  ])("is evolved once for %s", (name, fields) => {
    const evolve = vi.spyOn(MODELS[model], "evolve");
    library[name]({ ...source, ...fields });
    expect(evolve).toHaveBeenCalledTimes(1);
  });

  test("is not evolved for a cache hit, with its window open or spelled out", async () => {
    const { parameters } = (await post("/v1/waveforms", source)).json();
    const evolve = vi.spyOn(MODELS[model], "evolve");
    for (const body of [source, parameters]) expect((await post("/v1/waveforms", body)).headers["x-cache"]).toBe("hit");
    expect(evolve).not.toHaveBeenCalled();
  });

  test.each([
    ["waveform", { start_time: -0.02, duration: 0.2 }],
    ["waveform", { start_time: -0.02, duration: 0.01 }],
    ["spectrum", { delta_f: 1, f_max: 2500 }],
  ])("leaves nothing of a reused buffer in a %s with %j", (name, fields) => {
    const { resolve, compute } = OPERATIONS[name];
    const allocate = (length, willOverwrite) => new Float64Array(length).fill(willOverwrite ? 1 : 0);
    for (const components of [["mode"], ["orbit"], ["mode", "orbit"]]) {
      const input = resolve({ ...source, ...fields, components }, { limits: CEILINGS });
      const [reused, fresh] = [{ allocate }, {}].map((memory) => compute(input, { limits: CEILINGS, ...memory }));
      expect(Buffer.from(reused.plus.buffer).equals(Buffer.from(fresh.plus.buffer))).toBe(true);
    }
  });

  test("gives the same modes and warnings whatever the view and the components", () => {
    const [plain, other] = [{ inclination: 0 }, { inclination: 1.2, azimuth: 1.5, components: ["orbit"] }].map(
      (view) => ({
        ...library.modes({ ...source, star: PAPER.star, sample_rate: 4096, ...view }),
        parameters: undefined,
      }),
    );
    expect(other).toEqual(plain);
  });

  test.each(MODEL_OPTIONS)("uses %s or refuses it", (option) => {
    const train = { ...source, max_passages: 2, semi_latus_rectum: 12, duration: 0.3 };
    const changed = () => library.waveform({ ...train, [option]: OTHER_VALUES[option] }).plus;
    if (MODELS[model].options.includes(option)) expect(changed()).not.toEqual(library.waveform(train).plus);
    else expect(changed).toThrow(expect.objectContaining({ code: "incompatible_options", field: option }));
  });

  test("gives each passage its distance, and the same samples in any window", () => {
    const window = { ...source, components: ["mode", "orbit"], start_time: -1 / 64, duration: 1 / 16 };
    const { plus, passages } = library.waveform(window);
    const part = library.waveform({ ...window, start_time: 0, duration: 1 / 128 }).plus;
    const error = Math.max(...part.map((value, j) => Math.abs(value - plus[256 + j])));
    expect(error / Math.max(...part.map(Math.abs))).toBeLessThan(1e-9);
    expect(passages[0].pericenter_distance).toBeCloseTo(10 / 1.9, 1);
  });
});

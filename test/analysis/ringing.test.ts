// An SNR's `ringing` is that of the modes alone, above the slow tide.
import { expect, test } from "vitest";
import { snr } from "../../src/index.js";
import { off, PAPER } from "../support/app.js";
import { codes, fault, messageOf } from "../support/faults.js";

const BRIEF = { ...PAPER, star: { mass: 1.3, frequency: 1800, damping_time: 0.01 }, inclination: 1, distance: 7 };
const SECOND = { mass: 1.4, frequency: 1600, damping_time: 0.01 };
const BOTH = ["mode", "orbit"];
const SKY = { ra: 1.7, dec: 0.4, gps_time: 1.4e9 };

test.each([
  [{}, 1350],
  [{ companion: SECOND, max_passages: 3, ...SKY }, 1200],
  [{ f_low: 1700 }, 1700],
  [{ components: BOTH, threshold: 5 }, 1350],
  [{ model: "numerical", components: BOTH, ...SKY, duration: 0.05, taper: 0.002 }, 1350],
  [{ model: "harmonic" }, 1350],
  [{ model: "relativistic", components: BOTH, companion: SECOND, semi_latus_rectum: 20, max_passages: 9 }, 1200],
  [{ model: "relativistic", companion: { mass: 10, spin: 0.7 }, f_high: 2500 }, 1350],
])("with %j it is the SNR of the mode from %d Hz", (fields, f_low) => {
  const request = { ...BRIEF, detectors: ["H1", "CE", "L1"], ...fields };
  const { ringing } = snr(request);
  const alone = snr({ ...request, components: ["mode"], f_low });
  expect(ringing.f_low).toBe(f_low);
  expect(off(ringing.network_snr, alone.network_snr)).toBeLessThan(1e-5);
  expect(off(ringing.threshold_distance, alone.threshold_distance)).toBeLessThan(1e-5);
});

test("the orbit alone has none", () => {
  expect(snr({ ...BRIEF, components: ["orbit"], detectors: ["H1"] })).not.toHaveProperty("ringing");
});

test("a train that plunges has a faint ringing beside its tide, and no edge", () => {
  const found = snr(fault("snr-is-not-the-ringing"));
  expect(codes(found)).toEqual([]);
  expect(found.ringing.network_snr).toBeGreaterThan(0.01);
  expect(found.ringing.network_snr).toBeLessThan(0.03);
  expect(found.network_snr).toBeGreaterThan(5 * found.ringing.network_snr);
});

test("an edge that counts in the ringing's SNR is named, though the orbit drowns it in the whole", () => {
  const cut = { ...BRIEF, model: "numerical", semi_latus_rectum: 16, detectors: ["H1"], components: BOTH };
  const found = snr({ ...cut, start_time: -0.1, duration: 0.102 });
  expect(messageOf(found, "abrupt_edge")).toContain("`ringing` alone");
  expect(codes(snr(cut))).not.toContain("abrupt_edge");
});

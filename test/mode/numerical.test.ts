import { expect, test } from "vitest";
import { modeSeries } from "../../src/mode/mode.js";
import { addNumericalMode } from "../../src/mode/numerical.js";
import { excitation } from "../../src/mode/resummed.js";
import { followOrbit } from "../../src/orbit/passages.js";
import { orbitSpan } from "../../src/orbit/trajectory.js";

test("after the last apocenter only the passage's ringing is left, and none of the static tide", () => {
  const mode = { omega: 0.65, gamma: 1e-5, companionMass: 0.887 };
  const orbit = followOrbit({ p: 14, e: 0.7, eta: 0, reference: "pericenter", timing: "integrated", maxPassages: 1 });
  const sampling = { epoch: orbitSpan(orbit).end + 1, rate: 1 };
  const { series, outputs } = modeSeries(50);
  addNumericalMode(mode, orbit, sampling, "adiabatic", 0, outputs);
  const { re, im } = excitation(mode, orbit.passages[0], "flyby", 0).re2;
  for (const [j, value] of series.re2.entries()) {
    const time = sampling.epoch + j;
    const ringing =
      Math.exp(-mode.gamma * time) * (re * Math.cos(mode.omega * time) - im * Math.sin(mode.omega * time));
    expect(Math.abs(value - ringing) / Math.hypot(re, im)).toBeLessThan(1e-3);
  }
});

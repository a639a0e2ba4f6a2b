import type { Sampling } from "../numerics/ringdown.js";
import type { Orbit } from "./elements.js";
import { addOnPanel, timeAfter } from "./panel-samples.js";
import { panels } from "./trajectory.js";

/** Adds the point masses' h_jk = 2 × amplitude × (v_j v_k − n_j n_k/R), projected on the observer's Θ and Φ. */
export function addOrbitBurst(
  orbit: Orbit,
  sampling: Sampling,
  view: { inclination: number; azimuth: number },
  amplitude: number,
  plus: Float64Array,
  cross: Float64Array,
): void {
  const tilt = Math.cos(view.inclination);
  for (const panel of panels(orbit, sampling.epoch)) {
    if (panel.start > timeAfter(sampling, plus.length)) return;
    const { p, oneMinusE, longitude, anomaly, pOverR } = panel.arc;
    const [plusAtNodes, crossAtNodes]: number[][] = [[], []];
    for (const [j, g] of pOverR.entries()) {
      const angle = anomaly[j] + longitude[j] - view.azimuth;
      const [cos, sin, radial] = [Math.cos(angle), Math.sin(angle), (1 - oneMinusE[j]) * Math.sin(anomaly[j])];
      // The velocity, times √p, and the direction n, along Θ and Φ.
      const [vTheta, vPhi, nTheta, nPhi] = [tilt * (radial * cos - g * sin), radial * sin + g * cos, tilt * cos, sin];
      plusAtNodes.push((amplitude / p[j]) * (vTheta ** 2 - vPhi ** 2 - g * (nTheta ** 2 - nPhi ** 2)));
      crossAtNodes.push((amplitude / p[j]) * 2 * (vTheta * vPhi - g * nTheta * nPhi));
    }
    addOnPanel(panel.fit(plusAtNodes), panel, sampling, plus);
    addOnPanel(panel.fit(crossAtNodes), panel, sampling, cross);
  }
}

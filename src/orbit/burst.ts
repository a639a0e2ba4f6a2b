import type { TimeGrid } from "../mode/mode.js";
import type { Orbit } from "./elements.js";
import { addOnPanel, lastTime } from "./panel-samples.js";
import { panels } from "./trajectory.js";

/** Adds the point masses' h_jk = 2 × amplitude × (v_j v_k − n_j n_k/R), projected on the observer's Θ and Φ. */
export function addOrbitBurst(
  orbit: Orbit,
  grid: TimeGrid,
  view: { inclination: number; azimuth: number },
  amplitude: number,
  plus: Float64Array,
  cross: Float64Array,
): void {
  const tilt = Math.cos(view.inclination);
  for (const panel of panels(orbit, grid.start)) {
    if (panel.start > lastTime(grid)) return;
    const { p, gap, longitude, anomaly, nearness } = panel.arc;
    const [plusAtNodes, crossAtNodes]: number[][] = [[], []];
    for (const [j, g] of nearness.entries()) {
      const angle = anomaly[j] + longitude[j] - view.azimuth;
      const [cos, sin, radial] = [Math.cos(angle), Math.sin(angle), (1 - gap[j]) * Math.sin(anomaly[j])];
      // The velocity, times √p, and the direction n, along Θ and Φ.
      const [vTheta, vPhi, nTheta, nPhi] = [tilt * (radial * cos - g * sin), radial * sin + g * cos, tilt * cos, sin];
      plusAtNodes.push((amplitude / p[j]) * (vTheta ** 2 - vPhi ** 2 - g * (nTheta ** 2 - nPhi ** 2)));
      crossAtNodes.push((amplitude / p[j]) * 2 * (vTheta * vPhi - g * nTheta * nPhi));
    }
    addOnPanel(panel.fit(plusAtNodes), panel, grid, plus);
    addOnPanel(panel.fit(crossAtNodes), panel, grid, cross);
  }
}

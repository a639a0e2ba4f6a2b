import { survey } from "../../src/index.js";
import { drawHeatMaps, type HeatMap } from "../../src/plots/heat-map.js";
import { axisLabel, COLUMN_LABELS } from "../../src/plots/survey-labels.js";

const STAR = { mass: 1.4, eos: "APR4" } as const;
const SOURCE = { model: "relativistic", star: STAR, eccentricity: 0.9, max_passages: 100 } as const;
const NETWORKS = { ET: ["E1", "E2", "E3"], CE: ["CE"] } as const;
const PERICENTER = { field: "pericenter_distance", values: Array.from({ length: 14 }, (_, j) => 3.5 + j / 2) };
const STAR_MASSES = { field: "companion.mass", values: [1.2, 1.4, 1.6] };
const HOLE_MASSES = { field: "companion.mass", values: [3, 4, 5, 7, 10] };
const SPINS = { field: "companion.spin", values: [-0.5, 0, 0.8] };

/** One network's maps: that of two stars, and then one for each spin of a black hole. */
function networkMaps(network: keyof typeof NETWORKS): HeatMap[] {
  const source = { ...SOURCE, detectors: [...NETWORKS[network]] };
  const stars = survey({ source: { ...source, companion: STAR }, axes: [STAR_MASSES, PERICENTER] });
  const holes = survey({ source, axes: [SPINS, HOLE_MASSES, PERICENTER] });
  const map = (name: string, { columns }: typeof stars, masses: typeof STAR_MASSES, firstRow: number): HeatMap => ({
    name: `${network}: ${name}`,
    x: { label: axisLabel(PERICENTER.field), values: PERICENTER.values },
    y: { label: axisLabel(masses.field), values: masses.values },
    valueAt: (i, j) => columns.ringing_distance[(firstRow + j) * PERICENTER.values.length + i],
  });
  const spinMaps = SPINS.values.map((spin, index) =>
    map(`black hole of spin ${String(spin).replace("-", "−")}`, holes, HOLE_MASSES, index * HOLE_MASSES.values.length),
  );
  return [map("two stars", stars, STAR_MASSES, 0), ...spinMaps];
}

/** The picture of hearing.md, from the surveys of its example. */
export function reach(): string {
  const [left, right] = [networkMaps("ET"), networkMaps("CE")];
  return drawHeatMaps({
    title: [
      `A ${STAR.mass} M☉ ${STAR.eos} star on a relativistic orbit of e = ${SOURCE.eccentricity}, whole train, face on`,
    ],
    maps: left.flatMap((map, row) => [map, right[row]]),
    mapsInRow: 2,
    caption: [
      COLUMN_LABELS.ringing_distance("8"),
      "Grey: the binary plunges or a star is disrupted before the first pericenter.",
    ],
    decades: 5,
  });
}

import { COLOURS } from "../../src/plots/figure.js";
import { drawLines, type Line } from "../../src/plots/lines.js";
import { sideBySide } from "./common.js";
import { PUBLISHED, residuals, type Family, type Refit } from "./timing-refit.js";

const ROWS = [10, 15, 20];
/** Of the integrated periods, one in this many is drawn. */
const DOT_STRIDE = 4;

/** Figure 7: integrated periods with the paper's fit, and the residuals of that fit and of ours. */
export function timingFits({ families, inSteps }: Refit): string {
  const { eccentricities } = families[0];
  const xAt = (j: number): number => eccentricities[j];
  const column = (
    title: string,
    label: string,
    linesOf: (family: Family) => Partial<Line>[],
    decades?: number,
  ): string =>
    drawLines({
      title: [title],
      xLabel: "Eccentricity at the first pericenter",
      xRange: [0.79, 1],
      width: 520,
      panels: ROWS.map((p) => ({
        label: `${label}, p = ${p} M`,
        decades,
        lines: families
          .filter((family) => family.p === p)
          .flatMap((family, index) => linesOf(family).map((line) => ({ xAt, y: [], colour: COLOURS[index], ...line }))),
      })),
    });
  const labelOf = ({ eta }: Family): string => `η = 1/${Math.round(1 / eta)}`;
  const periods = (family: Family): Partial<Line>[] => [
    { label: labelOf(family), y: residuals(PUBLISHED, family).map((residual, j) => family.periods[j] + residual) },
    { xAt: (j) => xAt(j * DOT_STRIDE), y: family.periods.filter((_, j) => j % DOT_STRIDE === 0), dots: true },
  ];
  const errors = (family: Family): Partial<Line>[] => [
    { label: labelOf(family), y: residuals(PUBLISHED, family) },
    { y: residuals(inSteps, family), dashed: true },
  ];
  return sideBySide(
    ["The time T from one pericenter to the next, with radiation reaction"],
    [
      column("Integrated (dots), and the paper's fit (lines)", "T / M", periods, 4),
      column("Error of the fit: the paper's (solid), and its steps repeated (dashed)", "ΔT / M", errors),
    ],
  );
}

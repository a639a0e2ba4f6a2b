// The noise curves that have names, and the curve that a request means.
import { InputError } from "../common/input-error.js";
import { rangeOf, type NoiseCurve, type NoiseTable } from "./curve.js";
import { FITS } from "./fits.js";
import { noiseTable } from "./table.js";

export type NamedCurve = NoiseCurve & { readonly source: string };

/** The curves that a request can name. */
export type Catalogue = ReadonlyMap<string, NamedCurve>;

export const BUILT_IN_CURVES: Catalogue = new Map(
  Object.entries(FITS).map(([name, fit]) => [name, { ...fit, name, source: `This project's fit to: ${fit.source}` }]),
);

/** A curve as a request gives it: {name} alone, or a table with an optional label. */
export interface NoiseCurveRequest extends Partial<NoiseTable> {
  readonly name?: string;
  readonly label?: string;
  readonly psd?: number[];
}

interface NoiseCurveSummary {
  readonly name: string;
  readonly kind: "table" | "fit";
  readonly f_min: number;
  readonly f_max: number;
  readonly source: string;
}

export function summarize(curve: NamedCurve): NoiseCurveSummary {
  const { f_low, f_high } = rangeOf(curve);
  return {
    name: curve.name,
    kind: "asd" in curve ? "table" : "fit",
    f_min: f_low,
    f_max: f_high,
    source: curve.source,
  };
}

export const unknownCurve = (catalogue: Catalogue): string =>
  `There is no noise curve of this name. The names are: ${[...catalogue.keys()].join(", ")}.`;

export function namedCurve(name: string, field: string, catalogue: Catalogue): NamedCurve {
  const curve = catalogue.get(name);
  if (curve) return curve;
  throw new InputError("unknown_noise_curve", field, unknownCurve(catalogue));
}

/** `field` is the curve's path in the request. It also names an inline curve that has no label. */
export function resolveCurve(given: NoiseCurveRequest, field: string, catalogue = BUILT_IN_CURVES): NoiseCurve {
  const { name, label, frequency, asd, psd, gaps = [] } = given;
  if (name !== undefined && Object.keys(given).length === 1) return namedCurve(name, `${field}.name`, catalogue);
  const values = asd ?? psd;
  if (name !== undefined || frequency === undefined || values === undefined || (asd && psd)) {
    const message = "Give {name} alone, {frequency, asd} or {frequency, psd}. A table of your own takes a label.";
    throw new InputError("bad_noise_curve", field, message);
  }
  const kind = asd ? "asd" : "psd";
  if (values.length !== frequency.length) {
    const message = `There are ${frequency.length} frequencies and ${values.length} values. Give one value for each.`;
    throw new InputError("bad_noise_curve", `${field}.${kind}`, message);
  }
  const backwards = gaps.findIndex(({ f_low, f_high }) => f_low >= f_high);
  if (backwards >= 0)
    throw new InputError("bad_noise_curve", `${field}.gaps.${backwards}`, "f_low must lie below f_high.");
  const origin = { field, kindField: `${field}.${kind}`, row: (index: number) => `Index ${index}` };
  const table = noiseTable(frequency, values, kind, origin);
  return { name: label ?? field, ...table, gaps: [...gaps, ...(table.gaps ?? [])] };
}

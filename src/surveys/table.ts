// The result of a survey: a table with one row for each point.

/** These columns follow the varied fields. A plot can draw any of them. */
export const NUMBER_COLUMNS = [
  "network_snr",
  "threshold_distance",
  "ringing_snr",
  "ringing_distance",
  "passages",
] as const;
export type NumberColumn = (typeof NUMBER_COLUMNS)[number];

export interface TableAxis {
  /** The dotted path of a number in an SNR request. */
  readonly field: string;
  readonly scale: "linear" | "log";
  readonly values: Float64Array;
}

/** A column with few distinct texts. Row j holds labels[indices[j]]. */
export interface Labels {
  readonly labels: readonly (string | null)[];
  readonly indices: Int32Array;
}

export interface SurveyTable {
  readonly rowCount: number;
  /** The last axis runs fastest. A population has no axes. */
  readonly axes: readonly TableAxis[];
  /** The varied fields, and then NUMBER_COLUMNS. NaN stands for null here, and no answer in JSON or CSV shows it. */
  readonly numbers: Readonly<Record<string, Float64Array>>;
  readonly texts: Readonly<Record<"end_reason" | "warnings" | "skipped", Labels>>;
}

const COLUMNS_BY_UNIT = {
  "M☉": ["mass"],
  M: ["semi_latus_rectum", "pericenter_distance"],
  km: ["radius"],
  Mpc: ["distance", "threshold_distance", "ringing_distance"],
  Hz: ["frequency", "sample_rate", "f_low", "f_high"],
  s: ["damping_time", "start_time", "duration", "taper", "gps_time"],
  rad: ["inclination", "azimuth", "ra", "dec", "polarization"],
};

/** The unit of a column, M being the binary's total mass. A pure number has none. */
export const unitOf = (column: string): string | undefined =>
  Object.entries(COLUMNS_BY_UNIT).find(([, names]) => names.includes(column.replace(/.*\./, "")))?.[0];

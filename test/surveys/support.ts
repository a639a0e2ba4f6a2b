import { InputError, snr } from "../../src/index.js";

export const SURVEYS = "/v1/surveys";
export const SOURCE = {
  star: { preset: "SLy4" },
  companion: { mass: 10 },
  eccentricity: 0.9,
  semi_latus_rectum: 10,
  max_passages: 2,
  detectors: ["H1"],
};

/** The fields and the rows of a request whose axes list their values. */
function pointsOf({ axes, points }) {
  if (points) return points;
  const rows = axes.reduce(
    (before, { values }) => before.flatMap((row) => values.map((value) => [...row, value])),
    [[]],
  );
  return { fields: axes.map(({ field }) => field), rows };
}

function answerOf(request) {
  try {
    return snr(request);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { skipped: error.code };
  }
}

/** The columns that a user gets from a loop over `snr`, with no code of the surveys. */
export function columnsByLoop(request) {
  const { fields, rows } = pointsOf(request);
  const records = rows.map((row) => {
    const point = structuredClone(request.source);
    for (const [index, field] of fields.entries()) {
      const [outer, inner] = field.split(".");
      point[outer] = inner ? { ...point[outer], [inner]: row[index] } : row[index];
    }
    const { network_snr, threshold_distance, ringing, passages, end_reason, warnings, skipped } = answerOf(point);
    return {
      ...Object.fromEntries(fields.map((field, index) => [field, row[index]])),
      network_snr,
      threshold_distance,
      ringing_snr: ringing?.network_snr,
      ringing_distance: ringing?.threshold_distance,
      passages: passages?.length,
      end_reason,
      warnings: warnings && [...new Set(warnings.map(({ code }) => code))].join(" "),
      skipped,
    };
  });
  return Object.fromEntries(Object.keys(records[0]).map((name) => [name, records.map((row) => row[name] ?? null)]));
}

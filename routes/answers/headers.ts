// The HTTP headers that give an answer's format, warnings and axis.
import type { Warning } from "../../src/common/warning.js";
import { endingOf, isPlot, MEDIA_TYPES, type Answer } from "../../src/formats/answer.js";

const FACT_HEADERS = {
  "x-end-reason": "end_reason",
  "x-gps-time": "gps_time",
  "x-epoch": "epoch",
  "x-delta-t": "delta_t",
  "x-f-min": "f_min",
  "x-delta-f": "delta_f",
} as const;
/** By default nginx takes 4 KiB of headers in all. */
const LONGEST_MESSAGES = 2800;

/** Writes the messages as a JSON list, with percent-encoding only where a header needs it. */
function warningMessages(warnings: Warning[]): string {
  let room = LONGEST_MESSAGES;
  const items = warnings.map(({ message }) => {
    const item = JSON.stringify(message).replace(/[^ -$&-~]+/g, encodeURIComponent);
    return (room -= item.length) >= 0 ? item : '"See the JSON answer."';
  });
  return `[${items.join(",")}]`;
}

export function headersOf({ format, name, facts }: Answer): Record<string, string> {
  const isText = format === "json" || format === "txt" || format === "csv";
  const headers: Record<string, string> = { "content-type": MEDIA_TYPES[format] + (isText ? "; charset=utf-8" : "") };
  if (name && format !== "binary") {
    headers["content-disposition"] =
      `${isPlot(format) ? "inline" : "attachment"}; filename="${name}.${endingOf(format)}"`;
  }
  if (facts === undefined) return headers;
  headers["x-warnings"] = facts.warnings.map(({ code }) => code).join(",");
  if (facts.warnings.length > 0) headers["x-warning-messages"] = warningMessages(facts.warnings);
  for (const [header, fact] of Object.entries(FACT_HEADERS)) {
    if (facts[fact] !== undefined) headers[header] = String(facts[fact]);
  }
  return headers;
}

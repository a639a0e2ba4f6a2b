import type { Problem } from "../../openapi/schemas/common.js";
import type { BatchFormat } from "../../openapi/schemas/formats.js";
import type { Answer } from "./answer.js";

export const BATCH_TYPES = { json: "application/x-ndjson", binary: "application/octet-stream" } as const;

const line = (value: object): string => `${JSON.stringify(value)}\n`;

/** In `json`, one line that holds the answer. In `binary`, a line that describes the bytes, and then the bytes. */
export function answerRecord(index: number, { body, headers }: Answer, format: BatchFormat): (string | Uint8Array)[] {
  if (format === "json") return [`{"index":${index},"status":200,"result":`, body, "}\n"];
  const number = (name: string): number | undefined => (name in headers ? Number(headers[name]) : undefined);
  const description = {
    index,
    status: 200,
    byte_length: body.byteLength,
    epoch: number("x-epoch"),
    delta_t: number("x-delta-t"),
    delta_f: number("x-delta-f"),
    end_reason: headers["x-end-reason"],
    warnings: headers["x-warnings"].split(",").filter(Boolean),
  };
  return [line(description), body];
}

export const errorRecord = (index: number, error: Problem, format: BatchFormat): string =>
  line({ index, status: error.status, byte_length: format === "binary" ? 0 : undefined, error });

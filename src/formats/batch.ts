import type { Answer } from "./answer.js";

export const BATCH_TYPES = { json: "application/x-ndjson", binary: "application/octet-stream" } as const;
type BatchFormat = keyof typeof BATCH_TYPES;

const line = (value: object): string => `${JSON.stringify(value)}\n`;

/** One answer of a batch. In `json` it is one line. In `binary` it is a line that describes the bytes, and then the bytes. */
export function answerRecord(
  index: number,
  { body, facts }: Pick<Answer, "body" | "facts">,
  format: BatchFormat,
): (string | Uint8Array)[] {
  if (format === "json") return [`{"index":${index},"status":200,"result":`, body, "}\n"];
  const warnings = facts?.warnings.map(({ code }) => code);
  const warning_messages = facts?.warnings.map(({ message }) => message);
  return [line({ index, status: 200, byte_length: body.byteLength, ...facts, warnings, warning_messages }), body];
}

export const errorRecord = (index: number, error: { readonly status: number }, format: BatchFormat): string =>
  line({ index, status: error.status, byte_length: format === "binary" ? 0 : undefined, error });

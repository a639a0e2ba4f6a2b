import { jsonPieces } from "../chunks/json-stream.js";
import { encodeText } from "./text.js";

const holdsTypedArray = (value: unknown): boolean =>
  ArrayBuffer.isView(value) || (typeof value === "object" && Object.values(value ?? {}).some(holdsTypedArray));

/**
 * Typed arrays become JSON arrays, and every double has the digits that read back to it. An answer with no typed array,
 * such as an SNR, is small and is written faster in one piece.
 */
export const encodeJson = (value: object): Uint8Array =>
  encodeText(holdsTypedArray(value) ? jsonPieces(value) : [JSON.stringify(value)]);

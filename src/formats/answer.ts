import type { Warning } from "../common/warning.js";
import type { EndReason } from "../models/model.js";
import { encodeJson } from "./json.js";

export const MEDIA_TYPES = {
  json: "application/json",
  binary: "application/octet-stream",
  npy: "application/x-npy",
  txt: "text/plain",
  csv: "text/csv",
  hdf5: "application/x-hdf5",
  svg: "image/svg+xml",
  png: "image/png",
} as const;
export type Format = keyof typeof MEDIA_TYPES;

/** The ending of a file in each format. PyCBC opens an HDF5 file only if its name ends in .hdf. */
export const endingOf = (format: Format): string => (format === "hdf5" ? "hdf" : format === "binary" ? "bin" : format);

/** What a reader of a file must be told beside its bytes: how far to trust it, and a signal's axis. */
export interface FileFacts {
  readonly warnings: Warning[];
  readonly end_reason?: EndReason;
  readonly gps_time?: number;
  readonly epoch?: number;
  readonly delta_t?: number;
  readonly f_min?: number;
  readonly delta_f?: number;
}

/** An encoded result. It can be cached, and sent from one thread to another. */
export interface Answer {
  /** The bytes share their ArrayBuffer with nothing else, so that it can be transferred. */
  readonly body: Uint8Array;
  readonly format: Format;
  /** The name of its file, without the ending. It is never a user's text. */
  readonly name?: string;
  readonly facts?: FileFacts;
}

export const isPlot = (format: Format): format is "svg" | "png" => format === "svg" || format === "png";

export const jsonAnswer = (value: object): Answer => ({ body: encodeJson(value), format: "json" });

import { encodeJson } from "./json.js";

export const MEDIA_TYPES = {
  json: "application/json; charset=utf-8",
  binary: "application/octet-stream",
  npy: "application/x-npy",
  txt: "text/plain; charset=utf-8",
  csv: "text/csv; charset=utf-8",
  hdf5: "application/x-hdf5",
  svg: "image/svg+xml",
  png: "image/png",
} as const;
export type Format = keyof typeof MEDIA_TYPES;

/** An encoded answer. It can be cached, and sent from one thread to another. */
export interface Answer {
  readonly body: Uint8Array;
  readonly headers: Readonly<Record<string, string>>;
}

export const isPlot = (format: Format): format is "svg" | "png" => format === "svg" || format === "png";

export const jsonAnswer = (value: object): Answer => ({
  body: encodeJson(value),
  headers: { "content-type": MEDIA_TYPES.json },
});

/** `name` is never a user's text. PyCBC opens an HDF5 file only if its name ends in .hdf. */
export const fileHeaders = (format: Format, name: string): Record<string, string> =>
  format === "binary"
    ? { "content-type": MEDIA_TYPES.binary }
    : {
        "content-type": MEDIA_TYPES[format],
        "content-disposition": `${isPlot(format) ? "inline" : "attachment"}; filename="${name}.${format === "hdf5" ? "hdf" : format}"`,
      };

export async function plotAnswer(svg: string, format: "svg" | "png", name: string): Promise<Answer> {
  const body = format === "svg" ? new TextEncoder().encode(svg) : (await import("../plots/png.js")).encodePng(svg);
  return { body, headers: fileHeaders(format, name) };
}

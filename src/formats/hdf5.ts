import h5wasm, { type Dataset, type File } from "h5wasm";
import { unitOf, type Labels, type SurveyTable } from "../surveys/table.js";

/** The file's name in the library's own file system, which lies in memory. */
const PATH = "/answer.hdf";
const ROWS_PER_CHUNK = 16_384;
const DOUBLE = "<d";
/** The compound type that h5py reads as a complex number. */
const COMPLEX: [string, string][] = [
  ["r", DOUBLE],
  ["i", DOUBLE],
];

type Attributes = Record<string, string | number>;
export type Layout = "gwpy" | "pycbc";

export interface Hdf5Options {
  readonly layout: Layout;
  readonly domain: "time" | "frequency";
  /** The first point of the axis and its step, in seconds or hertz. */
  readonly start: number;
  readonly step: number;
  readonly provenance: Attributes;
}

function setAttributes(node: Pick<Dataset, "create_attribute">, attributes: Attributes): void {
  for (const [name, value] of Object.entries(attributes)) {
    node.create_attribute(name, value, null, typeof value === "number" ? DOUBLE : null);
  }
}

function seriesAttributes(name: string, { layout, domain, start, step }: Hdf5Options): Attributes {
  if (layout === "pycbc") return domain === "time" ? { start_time: start, delta_t: step } : { epoch: 0, delta_f: step };
  return { name, x0: start, dx: step, ...(domain === "time" ? { xunit: "s" } : { xunit: "Hz", unit: "1 / Hz" }) };
}

/** Makes a file with these attributes on its root group, lets `fill` add the datasets, and returns its bytes. */
async function writeFile(attributes: Attributes, fill: (file: File) => void): Promise<Uint8Array> {
  const { FS } = await h5wasm.ready;
  const file = new h5wasm.File(PATH, "w");
  try {
    setAttributes(file, attributes);
    fill(file);
  } finally {
    file.close();
  }
  const bytes = FS.readFile(PATH) as Uint8Array;
  FS.unlink(PATH);
  return bytes;
}

/**
 * An HDF5 file with a dataset for each series. gwpy refuses an attribute that it does not know, so the provenance goes
 * on the root group. PyCBC reads `data` unless told otherwise, so that is a second name of the first series.
 */
export const encodeHdf5 = (
  series: Record<string, Float64Array | { re: Float64Array; im: Float64Array }>,
  options: Hdf5Options,
): Promise<Uint8Array> =>
  writeFile(options.provenance, (file) => {
    for (const [name, values] of Object.entries(series)) {
      const contents =
        "re" in values
          ? { data: new Map(Object.entries({ r: values.re, i: values.im })), dtype: COMPLEX, shape: [values.re.length] }
          : { data: values, dtype: DOUBLE };
      setAttributes(file.create_dataset({ name, ...contents }), seriesAttributes(name, options));
    }
    if (options.layout === "pycbc") file.create_hard_link(Object.keys(series)[0], "data");
  });

/**
 * Strings of one length, padded with zeros and compressed. They are written a chunk at a time, since a million rows of
 * the longest string could take hundreds of megabytes.
 */
function writeTextColumn(file: File, name: string, { labels, indices }: Labels): void {
  const longest = labels.reduce((most, label) => Math.max(most, Buffer.byteLength(label ?? "")), 1);
  const rows = indices.length;
  const storage = { shape: [0], maxshape: [rows], chunks: [Math.min(rows, ROWS_PER_CHUNK)], compression: 1 };
  const dataset = file.create_dataset({ name, data: [], dtype: `S${longest}`, ...storage });
  dataset.resize([rows]);
  for (let from = 0; from < rows; from += ROWS_PER_CHUNK) {
    const texts = Array.from(indices.subarray(from, from + ROWS_PER_CHUNK), (index) => labels[index] ?? "");
    if (texts.some(Boolean)) dataset.write_slice([[from, from + texts.length]], texts);
  }
}

/** An HDF5 file with a dataset for each column of a survey, and its `unit` if it has one. A null is NaN or no text. */
export const encodeHdf5Table = ({ numbers, texts }: SurveyTable, provenance: Attributes): Promise<Uint8Array> =>
  writeFile(provenance, (file) => {
    for (const [name, data] of Object.entries(numbers)) {
      const unit = unitOf(name);
      setAttributes(file.create_dataset({ name, data, dtype: DOUBLE }), unit ? { unit } : {});
    }
    for (const [name, labels] of Object.entries(texts)) writeTextColumn(file, name, labels);
  });

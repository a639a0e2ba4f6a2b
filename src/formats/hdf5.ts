import h5wasm, { type Dataset } from "h5wasm";

/** A name in the library's own file system, which lies in memory. */
const PATH = "/answer.hdf";
const DOUBLE = "<d";
/** As h5py stores a complex number. */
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

function describe(node: Pick<Dataset, "create_attribute">, attributes: Attributes): void {
  for (const [name, value] of Object.entries(attributes)) {
    node.create_attribute(name, value, null, typeof value === "number" ? DOUBLE : null);
  }
}

function seriesAttributes(name: string, { layout, domain, start, step }: Hdf5Options): Attributes {
  if (layout === "pycbc") return domain === "time" ? { start_time: start, delta_t: step } : { epoch: 0, delta_f: step };
  return { name, x0: start, dx: step, ...(domain === "time" ? { xunit: "s" } : { xunit: "Hz", unit: "1 / Hz" }) };
}

/**
 * A dataset for each series. gwpy refuses an attribute that it does not know, so provenance goes on the root group.
 * PyCBC reads `data` unless told otherwise, so that is a second name of the first series.
 */
export async function encodeHdf5(
  series: Record<string, Float64Array | { re: Float64Array; im: Float64Array }>,
  options: Hdf5Options,
): Promise<Uint8Array> {
  const { FS } = await h5wasm.ready;
  const file = new h5wasm.File(PATH, "w");
  try {
    describe(file, options.provenance);
    for (const [name, values] of Object.entries(series)) {
      const contents =
        "re" in values
          ? { data: new Map(Object.entries({ r: values.re, i: values.im })), dtype: COMPLEX, shape: [values.re.length] }
          : { data: values, dtype: DOUBLE };
      describe(file.create_dataset({ name, ...contents }), seriesAttributes(name, options));
    }
    if (options.layout === "pycbc") file.create_hard_link(Object.keys(series)[0], "data");
  } finally {
    file.close();
  }
  const bytes = FS.readFile(PATH) as Uint8Array;
  FS.unlink(PATH);
  return bytes;
}

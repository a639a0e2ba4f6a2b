import h5wasm, { type Dataset } from "h5wasm";

/** A name in the library's own file system, which lies in memory. */
const PATH = "/answer.hdf";
const DOUBLE = "<d";

export interface Hdf5Options {
  readonly layout: "gwpy" | "pycbc";
  readonly start: number;
  readonly step: number;
  readonly provenance: Record<string, string | number>;
}

function describe(node: Pick<Dataset, "create_attribute">, attributes: Record<string, string | number>): void {
  for (const [name, value] of Object.entries(attributes)) {
    node.create_attribute(name, value, null, typeof value === "number" ? DOUBLE : null);
  }
}

/**
 * A dataset for each series. gwpy refuses an attribute that it does not know, so provenance goes on the root group.
 * PyCBC reads `data` unless told otherwise, so that is a second name of the first series.
 */
export async function encodeHdf5(
  series: Record<string, Float64Array>,
  { layout, start, step, provenance }: Hdf5Options,
): Promise<Uint8Array> {
  const { FS } = await h5wasm.ready;
  const file = new h5wasm.File(PATH, "w");
  try {
    describe(file, provenance);
    for (const [name, data] of Object.entries(series)) {
      const dataset = file.create_dataset({ name, data, dtype: DOUBLE });
      describe(dataset, layout === "gwpy" ? { x0: start, dx: step, xunit: "s" } : { start_time: start, delta_t: step });
    }
    if (layout === "pycbc") file.create_hard_link(Object.keys(series)[0], "data");
  } finally {
    file.close();
  }
  const bytes = FS.readFile(PATH) as Uint8Array;
  FS.unlink(PATH);
  return bytes;
}

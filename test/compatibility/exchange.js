const KEPT_HEADERS = /^(content-(type|disposition)|x-(epoch|delta-.|end-reason|warnings|gps-time))$/;
const doubles = (bytes) => [...new Float64Array(new Uint8Array(bytes).buffer)];

async function readHdf5(bytes) {
  const { default: h5wasm } = await import("h5wasm");
  (await h5wasm.ready).FS.writeFile("exchange.hdf", bytes);
  const file = new h5wasm.File("exchange.hdf", "r");
  const attributes = ({ attrs }) => Object.fromEntries(Object.entries(attrs).map(([name, { value }]) => [name, value]));
  const { request, warnings, version, ...root } = attributes(file);
  const datasets = file
    .keys()
    .map((name) => [name, { values: [...file.get(name).value], ...attributes(file.get(name)) }]);
  file.close();
  const provenance = { request: JSON.parse(request), warnings: JSON.parse(warnings), version: typeof version };
  return { ...root, ...provenance, datasets: Object.fromEntries(datasets) };
}

function readBinaryBatch(bytes) {
  if (bytes.length === 0) return [];
  const start = bytes.indexOf("\n") + 1;
  const line = JSON.parse(bytes.subarray(0, start));
  const end = start + line.byte_length;
  return [{ ...line, values: doubles(bytes.subarray(start, end)) }, ...readBinaryBatch(bytes.subarray(end))];
}

function readColumns(text, separator) {
  const lines = text.trim().split("\n");
  const cell = (word) => (word === "" || Number.isNaN(Number(word)) ? word : Number(word));
  const rows = lines.filter((line) => !line.startsWith("#")).map((line) => line.split(separator).map(cell));
  return {
    header: lines.findLast((line) => line.startsWith("#")),
    columns: rows[0].map((_, j) => rows.map((row) => row[j])),
  };
}

/** A route that ends in /file gives every format the same media type, so there the query tells which it is. */
const FILE_TYPES = { binary: "octet", svg: "image", png: "image" };

/** A body as plain data. Of a picture only its kind is kept, and of the metrics their names. */
function decode(url, mediaType, bytes) {
  const format = /\/file\?format=(\w+)/.exec(url)?.[1];
  const type = FILE_TYPES[format] ?? format ?? mediaType;
  const text = bytes.toString();
  if (url === "/metrics")
    return Object.fromEntries([...text.matchAll(/^# TYPE (\S+) (\S+)/gm)].map((found) => found.slice(1)));
  if (type.includes("ndjson")) return text.trim().split("\n").map(JSON.parse);
  if (type.includes("json")) return JSON.parse(text);
  if (type.includes("octet")) return url.includes("batch") ? readBinaryBatch(bytes) : doubles(bytes);
  if (type.includes("hdf5")) return readHdf5(bytes);
  if (type.includes("image")) return bytes.toString("latin1", 0, 4);
  if (!type.includes("npy")) return readColumns(text, type.includes("csv") ? "," : " ");
  const [header, values] = [bytes.toString("latin1", 0, 128), doubles(bytes.subarray(128))];
  const width = Number(/, (\d+)\)/.exec(header)[1]);
  return { header, columns: Array.from({ length: width }, (_, place) => values.filter((_, j) => j % width === place)) };
}

/** Sends one request to a Fastify app, and gives what a program could rely on in the answer. */
export async function exchange(app, { method, url, body, headers }) {
  const response = await app.inject({ method: method ?? (body ? "POST" : "GET"), url, payload: body, headers });
  return {
    status: response.statusCode,
    headers: Object.fromEntries(Object.entries(response.headers).filter(([name]) => KEPT_HEADERS.test(name))),
    body: await decode(url, response.headers["content-type"], response.rawPayload),
  };
}

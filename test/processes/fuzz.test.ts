import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { SURVEY_EXAMPLE } from "../../openapi/schemas/surveys.js";
import { useApp } from "../support/app.js";
import { follow, MATTER_TABLE, NOISE_TABLE, OPERATIONS, tableFor } from "../support/document.js";
import { GRIDS, square } from "../support/grids.js";

// FUZZ_SEED and FUZZ_RUNS give a longer search.
const RUNS = {
  seed: Number(process.env.FUZZ_SEED ?? 7),
  numRuns: Number(process.env.FUZZ_RUNS ?? 120),
  endOnFailure: true,
};
const SLOW = { timeout: 1000 * RUNS.numRuns };
// Low limits keep each case quick. test/processes/limits.test.ts tries the real ones.
const { app, ok, get } = useApp({
  MAX_SAMPLES: "30000",
  MAX_CELL_SAMPLES: "30000",
  MAX_PASSAGES: "40",
  MAX_HARMONICS: "9000",
  MAX_GRID_CELLS: "60",
  MAX_SURVEY_POINTS: "60",
});
const SURVEYS = "/v1/surveys";
const SMALL_JOBS = { [GRIDS]: square(2), [SURVEYS]: SURVEY_EXAMPLE };

const JUNK = fc.constantFrom(null, "", "1", "<&>\0", true, [], {}, [[]], -0, 1e308, -1e308, 5e-324, "__proto__");

function numberFor({ type, minimum = -1e4, maximum = 1e4, example = 1 }) {
  const low = Math.max(minimum, 1e-6);
  const spread = fc.integer({ min: 0, max: 999 }).map((step) => low * (maximum / low) ** (step / 999));
  const near = fc.integer({ min: -50, max: 50 }).map((step) => example * 1.02 ** step);
  return fc
    .oneof(fc.constantFrom(minimum, maximum, 0), spread, near)
    .map((x) => (type === "integer" ? Math.round(x) : x));
}

/** Mostly a schema's example with a few parts changed, since a request that is all random is refused at once. */
function valueFor(given, base) {
  const schema = follow(given);
  base ??= schema.example;
  if (schema.enum) return fc.constantFrom(...schema.enum);
  if (schema.type === "boolean") return fc.boolean();
  if (schema.type === "string") return fc.oneof(fc.constant(base ?? ""), fc.string({ unit: "binary", maxLength: 5 }));
  if (schema.type === "array") return fc.array(valueFor(schema.items, base?.[0]), { minLength: 1, maxLength: 3 });
  if (schema.type !== "object") return numberFor(schema);
  const change = fc.oneof(
    ...Object.entries(schema.properties).map(([name, part]) =>
      fc.tuple(
        fc.constant(name),
        fc.oneof({ weight: 12, arbitrary: valueFor(part, base?.[name]) }, JUNK, fc.constant(undefined)),
      ),
    ),
  );
  return fc.array(change, { maxLength: 4 }).map((changes) => ({ ...base, ...Object.fromEntries(changes) }));
}

function queryFor(parameters = [], format) {
  const query = parameters.filter((parameter) => parameter.in === "query");
  if (query.length === 0) return fc.constant("");
  const required = Object.fromEntries(
    query.filter(({ required }) => required).map(({ name, example, schema }) => [name, example ?? schema.example]),
  );
  const properties = Object.fromEntries(query.map(({ name, schema }) => [name, schema]));
  const changed = valueFor({ type: "object", properties }, required);
  return fc
    .oneof(fc.constant(required), changed)
    .map(
      (values) =>
        `?${new URLSearchParams(JSON.parse(JSON.stringify(format === "it comes" ? values : { ...values, format })))}`,
    );
}

function expectSound(response, url) {
  expect(response.statusCode, response.body.slice(0, 300)).toBeLessThan(500);
  const type = response.headers["content-type"] ?? "";
  if (response.statusCode >= 400) {
    expect(response.json()).toMatchObject({ code: expect.any(String), field: expect.any(String) });
    expect(response.json().detail).not.toMatch(url.includes("/parse") ? /undefined/ : /NaN|undefined/);
  } else if (type.includes("png")) {
    expect(response.rawPayload.toString("latin1", 1, 4)).toBe("PNG");
  } else if (/octet-stream|npy/.test(type) && !url.includes("batch") && !/\/file.*format=[^b]|result\/file/.test(url)) {
    const bytes = new Uint8Array(response.rawPayload.subarray(type.includes("npy") ? 128 : 0));
    expect(new Float64Array(bytes.buffer).every(Number.isFinite)).toBe(true);
  } else if (/json|text|svg/.test(type)) {
    // JSON writes a number that is not finite as null. A job's nulls are checked against `skipped` instead.
    expect(response.body).not.toMatch(
      url.includes("/result") ? /NaN|Infinity/ : /NaN|Infinity|[:,[]null\b|"status":500/,
    );
  }
}

const TABLES = [MATTER_TABLE, NOISE_TABLE, "f,LF,HF\r\n10,1e-22,2e-22\r\n4000,1e-23,3e-23\r\n"];
const SCRAPS = [
  "\n",
  "\r",
  ",",
  ";",
  '"',
  "#",
  " ",
  "\t",
  "-",
  "e",
  "e9",
  "e-300",
  "0",
  ".",
  "inf",
  "nan",
  "\0",
  "é",
  "9".repeat(400),
  "",
];

/** Mostly the route's own kind of table, so that many cases get past the reader. */
function filesFor(path) {
  const damagedTable = fc
    .tuple(
      fc.oneof(fc.constant(tableFor(path).toString()), fc.constantFrom(...TABLES)),
      fc.array(fc.tuple(fc.nat(), fc.nat(3), fc.constantFrom(...SCRAPS)), { maxLength: 4 }),
    )
    .map(([table, edits]) =>
      edits.reduce(
        (text, [at, cut, scrap]) => text.slice(0, at % text.length) + scrap + text.slice((at % text.length) + cut),
        table,
      ),
    );
  return fc.oneof(
    { weight: 8, arbitrary: damagedTable.map((text) => Buffer.from(text)) },
    fc.tuple(damagedTable, fc.nat(2000)).map(([text, length]) => gzipSync(text).subarray(0, length)),
    fc.uint8Array({ maxLength: 60 }).map((bytes) => Buffer.from(bytes)),
  );
}

function bodyFor(path, content) {
  if (content === undefined) return fc.constant(undefined);
  if (!content["application/json"]) return filesFor(path);
  return valueFor(content["application/json"].schema, SMALL_JOBS[path]).map((body) => JSON.stringify(body));
}

async function expectSoundGrid(id, curves) {
  expect((await get(`${GRIDS}/${id}?wait=50`)).json().status).toBe("completed");
  const url = `${GRIDS}/${id}/result`;
  const { panels, skipped } = (await get(url)).json();
  const nulls = panels
    .flatMap((panel) => [panel.mismatch, panel.residual, panel.amplitude_ratio].flat(2))
    .filter((value) => value === null);
  expect(nulls.length).toBe(3 * skipped.length * curves);
  for (const format of ["csv", "svg", "png"]) expectSound(await get(`${url}?format=${format}`), url);
}

async function expectSoundSurvey(id) {
  expect((await get(`${SURVEYS}/${id}?wait=50`)).json().status).toBe("completed");
  const url = `${SURVEYS}/${id}/result`;
  const { columns, messages } = (await get(url)).json();
  expect(new Set(Object.values(columns).map(({ length }) => length)).size).toBe(1);
  for (const [point, code] of columns.skipped.entries()) {
    if (code === null) expect(columns.network_snr[point]).toBeGreaterThanOrEqual(0);
    else expect([columns.network_snr[point], messages[code]]).toEqual([null, expect.any(String)]);
  }
  for (const format of ["csv", "hdf5", "svg"]) expectSound(await get(`${url}?format=${format}`), url);
}

/** A completed job of the kind that `path` belongs to, if it belongs to one. */
async function finishedJob(path) {
  const kind = Object.keys(SMALL_JOBS).find((prefix) => path.startsWith(`${prefix}/`));
  if (kind === undefined) return undefined;
  const { id } = await ok(kind, SMALL_JOBS[kind]);
  await get(`${kind}/${id}?wait=50`);
  return id;
}

/** Each format of each operation. A /file route shares its formats' code, so it picks them at random. */
const CASES = OPERATIONS.flatMap(([method, path, operation]) => {
  const formats = operation.parameters?.find(({ name }) => name === "format")?.schema.enum;
  return (formats && !path.endsWith("/file") ? formats : ["it comes"]).map((format) => [
    method,
    path,
    format,
    operation,
  ]);
});

test.each(CASES)(
  "%s %s, as %s, gives no 500 and no number that is not finite",
  SLOW,
  async (method, path, format, { parameters, requestBody }) => {
    let id = await finishedJob(path);
    const name = fc.oneof(
      fc.constant(undefined),
      fc.string({ minLength: 1 }).map((text) => `x${encodeURIComponent(text)}`),
    );
    let answered = 0;
    const property = fc.asyncProperty(
      name,
      queryFor(parameters, format),
      bodyFor(path, requestBody?.content),
      async (part, query, payload) => {
        const url = path.replace(/\{\w+\}/, part ?? id ?? "aLIGO") + query;
        const response = await app().inject({
          method,
          url,
          payload,
          headers: payload && { "content-type": "application/json" },
        });
        expectSound(response, url);
        if (response.statusCode < 300 || response.statusCode === 409) answered++;
        if (response.statusCode === 204) id = await finishedJob(path);
        if (response.statusCode !== 202) return;
        if (path === SURVEYS) await expectSoundSurvey(response.json().id);
        else await expectSoundGrid(response.json().id, JSON.parse(payload).noise_curves.length);
      },
    );
    const numRuns = Math.ceil(RUNS.numRuns / (["json", "it comes"].includes(format) ? 1 : 3));
    await fc.assert(property, { ...RUNS, numRuns });
    // A fuzz whose every case is refused at the door tests nothing behind it.
    expect(answered).toBeGreaterThan(numRuns / 40);
  },
);

// Generated clients send every published default, and /docs every example. Neither may change an answer.
import fc from "fast-check";
import { expect, test } from "vitest";
import { MODEL_NAMES } from "../../src/models/model.js";
import { useApp } from "../support/app.js";
import { square } from "../support/grids.js";
import { DOCUMENT, follow, OPERATIONS, tableFor } from "../support/document.js";
import { resolveGrid } from "../../src/grids/grid.js";
import { BUILT_IN_CURVES } from "../../src/noise/catalogue.js";
import { CEILINGS } from "../../src/common/limits.js";

const { app } = useApp({ POOL_THREADS: "1" });

/** The value with those of its schema's defaults that `chosen` picks, at every depth. */
function withDefaults(given, value, chosen) {
  const { properties, items } = follow(given);
  if (items) return value.map((item) => withDefaults(items, item, chosen));
  if (properties === undefined) return value;
  const parts = Object.entries(properties).map(([name, part]) => [
    name,
    name in value ? withDefaults(part, value[name], chosen) : chosen() ? follow(part).default : undefined,
  ]);
  return Object.fromEntries(parts.filter(([, part]) => part !== undefined));
}

/** What /docs puts in the query: examples, and else defaults. */
const prefilled = (parameters) =>
  Object.fromEntries(
    parameters.flatMap(({ name, example, schema }) => {
      const value = example ?? schema.example ?? schema.default;
      return value === undefined ? [] : [[name, value]];
    }),
  );

const computing = OPERATIONS.filter(([method, path]) => method === "post" && !/grids|surveys/.test(path));

test.each(computing)("%s %s gives the same answer with its defaults spelled out", async (method, path, operation) => {
  const { parameters = [], requestBody } = operation;
  const schema = requestBody.content["application/json"]?.schema;
  const ask = async (payload, query) => {
    const { statusCode, rawPayload } = await app().inject({ method, url: path, query, payload });
    expect(statusCode, rawPayload.toString("utf8", 0, 300)).toBe(200);
    expect(rawPayload.includes('"error"')).toBe(false);
    return rawPayload.toString("latin1");
  };
  const [least, most] = [parameters.filter(({ required }) => required), parameters].map(prefilled);
  if (schema === undefined) return expect(await ask(tableFor(path), most)).toBe(await ask(tableFor(path), least));

  const { example, properties } = follow(schema);
  // A /file route shares its request with the plain one, which tries every model. A short window keeps the answers small.
  const models = path.endsWith("/file") ? [example.model] : MODEL_NAMES;
  const window = properties.sample_rate && !/snr|frequency/.test(path) ? { duration: 0.02 } : {};
  for (const body of properties.model ? models.map((model) => ({ ...example, ...window, model })) : [example]) {
    const plain = await ask(body, least);
    const [coins] = fc.sample(fc.infiniteStream(fc.boolean()), { seed: 11, numRuns: 1 });
    for (const chosen of [() => true, () => coins.next().value]) {
      expect((await ask(withDefaults(schema, body, chosen), most)) === plain).toBe(true);
    }
  }
});

test("a grid with its defaults spelled out is the same job", () => {
  const spelledOut = withDefaults(DOCUMENT.components.schemas.GridRequest, square(3), () => true);
  expect(Object.keys(spelledOut)).toContain("sample_rate");
  const [plain, full] = [square(3), spelledOut].map((body) =>
    JSON.stringify(resolveGrid(body, BUILT_IN_CURVES, CEILINGS)),
  );
  expect(full).toBe(plain);
});

test("/docs prefills no optional parameter with anything but its default", () => {
  const optional = OPERATIONS.flatMap(([, , { parameters = [] }]) => parameters.filter(({ required }) => !required));
  expect(optional.map(({ name }) => name)).toEqual(expect.arrayContaining(["layout", "idempotency-key"]));
  expect(optional.filter(({ example, schema }) => (example ?? schema.example) !== undefined)).toEqual([]);
});

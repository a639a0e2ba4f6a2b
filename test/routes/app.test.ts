import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { readConfig } from "../../src/service/config.js";
import { useApp } from "../support/app.js";

const { app, post } = useApp();
const committed = JSON.parse(readFileSync("openapi/openapi.json", "utf8"));

test("the committed OpenAPI document is the app's (npm run openapi rewrites it)", async () => {
  expect((await app().inject("/openapi.json")).json()).toEqual(committed);
});

test.each(["waveforms", "waveforms/frequency", "waveforms/batch", "passages", "modes", "hansen"])(
  "the documented example of /v1/%s works",
  async (route) => {
    const { $ref } = committed.paths[`/v1/${route}`].post.requestBody.content["application/json"].schema;
    const response = await post(`/v1/${route}`, committed.components.schemas[$ref.split("/").pop()].example);
    expect(response.statusCode, response.body.slice(0, 300)).toBe(200);
    expect(response.body).not.toContain('"error"');
  },
);

test("a batch works from a client that fills in the documented defaults", async () => {
  const { BatchItem, BatchRequest } = committed.components.schemas;
  const defaults = Object.fromEntries(
    Object.entries(BatchItem.properties).map(([name, field]) => [name, field.default]),
  );
  const requests = BatchRequest.example.requests.map((request) => ({ ...defaults, ...request }));
  const { body } = await post("/v1/waveforms/batch", { requests });
  expect([body.match(/"plus"/g)?.length, body.includes('"error"')]).toEqual([2, false]);
});

test("/docs loads nothing from another host", async () => {
  const { body } = await app().inject("/docs");
  const links = [...body.matchAll(/(?:src|href)="([^"]+)"/g)].map(
    (match) => new URL(match[1], "http://localhost/docs"),
  );
  expect(links.length).toBeGreaterThan(2);
  for (const link of links) {
    expect([link.host, (await app().inject(link.pathname)).statusCode]).toEqual(["localhost", 200]);
  }
});

test("a plain request id is kept, and any other replaced", async () => {
  const idFor = async (id) =>
    (await app().inject({ url: "/healthz", headers: { "x-request-id": id } })).headers["x-request-id"];
  expect(await idFor("run-7")).toBe("run-7");
  expect(await idFor("<b>")).toMatch(/^[\da-f-]{36}$/);
});

test.each([
  ["PORT", "80a"],
  ["PORT", "1.5"],
  ["LOG_LEVEL", "loud"],
  ["POOL_THREADS", "0"],
])("%s=%s is refused by name", (name, value) => {
  expect(() => readConfig({ [name]: value })).toThrow(name);
});

import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { readConfig } from "../../src/service/config.js";
import { expectProblem, useApp } from "../support/app.js";
import { DOCUMENT } from "../support/document.js";

// With a listed origin, CORS adds a route for OPTIONS at every path, which must change nothing below.
const { app, get, post } = useApp({ ALLOWED_ORIGINS: "https://lab.example" });

test("the committed OpenAPI document is the app's (npm run openapi rewrites it)", async () => {
  expect((await app().inject("/openapi.json")).json()).toEqual(DOCUMENT);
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

test("/docs has a fitting example for each error status, and no padlock where there are no keys", async () => {
  const { body } = await get("/docs/json");
  expect(body).not.toMatch(/"security/);
  const responses = Object.values(JSON.parse(body).paths)
    .flatMap(Object.values)
    .flatMap(({ responses }) => Object.entries(responses));
  const rows = readFileSync("docs/errors.md", "utf8");
  for (const [status, { content }] of responses.filter(([status]) => status >= 400)) {
    const { example } = content["application/problem+json"];
    expect(example.status).toBe(Number(status));
    expect(rows).toContain(`\`${example.code}\``);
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

test("the explorer's page and scripts are served, and its sources are not", async () => {
  const paths = ["/", "/explorer/main.js", "/explorer/style.css", "/explorer/main.ts", "/explorer/../index.js"];
  const answers = await Promise.all(paths.map((path) => app().inject(path)));
  expect(answers.map(({ statusCode }) => statusCode)).toEqual([200, 200, 200, 404, 404]);
  expect(answers[0].headers["content-security-policy"]).toContain("default-src 'self'");
});

test("a wrong method is told the right ones, and a wrong path is told so whatever its body", async () => {
  const wrong = await app().inject({ method: "PUT", url: "/v1/mismatch-grids/abc?wait=1", payload: "{" });
  expectProblem(wrong, 405, "method_not_allowed", undefined, "takes GET, HEAD, DELETE");
  expect((await get("/v1/waveforms")).headers.allow).toBe("POST");
  expect((await app().inject({ method: "PUT", url: "/v1/noise-curves/parse" })).headers.allow).toBe("POST");
  expectProblem(await get(`/v1/noise-curves/${"x".repeat(150)}`), 404, "not_found", "name");
  expectProblem(await post("/v1/waveform", "{", { "content-type": "application/json" }), 404, "not_found", undefined);
});

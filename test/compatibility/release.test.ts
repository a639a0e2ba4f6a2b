// What each release answered, published and exported. Its fixtures are never written anew: a later release adds its own.
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import * as client from "../../openapi/clients/typescript/index.js";
import * as library from "../../src/index.js";
import { readConfig } from "../../src/service/config.js";
import { useApp } from "../support/app.js";
import { exchange } from "./exchange.js";

const { app, get } = useApp();

/** Their wording or their moment may change, and their type may not. */
const FREE_TEXT = ["message", "detail", "reason", "created_at", "expires_at"];
/** In a grid each value has a scale of its own. In a series all are held to the scale of the largest. */
const scaleOf = (values, { floor }) => (floor ? 0 : Math.max(0, ...values.filter(Number.isFinite).map(Math.abs)));

/** Where `now` lacks or contradicts something of `then`. It may have more fields, and more warnings. */
function losses(then, now, bounds, path = "", scale = 0) {
  const key = path.split(".").at(-1);
  const differs = [`${path}: ${JSON.stringify(then)?.slice(0, 60)} is now ${JSON.stringify(now)?.slice(0, 60)}`];
  if (typeof then !== typeof now) return differs;
  if (FREE_TEXT.includes(key)) return [];
  if (key === "x-warnings") return losses(then.split(",").filter(Boolean), now.split(","), bounds, `${path}.warnings`);
  if (typeof then === "number") {
    const { tolerance = 1e-8, floor = 0 } = bounds;
    return Math.abs(now - then) <= floor + tolerance * Math.max(scale, Math.abs(then)) ? [] : differs;
  }
  if (typeof then !== "object" || then === null || now === null) return then === now ? [] : differs;
  if (key === "warnings") {
    const codes = now.map((warning) => warning.code ?? warning);
    return then.every((warning) => codes.includes(warning.code ?? warning)) ? [] : differs;
  }
  if (Array.isArray(then) && then.length !== now.length) return differs;
  const inner = Array.isArray(then) ? scaleOf(then, bounds) : 0;
  return Object.keys(then).flatMap((name) => losses(then[name], now[name], bounds, `${path}.${name}`, inner));
}

const PROSE = ["description", "summary", "example", "examples", "version"];

/** A request may come to require fewer fields. An answer promises the same ones as before. */
function keepsRequired(then, now = [], path) {
  const isRequest = /(Request|BatchItem) required$| requestBody /.test(path);
  return now.every((name) => then.includes(name)) && (isRequest || now.length === then.length);
}

/** Where a part of the document is gone, or takes less than it did. */
function narrowings(then, now, path = "") {
  const key = path.split(" ").at(-1);
  if (PROSE.includes(key)) return [];
  const lost = (kept) => (kept ? [] : [path]);
  if (key === "required" && Array.isArray(then)) return lost(keepsRequired(then, now, path));
  if (now === undefined) return [path];
  if (key === "enum") return lost(then.every((value) => now.includes(value)));
  if (typeof then === "number" && key.startsWith("max")) return lost(now >= then);
  if (typeof then === "number" && key.startsWith("min")) return lost(now <= then);
  if (typeof then !== "object") return lost(then === now);
  const byName = (parts) =>
    Array.isArray(parts) && parts[0]?.name ? Object.fromEntries(parts.map((part) => [part.name, part])) : parts;
  const [before, after] = [byName(then), byName(now)];
  if (after.required && !before.required) return [`${path} required`];
  return Object.keys(before).flatMap((name) => narrowings(before[name], after[name], `${path} ${name}`));
}

describe.each(["0.1", "0.2"])("release %s", (version) => {
  const released = (name) => JSON.parse(readFileSync(`test/fixtures/release-${version}/${name}.json`, "utf8"));
  const ANSWERS = released("answers").map((recorded) => [recorded.request.url, recorded]);

  test.each(ANSWERS)("%s (%#) is answered as it was", async (_, { request, answer, ...bounds }) => {
    expect(losses(answer, await exchange(app(), request), bounds).slice(0, 5)).toEqual([]);
  });

  test("every released operation has a recorded answer", () => {
    for (const [path, methods] of Object.entries(released("openapi").paths)) {
      const pattern = new RegExp(`^${path.replace(/\{\w+\}/, "[^/]+")}(\\?|$)`);
      const recorded = ANSWERS.filter(([url]) => pattern.test(url));
      const used = recorded.map(([, { request }]) => request.method?.toLowerCase() ?? (request.body ? "post" : "get"));
      expect(used, path).toEqual(expect.arrayContaining(Object.keys(methods)));
    }
  });

  test("nothing has gone from the OpenAPI document", async () => {
    expect(narrowings(released("openapi"), (await get("/openapi.json")).json())).toEqual([]);
  });

  test("nothing has gone from the exports, commands and settings, and the library answers as it did", () => {
    const then = released("exports");
    const { exports, bin } = JSON.parse(readFileSync("package.json", "utf8"));
    const now = { entry_points: exports, commands: bin, library, client, settings: readConfig({}) };
    for (const [kind, names] of Object.entries(now))
      expect(Object.keys(names)).toEqual(expect.arrayContaining(then[kind]));
    const declared = readFileSync("dist/src/index.d.ts", "utf8").match(/(?<=export type )(\{[^}]+\}|\w+)/g);
    expect(declared.join(" ").split(/\W+/)).toEqual(expect.arrayContaining(then.types));
    for (const { name, request, result } of then.calls) {
      const text = JSON.stringify(library[name](request), (_, value) =>
        ArrayBuffer.isView(value) ? [...value] : value,
      );
      expect(losses(result, JSON.parse(text), {}, name)).toEqual([]);
    }
  });
});

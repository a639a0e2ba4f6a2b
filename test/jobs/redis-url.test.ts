import { expect, test } from "vitest";
import { readConfig } from "../../src/service/config.js";

test.each([
  "redis://127.0.0.1/prod",
  "redis://127.0.0.1/1/",
  "redis://127.0.0.1/-1",
  "redis://127.0.0.1?db=prod",
  "redis://:se/cret@127.0.0.1",
  "redis://user:12/cret@127.0.0.1",
  "redis://user:12?cret@127.0.0.1",
  "redis://user:12#cret@127.0.0.1",
  "redis://:se%cret@127.0.0.1",
  "redis://127.0.0.1:99999",
  "http://127.0.0.1",
])("%s is refused by the setting's name, without its value", (REDIS_URL) => {
  expect(() => readConfig({ REDIS_URL })).toThrow(/^The setting REDIS_URL (?!.*(cret|prod))/);
});

test.each([
  "redis://localhost",
  "redis://localhost/",
  "rediss://user:a%2Fb@[::1]:6380/15",
  "redis://:p@ss@localhost?family=6&db=2",
])("%s is taken", (REDIS_URL) => expect(readConfig({ REDIS_URL }).REDIS_URL).toBe(REDIS_URL));

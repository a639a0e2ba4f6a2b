import { afterAll, beforeAll, expect, onTestFinished, vi } from "vitest";
import { buildApp } from "../../routes/app.js";
import { readConfig } from "../../src/service/config.js";
import { scratchFolder } from "./processes.js";

export { PAPER_EXAMPLE as PAPER } from "../../openapi/schemas/source.js";

/** The production app for the tests of one file, without a port. `settings` may be a function, called at the start. */
export function useApp(settings = {}) {
  let app;
  const folder = scratchFolder();
  beforeAll(async () => {
    const given = typeof settings === "function" ? await settings() : settings;
    const { isPrivate, ...environment } = given;
    app = await buildApp({ ...readConfig({ LOG_LEVEL: "silent", DATA_DIR: folder(), ...environment }), isPrivate });
  });
  afterAll(() => app.close());
  const post = (url, payload, headers = {}) => app.inject({ method: "POST", url, payload, headers });
  return {
    app: () => app,
    post,
    get: (url, headers = {}) => app.inject({ url, headers }),
    /** The JSON of an answer that must succeed. */
    async ok(url, payload) {
      const response = await post(url, payload);
      if (response.statusCode >= 300) throw new Error(response.body);
      return response.json();
    },
  };
}

export function expectProblem(response, status, code, field, detail = "") {
  expect(response.json()).toMatchObject({ status, code, detail: expect.stringContaining(detail) });
  expect([response.statusCode, response.json().field]).toEqual([status, field]);
  expect(response.headers["content-type"]).toContain("application/problem+json");
}

/**
 * For the rest of the test, each reading of `performance.now()` takes `ms`. With 0, no work is moved to a thread only
 * because the machine is slow.
 */
export function tickClock(ms) {
  let now = performance.now();
  const clock = vi.spyOn(performance, "now").mockImplementation(() => (now += ms));
  onTestFinished(() => clock.mockRestore());
}

export const off = (value, expected) => Math.abs(value / expected - 1);

import { afterAll, beforeAll } from "vitest";
import { buildApp } from "../../src/service/app.js";
import { readConfig } from "../../src/service/config.js";

export const PAPER = { star: { preset: "SLy4" }, companion: { mass: 10 }, eccentricity: 0.9, semi_latus_rectum: 10 };

/** The production app for the tests of one file, without a port. */
export function useApp(settings = {}) {
  let app;
  beforeAll(async () => {
    app = await buildApp(readConfig({ LOG_LEVEL: "silent", ...settings }));
  }, 60_000);
  afterAll(() => app.close());
  const post = (url, payload, headers = {}) => app.inject({ method: "POST", url, payload, headers });
  return {
    app: () => app,
    post,
    /** The JSON of an answer that must succeed. */
    async ok(url, payload) {
      const response = await post(url, payload);
      if (response.statusCode !== 200) throw new Error(response.body);
      return response.json();
    },
  };
}

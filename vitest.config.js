import { defineConfig } from "vitest/config";

// `npm test` needs only Node. The tests in test/live also need Python and Chromium, and `npm run test:live` runs them.
const timeouts = { testTimeout: 60_000, hookTimeout: 60_000 };

export default defineConfig({
  test: {
    projects: [
      { test: { name: "node", include: ["test/**/*.test.ts"], exclude: ["test/live/**"], ...timeouts } },
      { test: { name: "live", include: ["test/live/*.test.ts"], ...timeouts } },
    ],
  },
});

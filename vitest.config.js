import { defineConfig } from "vitest/config";

// `npm test` is quick and needs only Node. docs/development.md says what the other two projects need.
const timeouts = { testTimeout: 60_000, hookTimeout: 60_000 };
const slow = ["processes", "live"];

export default defineConfig({
  test: {
    projects: [
      { test: { name: "node", include: ["test/**/*.test.ts"], exclude: [`test/{${slow}}/**`], ...timeouts } },
      ...slow.map((name) => ({ test: { name, include: [`test/${name}/**/*.test.ts`], ...timeouts } })),
    ],
  },
});

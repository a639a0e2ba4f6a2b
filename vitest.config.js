import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

const project = (name, include, options) => ({
  test: { name, include, testTimeout: 60_000, hookTimeout: 60_000, ...options },
});
const inFolder = (folder) => `test/${folder}/**/*.test.ts`;

/** They count a cache's lookups or replace a module, so each file needs the modules to itself. */
const ISOLATED = [inFolder("routes"), "test/grids/cost.test.ts"];
const SLOW = ["processes", "live"];
const quick = { maxWorkers: availableParallelism() };

// `npm test` runs the two quick projects, which need only Node. docs/development.md says what the slow ones need.
export default defineConfig({
  test: {
    projects: [
      project("quick-shared", ["test/**/*.test.ts"], {
        ...quick,
        exclude: [...ISOLATED, ...SLOW.map(inFolder)],
        isolate: false,
        restoreMocks: true,
      }),
      project("quick-isolated", ISOLATED, quick),
      // One file at a time, since their tests have deadlines.
      ...SLOW.map((name) => project(name, [inFolder(name)], { maxWorkers: 1, sequence: { groupOrder: 1 } })),
    ],
  },
});

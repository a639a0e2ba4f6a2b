import { existsSync } from "node:fs";
import { availableParallelism } from "node:os";
import { dirname, join, relative, resolve } from "node:path";
import { defineConfig } from "vitest/config";

const ROOT = import.meta.dirname;

/** A test that imports a source file gets its compiled form, which is also what threads and child processes run. */
const compiledSources = {
  name: "compiled-sources",
  enforce: "pre",
  resolveId(specifier, importer) {
    if (!importer || !specifier.startsWith(".")) return undefined;
    const compiled = join(ROOT, "dist", relative(ROOT, resolve(dirname(importer), specifier)));
    return existsSync(compiled) ? compiled : undefined;
  },
};
/** Node loads these modules itself, which is faster than through Vitest, but `vi.mock` cannot replace them. */
const loadedByNode = { server: { deps: { external: [/\/dist\//] } } };

const project = (name, include, options) => ({
  plugins: [compiledSources],
  test: { name, include, testTimeout: 60_000, hookTimeout: 60_000, ...options },
});
const inFolder = (folder) => `test/${folder}/**/*.test.ts`;

/** These files replace a module with `vi.mock`, so each needs the modules to itself. */
const ISOLATED = ["test/grids/cost.test.ts"];
const SLOW = ["processes", "live"];
const quick = { maxWorkers: availableParallelism() };

// `npm test` runs the two quick projects, which need only Node. docs/development.md says what the slow ones need.
export default defineConfig({
  test: {
    globalSetup: "test/support/build.js",
    // A second run in watch mode would skip the build.
    watch: false,
    projects: [
      project("quick-shared", ["test/**/*.test.ts"], {
        ...quick,
        ...loadedByNode,
        exclude: [...ISOLATED, ...SLOW.map(inFolder)],
        isolate: false,
        restoreMocks: true,
      }),
      project("quick-isolated", ISOLATED, quick),
      // One file at a time, since their tests have deadlines.
      ...SLOW.map((name) =>
        project(name, [inFolder(name)], { ...loadedByNode, maxWorkers: 1, sequence: { groupOrder: 1 } }),
      ),
    ],
  },
});

import { ESLint } from "eslint";
import { expect, test } from "vitest";

const eslint = new ESLint({ ruleFilter: ({ ruleId }) => ruleId === "project/layers" });
const faults = async (filePath, code) => (await eslint.lintText(code, { filePath }))[0].messages.length;

test.each([
  ["src/service/x.ts", 'import { a } from "../../routes/app.js";', 1],
  ["src/service/x.ts", 'import "../../jobs/queue.js";', 1],
  ["src/index.ts", 'export { a } from "../routes/app.js";', 1],
  ["src/star/x.ts", 'import { Star } from "../../openapi/schemas/source.js";', 1],
  ["src/orbit/x.ts", 'export * from "../mode/mode.js";', 1],
  ["src/models/inner/x.ts", 'await import("../../plots/png.js");', 1],
  ["src/numerics/x.ts", 'import { a } from "../hansen/hansen.js";', 1],
  ["routes/answers/x.ts", 'import { a } from "../plugins/errors.js";', 1],
  ["src/formats/x.ts", 'import Fastify from "fastify";', 1],
  ["src/explorer/x.ts", 'import { a } from "../common/units.js";', 1],
  ["src/cli/x.ts", 'import { a } from "../../bench/measure.js";', 1],
  ["src/unlisted/x.ts", "export {};", 1],
  ["src/loose.ts", "export {};", 1],
  ["src/star/x.ts", 'import type { Star } from "../../openapi/schemas/source.js";', 1],
  ["src/star/x.ts", 'type Star = import("../../openapi/schemas/source.js").Star;', 1],
  ["src/models/model.ts", 'import type { MODELS } from "./table.js";', 1],
  ["src/models/x.ts", 'import type { MODELS } from "./table.js";', 0],
  ["src/explorer/x.ts", 'import type { paths } from "../../openapi/clients/typescript/schema.js";', 0],
  ["src/models/inner/x.ts", 'import { a } from "../../orbit/arc.js"; import { b } from "../binary.js";', 0],
])("in %s, %s has %i faults", async (file, code, count) => {
  expect(await faults(file, code)).toBe(count);
});

import { posix, relative, sep } from "node:path";
import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import tseslint from "typescript-eslint";

/** From the top down. A layer imports values only from itself and those below it. Types may come from anywhere. */
const LAYERS = [
  "src/cli",
  "src/kernels",
  "routes",
  "routes/plugins",
  "routes/answers",
  "jobs",
  "src/index",
  "src/tasks",
  "src/service",
  "openapi",
  "src/formats",
  "src/plots",
  "src/surveys",
  "src/grids",
  "src/analysis",
  "src/detector",
  "src/waveform",
  "src/models",
  "src/mode",
  "src/orbit",
  "src/hansen",
  "src/star",
  "src/noise",
  "src/numerics",
  "src/chunks",
  "src/common",
];
/** They know the service only over HTTP, and nothing in the layers imports them. */
const APART = ["src/explorer", "openapi/clients"];
/** They may import anything. */
const TOOLS = ["test", "bench", "docs", "eslint.config", "vitest.config"];
/** From this layer down, nothing knows of HTTP or the queue. */
const FIRST_WITHOUT_TRANSPORT = "src/formats";
const TRANSPORT = /^(fastify|@fastify\/|bullmq|ioredis|node:(https?|net)$)/;

const FOLDERS = [...LAYERS, ...APART, ...TOOLS].toSorted((a, b) => b.length - a.length);
const folderOf = (path) => FOLDERS.find((folder) => `${path.replace(/\.[jt]s$/, "")}/`.startsWith(`${folder}/`));

function importFault(file, specifier) {
  const from = folderOf(file);
  if (!specifier.startsWith(".")) {
    const isLow = LAYERS.indexOf(from) >= LAYERS.indexOf(FIRST_WITHOUT_TRANSPORT);
    return isLow && TRANSPORT.test(specifier) && `${from} may not know of ${specifier}.`;
  }
  const to = folderOf(posix.join(posix.dirname(file), specifier));
  const isBelow = LAYERS.includes(from) && LAYERS.indexOf(to) > LAYERS.indexOf(from);
  return to !== from && !isBelow && `${from} may not import from ${to ?? specifier}, which is not a layer below it.`;
}

const layers = {
  create(context) {
    const file = relative(import.meta.dirname, context.filename).replaceAll(sep, "/");
    if (TOOLS.includes(folderOf(file))) return {};
    if (folderOf(file) === undefined) {
      return { Program: (node) => context.report({ node, message: "This folder is not among the LAYERS." }) };
    }
    return {
      "ImportDeclaration, ImportExpression, ExportAllDeclaration, ExportNamedDeclaration"(node) {
        if (typeof node.source?.value !== "string" || (node.importKind ?? node.exportKind) === "type") return;
        const message = importFault(file, node.source.value);
        if (message) context.report({ node, message });
      },
    };
  },
};

export default defineConfig(
  { ignores: ["dist", "data", ".venv", "openapi/clients/typescript/schema.ts"] },
  js.configs.recommended,
  tseslint.configs.strict,
  { files: ["**/*.js"], languageOptions: { globals: { URL: "readonly", process: "readonly" } } },
  {
    files: ["{src,routes,jobs,openapi,bench,docs}/**/*.ts"],
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  { plugins: { project: { rules: { layers } } }, rules: { "project/layers": "error" } },
);

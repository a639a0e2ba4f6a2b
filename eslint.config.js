import { existsSync, readFileSync } from "node:fs";
import { join, posix, relative, sep } from "node:path";
import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import ts from "typescript";
import tseslint from "typescript-eslint";

/** From the top down. A layer imports only from itself and those below it, and that holds for types too. */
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
  "src/chunks",
  "src/numerics",
  "src/common",
];
/** They know the service only over HTTP, and nothing in the layers imports them. The first may use the second. */
const APART = ["src/explorer", "openapi/clients"];
/** They may import anything. */
const TOOLS = ["test", "bench", "docs", "eslint.config", "vitest.config"];
/** From this layer down, nothing knows of HTTP or the queue. */
const FIRST_WITHOUT_TRANSPORT = "src/formats";
const TRANSPORT = /^(fastify|@fastify\/|bullmq|ioredis|node:(https?|net)$)/;

const FOLDERS = [...LAYERS, ...APART, ...TOOLS].toSorted((a, b) => b.length - a.length);
const folderOf = (path) => FOLDERS.find((folder) => `${path.replace(/\.[jt]s$/, "")}/`.startsWith(`${folder}/`));

const isRelative = (specifier) => specifier.startsWith(".");
const resolveImport = (file, specifier) => posix.join(posix.dirname(file), specifier).replace(/(\.js)?$/, ".ts");

function layerFault(file, specifier) {
  const from = folderOf(file);
  if (!isRelative(specifier)) {
    const isLow = LAYERS.indexOf(from) >= LAYERS.indexOf(FIRST_WITHOUT_TRANSPORT);
    return isLow && TRANSPORT.test(specifier) && `${from} may not know of ${specifier}.`;
  }
  const to = folderOf(resolveImport(file, specifier));
  const order = APART.includes(from) ? APART : LAYERS;
  const isAllowed = order.indexOf(to) >= order.indexOf(from);
  return !isAllowed && `${from} may not import from ${to ?? specifier}, which is not a layer below it.`;
}

function importsOf(file) {
  const path = join(import.meta.dirname, file);
  if (!existsSync(path)) return [];
  const specifiers = ts.preProcessFile(readFileSync(path, "utf8")).importedFiles.map(({ fileName }) => fileName);
  return specifiers.filter(isRelative).map((specifier) => resolveImport(file, specifier));
}

/** The layers forbid a ring that crosses folders, so this looks for one only within the file's own layer. */
function ringFault(file, specifier) {
  const chains = new Map(isRelative(specifier) ? [[resolveImport(file, specifier), [file]]] : []);
  for (const [reached, chain] of chains) {
    if (reached === file) return `These files import each other in a ring: ${chain.join(", ")}.`;
    if (folderOf(reached) !== folderOf(file)) continue;
    for (const next of importsOf(reached)) if (!chains.has(next)) chains.set(next, [...chain, reached]);
  }
  return false;
}

const layers = {
  create(context) {
    const file = relative(import.meta.dirname, context.filename).replaceAll(sep, "/");
    if (TOOLS.includes(folderOf(file))) return {};
    if (folderOf(file) === undefined) {
      return { Program: (node) => context.report({ node, message: "This folder is not among the LAYERS." }) };
    }
    return {
      "ImportDeclaration, ImportExpression, TSImportType, ExportAllDeclaration, ExportNamedDeclaration"(node) {
        const specifier = node.source?.value;
        if (typeof specifier !== "string") return;
        const message = layerFault(file, specifier) || ringFault(file, specifier);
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

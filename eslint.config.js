import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import tseslint from "typescript-eslint";

const PHYSICS = ["hansen", "orbit", "star", "mode", "waveform", "analysis", "detector"];
const TRANSPORT = [
  "**/routes/**",
  "**/jobs/**",
  "**/service/**",
  "**/plots/**",
  "**/formats/**",
  "**/openapi/**",
  "fastify",
  "node:*",
];

const forbidImports = (files, group) => ({
  files,
  rules: {
    "no-restricted-imports": [
      "error",
      {
        patterns: [
          { group, allowTypeImports: true, message: "Imports run one way: routes → jobs → physics → numerics." },
        ],
      },
    ],
  },
});

export default defineConfig(
  { ignores: ["dist", "data", "openapi/clients/typescript/schema.ts"] },
  js.configs.recommended,
  tseslint.configs.strict,
  { files: ["**/*.js"], languageOptions: { globals: { URL: "readonly", process: "readonly" } } },
  {
    files: ["{src,routes,jobs,openapi,bench,docs}/**/*.ts"],
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  forbidImports([`src/{${PHYSICS}}/**`], TRANSPORT),
  forbidImports(["jobs/**"], ["**/routes/**", "fastify"]),
  forbidImports(["src/numerics/**"], [...TRANSPORT, ...PHYSICS.map((folder) => `**/${folder}/**`)]),
);

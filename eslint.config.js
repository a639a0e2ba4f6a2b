import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import tseslint from "typescript-eslint";

const PHYSICS = ["hansen", "orbit", "star", "mode", "waveform"];
const TRANSPORT = ["**/routes/**", "**/service/**", "**/formats/**", "**/openapi/**", "fastify", "node:*"];

const forbidImports = (files, group) => ({
  files,
  rules: {
    "no-restricted-imports": [
      "error",
      {
        patterns: [{ group, allowTypeImports: true, message: "Imports run one way: routes → physics → numerics." }],
      },
    ],
  },
});

export default defineConfig(
  { ignores: ["dist"] },
  js.configs.recommended,
  tseslint.configs.strict,
  { files: ["**/*.js"], languageOptions: { globals: { URL: "readonly", process: "readonly" } } },
  {
    files: ["{src,routes,openapi,bench}/**/*.ts"],
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  forbidImports([`src/{${PHYSICS}}/**`], TRANSPORT),
  forbidImports(["src/numerics/**"], [...TRANSPORT, ...PHYSICS.map((folder) => `**/${folder}/**`)]),
);

import { readFileSync } from "node:fs";
import { polytrope } from "../../src/star/polytropes.js";

export const DOCUMENT = JSON.parse(readFileSync("openapi/openapi.json", "utf8"));

/** Each is [method, path, operation]. */
export const OPERATIONS = Object.entries(DOCUMENT.paths).flatMap(([path, methods]) =>
  Object.entries(methods).map(([method, operation]) => [method, path, operation]),
);

export const follow = (schema) => (schema.$ref ? DOCUMENT.components.schemas[schema.$ref.split("/").pop()] : schema);

export const MATTER_TABLE = Array.from({ length: 60 }, (_, j) => -58 + j * 0.65)
  .map((x) => `${Math.exp(x)} ${polytrope("SLy").energyDensity(x)}`)
  .join("\n");
export const NOISE_TABLE = "# f asd\n10 1e-22\n100.5 4e-24\n4000 2.5e-23\n";

/** A good file for a route that reads one. */
export const tableFor = (path) => Buffer.from(path.includes("stars") ? MATTER_TABLE : NOISE_TABLE);

import swagger from "@fastify/swagger";
import swaggerUi from "@fastify/swagger-ui";
import type { FastifyInstance } from "fastify";
import { VERSION } from "../src/common/version.js";
import type { Problem } from "./schemas/common.js";

// src/service/node-http.ts says why this is no `import`.
const { STATUS_CODES } = process.getBuiltinModule("node:http");

const TAGS = [
  { name: "waveforms", description: "Strain in the time and frequency domains." },
  { name: "model", description: "The parts from which a waveform is made." },
  { name: "analysis", description: "Matches and noise curves." },
  { name: "grids", description: "Mismatch grids, which run as jobs." },
  { name: "surveys", description: "The signal-to-noise ratios of many sources, as one job." },
  { name: "stars", description: "Neutron stars and equations of state." },
  { name: "detectors", description: "Strain and signal-to-noise ratio in real detectors." },
  { name: "service", description: "The state of the service." },
];

/** Moves each schema that has a title into `components`, so that a generated client has one class for it. */
function nameSchemas(node: unknown, components: Record<string, unknown>): unknown {
  if (Array.isArray(node)) return node.map((item) => nameSchemas(item, components));
  if (typeof node !== "object" || node === null) return node;
  const copy = Object.fromEntries(Object.entries(node).map(([key, value]) => [key, nameSchemas(value, components)]));
  if (copy.type !== "object" || typeof copy.title !== "string") return copy;
  components[copy.title] ??= copy;
  return { $ref: `#/components/schemas/${copy.title}` };
}

const ERROR_EXAMPLES: Record<string, Pick<Problem, "code" | "field" | "detail">> = {
  400: { code: "missing_field", field: "eccentricity", detail: "eccentricity is required." },
  401: { code: "unauthorized", field: "Authorization", detail: "Send one of the service's API keys." },
  403: { code: "foreign_origin", field: "Origin", detail: "Add the page's origin to ALLOWED_ORIGINS." },
  404: { code: "not_found", field: "id", detail: "There is no such job, or it has expired." },
  409: { code: "not_completed", field: "id", detail: "The job is still running." },
  413: { code: "body_too_large", field: "body", detail: "A body holds at most 16777216 bytes. Split the request." },
  415: { code: "unsupported_media_type", field: "Content-Type", detail: "Send JSON, as application/json." },
  422: { code: "unstable_orbit", field: "semi_latus_rectum", detail: "A semi_latus_rectum of 7.8 or more would work." },
  429: { code: "rate_limited", detail: "The limit is 600 requests a minute. Wait for Retry-After." },
  503: { code: "pool_full", detail: "Every thread is busy. Send the request again in a second." },
};

interface Operation {
  readonly parameters?: Parameter[];
  readonly responses: Record<string, { content?: Record<string, { example?: object }> }>;
}

interface Parameter {
  readonly required?: boolean;
  description?: string;
  example?: unknown;
  readonly schema: { example?: unknown };
}

/**
 * /docs fills in every example of a parameter and sends it, which would set options that the user never chose.
 * So an optional parameter has its example in its description.
 */
function describeExamples({ parameters = [] }: Operation): void {
  for (const parameter of parameters) {
    const example = parameter.example ?? parameter.schema.example;
    if (parameter.required || example === undefined) continue;
    if (!("enum" in parameter.schema)) parameter.description += ` For example, \`${example}\`.`;
    delete parameter.example;
    delete parameter.schema.example;
  }
}

/** Gives each error status its own example. With only the schema's, /docs would show one error under them all. */
function addErrorExamples(operation: Operation): void {
  for (const [status, { content }] of Object.entries(operation.responses)) {
    const problem = content?.["application/problem+json"];
    if (problem === undefined) continue;
    problem.example = {
      type: "about:blank",
      title: STATUS_CODES[status],
      status: Number(status),
      ...ERROR_EXAMPLES[status],
    };
  }
}

/** The document less its mention of keys, so that /docs draws no padlocks. */
const withoutKeys = (document: object): Record<string, unknown> =>
  JSON.parse(
    JSON.stringify(document, (key, value) => (["security", "securitySchemes"].includes(key) ? undefined : value)),
  );

/** Serves /openapi.json, which is the same for every service, and /docs. Call it before any route is added. */
export async function registerDocument(app: FastifyInstance, hasKeys: boolean): Promise<void> {
  await app.register(swagger, {
    openapi: {
      // A common Python generator makes no request models from 3.1.
      openapi: "3.0.3",
      info: {
        title: "fmode-flyby",
        version: VERSION,
        description:
          "Gravitational waves from the f-mode of a neutron star on an eccentric orbit. Units: solar masses, seconds, hertz, megaparsecs and radians.",
        license: { name: "MIT", url: "https://opensource.org/license/mit" },
      },
      servers: [{ url: "/" }],
      components: {
        securitySchemes: {
          apiKey: { type: "http", scheme: "bearer", description: "Needed if the service has API_KEYS." },
        },
      },
      security: [{ apiKey: [] }, {}],
      tags: TAGS,
    },
    transformObject(document) {
      const { openapiObject } = document as Extract<typeof document, { openapiObject: unknown }>;
      const schemas = {};
      const paths = nameSchemas(openapiObject.paths, schemas) as Record<string, Record<string, Operation>>;
      for (const operation of Object.values(paths).flatMap((methods) => Object.values(methods))) {
        describeExamples(operation);
        addErrorExamples(operation);
      }
      return { ...openapiObject, paths, components: { ...openapiObject.components, schemas } } as typeof openapiObject;
    },
  });
  await app.register(swaggerUi, {
    routePrefix: "/docs",
    uiConfig: { tryItOutEnabled: true },
    transformSpecification: hasKeys ? undefined : withoutKeys,
    theme: { title: "fmode-flyby" },
  });
  app.get("/openapi.json", { schema: { hide: true } }, async () => app.swagger());
}

import swagger from "@fastify/swagger";
import swaggerUi from "@fastify/swagger-ui";
import type { FastifyInstance } from "fastify";
import { VERSION } from "../src/common/version.js";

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
function describeExamples(paths: Record<string, Record<string, { parameters?: Parameter[] }>>): void {
  const operations = Object.values(paths).flatMap((methods) => Object.values(methods));
  for (const parameter of operations.flatMap(({ parameters = [] }) => parameters)) {
    const example = parameter.example ?? parameter.schema.example;
    if (parameter.required || example === undefined) continue;
    if (!("enum" in parameter.schema)) parameter.description += ` For example, \`${example}\`.`;
    delete parameter.example;
    delete parameter.schema.example;
  }
}

/** Serves /openapi.json and /docs. Call it before any route is added. */
export async function registerDocument(app: FastifyInstance): Promise<void> {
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
      const paths = nameSchemas(openapiObject.paths, schemas);
      describeExamples(paths as Parameters<typeof describeExamples>[0]);
      return { ...openapiObject, paths, components: { ...openapiObject.components, schemas } } as typeof openapiObject;
    },
  });
  await app.register(swaggerUi, {
    routePrefix: "/docs",
    uiConfig: { tryItOutEnabled: true },
    theme: { title: "fmode-flyby" },
  });
  app.get("/openapi.json", { schema: { hide: true } }, async () => app.swagger());
}

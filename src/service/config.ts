import { availableParallelism } from "node:os";
import { Type, type Static } from "typebox";
import { Value } from "typebox/value";

const Settings = Type.Object({
  PORT: Type.Integer({ minimum: 0, maximum: 65535, default: 3000, description: "a port from 0 to 65535" }),
  HOST: Type.String({ pattern: "^[\\w.:%-]+$", default: "127.0.0.1", description: "a host name or an IP address" }),
  LOG_LEVEL: Type.Enum(["fatal", "error", "warn", "info", "debug", "trace", "silent"], {
    default: "info",
    description: "one of fatal, error, warn, info, debug, trace and silent",
  }),
  CACHE_BYTES: Type.Integer({ minimum: 1, default: 128 * 2 ** 20, description: "a positive number of bytes" }),
  POOL_THREADS: Type.Integer({
    minimum: 1,
    maximum: 1024,
    default: availableParallelism(),
    description: "a number of threads from 1 to 1024",
  }),
  POOL_QUEUE: Type.Integer({ minimum: 0, default: 64, description: "a number of waiting requests, 0 or more" }),
});
export type Config = Static<typeof Settings>;

/** Throws an error that names the first bad setting. An empty variable counts as unset. */
export function readConfig(environment: Record<string, string | undefined>): Config {
  const config: Record<string, unknown> = {};
  for (const [name, schema] of Object.entries(Settings.properties)) {
    const {
      default: fallback,
      description,
      type,
    } = schema as { default?: unknown; description?: string; type?: string };
    const text = environment[name]?.trim();
    config[name] = text ? (type === "integer" ? Number(text) : text) : fallback;
    if (text && !Value.Check(schema, config[name])) throw new Error(`The setting ${name} must be ${description}.`);
  }
  return config as Config;
}

import createFetchClient, { type Client } from "openapi-fetch";
import type { components, paths } from "./schema.js";

/** The named schemas, as in `Schemas["WaveformRequest"]`. */
export type Schemas = components["schemas"];

/** `data` is typed as the JSON answer. For another format, pass `parseAs`. */
type Json = `application/${string}json`;

/** Every route of the service, typed from its OpenAPI document. */
export function createClient(baseUrl = "http://127.0.0.1:3000", apiKey?: string): Client<paths, Json> {
  return createFetchClient<paths, Json>({ baseUrl, headers: apiKey ? { authorization: `Bearer ${apiKey}` } : {} });
}

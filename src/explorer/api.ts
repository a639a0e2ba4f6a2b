import type { Problem } from "../../openapi/schemas/common.js";
import { control } from "./page.js";

export class Refusal extends Error {
  constructor(readonly problem: Problem) {
    super(problem.detail);
  }
}

export const apiKey = (): string => control("Authorization").value.trim();

/** Calls the public API. Paths are relative, so that the page works behind a proxy's prefix. */
export async function call(path: string, body?: object, init: RequestInit = {}): Promise<Response> {
  const headers = new Headers(body && { "content-type": "application/json" });
  if (apiKey()) headers.set("authorization", `Bearer ${apiKey()}`);
  const response = await fetch(path, {
    method: body ? "POST" : "GET",
    body: body && JSON.stringify(body),
    headers,
    ...init,
  });
  if (response.ok) return response;
  throw new Refusal((await response.json()) as Problem);
}

export const json = async <Answer>(...request: Parameters<typeof call>): Promise<Answer> =>
  (await call(...request)).json() as Promise<Answer>;

export async function download(name: string, format: string, response: Response): Promise<void> {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(await response.blob());
  link.download = `${name}.${format === "hdf5" ? "hdf" : format}`;
  link.click();
  URL.revokeObjectURL(link.href);
}

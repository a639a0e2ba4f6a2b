import type { Problem } from "./answers.js";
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
  // A proxy's error page is no problem document.
  if (!response.headers.get("content-type")?.includes("json")) throw new Error(`HTTP status ${response.status}.`);
  throw new Refusal((await response.json()) as Problem);
}

export const json = async <Answer>(...request: Parameters<typeof call>): Promise<Answer> =>
  (await call(...request)).json() as Promise<Answer>;

/** A call that ends when its answer is no longer wanted. */
export type Post = (path: string, body: object) => Promise<Response>;

/** Gives the refusal in place of the answer, for a part of the page that can be left out. */
export const orRefusal = <Answer>(answer: Promise<Answer>): Promise<Answer | Refusal> =>
  answer.catch((error: unknown) => {
    if (error instanceof Refusal && error.problem.status === 422) return error;
    throw error;
  });

/** The messages of the warnings in a file's headers. */
export const warningsOf = ({ headers }: Response): string[] =>
  JSON.parse(decodeURIComponent(headers.get("x-warning-messages") ?? "[]")) as string[];

export async function download(name: string, format: string, response: Response): Promise<void> {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(await response.blob());
  link.download = `${name}.${format === "hdf5" ? "hdf" : format}`;
  link.click();
  URL.revokeObjectURL(link.href);
}

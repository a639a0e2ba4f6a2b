// The pages for a browser: the explorer at /, and the manual at /manual/.
import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import staticFiles from "@fastify/static";
import type { FastifyPluginAsync } from "fastify";

const POLICY = "default-src 'self'; img-src 'self' blob: data:; frame-ancestors 'none'";
/** The files of the manual, by their paths in the package. No name starts with a dot, so none leads out of `docs`. */
const MANUAL_FILE = /^(README\.md|CITATION\.cff|docs\/[\w-]+\.md|docs\/(images|examples)(\/\w[\w.-]*)+)$/;

export const explorerRoutes: FastifyPluginAsync = async (app) => {
  const root = dirname(createRequire(import.meta.url).resolve("#package"));
  const hidden = { schema: { hide: true } };
  app.addHook("onSend", async (_, reply) => void reply.header("content-security-policy", POLICY));
  // The page and its styles are served as they are written, and its scripts as they are compiled.
  await app.register(staticFiles, {
    root: [join(root, "src/explorer"), join(root, "dist/src/explorer")],
    prefix: "/explorer/",
    allowedPath: (path) => /\.(html|css|js)$/.test(path),
  });
  app.get("/", hidden, (_, reply) => reply.sendFile("index.html"));

  app.get("/manual", hidden, (_, reply) => reply.redirect("manual/"));
  app.get<{ Params: { "*": string } }>("/manual/*", hidden, async ({ params }, reply) => {
    const path = params["*"] || "README.md";
    const file = MANUAL_FILE.test(path) && (await readFile(join(root, path)).catch(() => undefined));
    if (!file) return reply.callNotFound();
    if (!path.endsWith(".md"))
      return reply.type(path.endsWith(".png") ? "image/png" : "text/plain; charset=utf-8").send(file);
    const { manualPage } = await import("../src/formats/manual.js");
    const home = "../".repeat(path.split("/").length);
    return reply.type("text/html; charset=utf-8").send(manualPage(file.toString(), home));
  });
};

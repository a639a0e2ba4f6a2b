import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import staticFiles from "@fastify/static";
import type { FastifyPluginAsync } from "fastify";

const POLICY = "default-src 'self'; img-src 'self' blob: data:; frame-ancestors 'none'";

/** The page and its style as they are written, and its scripts as they are compiled. */
export const explorerRoutes: FastifyPluginAsync = async (app) => {
  const root = dirname(createRequire(import.meta.url).resolve("#package"));
  app.addHook("onSend", async (_, reply) => void reply.header("content-security-policy", POLICY));
  await app.register(staticFiles, {
    root: [join(root, "src/explorer"), join(root, "dist/src/explorer")],
    prefix: "/explorer/",
    allowedPath: (path) => /\.(html|css|js)$/.test(path),
  });
  app.get("/", { schema: { hide: true } }, (_, reply) => reply.sendFile("index.html"));
};

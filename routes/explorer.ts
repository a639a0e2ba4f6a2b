import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, extname, join } from "node:path";
import type { FastifyPluginAsync } from "fastify";

const TYPES: Record<string, string> = { ".html": "text/html", ".css": "text/css", ".js": "text/javascript" };
const POLICY = "default-src 'self'; img-src 'self' blob: data:; frame-ancestors 'none'";

/** The page and its style as they are written, and its scripts as they are compiled. */
export const explorerRoutes: FastifyPluginAsync = async (app) => {
  const root = dirname(createRequire(import.meta.url).resolve("#package"));
  for (const folder of [join(root, "src/explorer"), join(root, "dist/src/explorer")]) {
    for (const file of readdirSync(folder).filter((name) => extname(name) in TYPES)) {
      const content = readFileSync(join(folder, file));
      app.get(file === "index.html" ? "/" : `/explorer/${file}`, { schema: { hide: true } }, (_, reply) =>
        reply
          .type(`${TYPES[extname(file)]}; charset=utf-8`)
          .header("content-security-policy", POLICY)
          .send(content),
      );
    }
  }
};

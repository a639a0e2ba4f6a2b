import type { FastifyInstance } from "fastify";
import { HttpError } from "../../src/service/http-error.js";

const METHODS = ["GET", "HEAD", "POST", "DELETE"] as const;

const notFound = (method: string): HttpError =>
  new HttpError("not_found", `There is no ${method} route at this path. /docs lists the routes.`);

/** A path that is written out, such as /v1/noise-curves/parse, is not also a value of a parameter. */
function methodsOf(app: FastifyInstance, url: string): string[] {
  const routes = METHODS.flatMap((method) => {
    const route = app.findRoute({ method, url });
    return route ? { method, parameters: Object.keys(route.params).length } : [];
  });
  const fewest = Math.min(...routes.map(({ parameters }) => parameters));
  return routes.filter(({ parameters }) => parameters === fewest).map(({ method }) => method);
}

/** Refuses a request that fits no route, before its body is read. If only the method is wrong, it names the right ones. */
export function refuseUnknownRoutes(app: FastifyInstance): void {
  app.addHook("onRequest", (request, reply, done) => {
    if (!request.is404) return done();
    const allowed = methodsOf(app, request.url).join(", ");
    if (allowed === "") return done(notFound(request.method));
    reply.header("allow", allowed);
    done(new HttpError("method_not_allowed", `This path takes ${allowed}, and not ${request.method}.`));
  });
  // The explorer's routes come here when they find no file to send.
  app.setNotFoundHandler(({ method }) => {
    throw notFound(method);
  });
}

// The life of the server's connections: from listening, to a shutdown that lets requests in flight finish.
import dns, { type LookupAddress } from "node:dns";
import { once } from "node:events";
import { createServer, type AddressInfo, type Socket } from "node:net";
import { promisify } from "node:util";
import type { FastifyInstance } from "fastify";

const IDLE_CHECK_MS = 50;
/** After the requests' time is up, the queue has this long to close. */
const LAST_SECONDS = 5;

/**
 * Listens on `host`, and returns the URL. For the second address of localhost Fastify would make a second server, which
 * it does not drain. Here that address hands its connections to the one server.
 */
export async function listen(app: FastifyInstance, host: string, port: number): Promise<string> {
  if (host !== "localhost") return app.listen({ host, port });
  const [first, ...others] = (await promisify(dns.lookup)(host, { all: true })) as LookupAddress[];
  const listeners = others.map(() =>
    createServer({ allowHalfOpen: true, noDelay: true }, (socket) => app.server.emit("connection", socket)),
  );
  app.addHook("preClose", async () => listeners.forEach((listener) => listener.close()));
  const url = await app.listen({ host: first.address, port });
  const taken = (app.server.address() as AddressInfo).port;
  // An address may be of a family that this machine has turned off.
  await Promise.allSettled(
    listeners.map((listener, j) => once(listener.listen(taken, others[j].address), "listening")),
  );
  return url;
}

/** When the app closes, each connection ends as soon as it has nothing in flight, and all of them after `seconds`. */
export function drainOnClose(app: FastifyInstance, seconds: number): void {
  const { server } = app;
  const sockets = new Set<Socket>();
  server.on("connection", (socket) => sockets.add(socket.once("close", () => sockets.delete(socket))));
  const [closeIdle, close] = [server.closeIdleConnections.bind(server), server.close.bind(server)];
  // Node calls a connection idle once its answer is queued, which would cut a long one short; and never if it is unused.
  server.closeIdleConnections = () => {
    for (const socket of sockets) if (socket.bytesRead === 0) socket.destroy();
    if ([...sockets].every(({ writableLength }) => writableLength === 0)) closeIdle();
  };
  // Node would wait only for the connections that the server itself has accepted.
  server.close = (closed) => {
    const deadline = performance.now() + 1000 * seconds;
    const check = (): void => {
      server.closeIdleConnections();
      if (performance.now() > deadline) for (const socket of sockets) socket.destroy();
      if (sockets.size === 0) closed?.();
      else setTimeout(check, IDLE_CHECK_MS);
    };
    close();
    check();
    return server;
  };
}

/** On SIGTERM or SIGINT, closes the app and ends the process. `seconds` is the time that requests in flight have. */
export function closeOnSignals(app: FastifyInstance, seconds: number): void {
  let closing = false;
  const close = (signal: string): void => {
    // Ctrl-C under npm arrives twice.
    if (closing) return;
    closing = true;
    app.log.info({ signal }, "Shutting down.");
    setTimeout(() => process.exit(1), 1000 * (seconds + LAST_SECONDS));
    void app.close().then(() => process.exit(0));
  };
  process.on("SIGINT", close).on("SIGTERM", close);
}

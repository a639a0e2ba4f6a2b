import type { Socket } from "node:net";
import type { FastifyInstance } from "fastify";

const IDLE_CHECK_MS = 50;
/** After the requests' time is up, the queue has this long to close. */
const LAST_SECONDS = 5;

/** When the app closes, each connection ends as soon as it has nothing in flight, and all of them after `seconds`. */
export function drainOnClose(app: FastifyInstance, seconds: number): void {
  const { server } = app;
  const sockets = new Set<Socket>();
  server.on("connection", (socket) => sockets.add(socket.once("close", () => sockets.delete(socket))));
  // Node calls a connection idle once its answer is queued, which would cut a long one short; and never if it is unused.
  const closeIdle = server.closeIdleConnections.bind(server);
  server.closeIdleConnections = () => {
    for (const socket of sockets) if (socket.bytesRead === 0) socket.destroy();
    if ([...sockets].every(({ writableLength }) => writableLength === 0)) closeIdle();
  };
  const timers: NodeJS.Timeout[] = [];
  app.addHook("preClose", async () => {
    timers.push(
      setInterval(server.closeIdleConnections, IDLE_CHECK_MS),
      setTimeout(() => server.closeAllConnections(), 1000 * seconds),
    );
  });
  app.addHook("onClose", async () => timers.forEach(clearTimeout));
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

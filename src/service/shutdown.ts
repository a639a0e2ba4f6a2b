import type { Server } from "node:http";
import type { Socket } from "node:net";
import type { FastifyInstance } from "fastify";

const IDLE_CHECK_MS = 50;
/** After the requests' time is up, the queue has this long to close. */
const LAST_SECONDS = 5;

/** Node calls a connection idle once its answer is queued, and would cut a long one short when the server closes. */
function spareUnsentAnswers(server: Server): void {
  const sockets = new Set<Socket>();
  server.on("connection", (socket) => sockets.add(socket.once("close", () => sockets.delete(socket))));
  const closeIdle = server.closeIdleConnections.bind(server);
  server.closeIdleConnections = () => {
    if ([...sockets].every(({ writableLength }) => writableLength === 0)) closeIdle();
  };
}

/** On SIGTERM or SIGINT, gives requests in flight `seconds` to finish, closes the app and ends the process. */
export function closeOnSignals(app: FastifyInstance, seconds: number): void {
  spareUnsentAnswers(app.server);
  let closing = false;
  const close = (signal: string): void => {
    // Ctrl-C under npm arrives twice.
    if (closing) return;
    closing = true;
    app.log.info({ signal }, "Shutting down.");
    // A keep-alive connection that falls idle only after close() has begun would hold it up.
    setInterval(() => app.server.closeIdleConnections(), IDLE_CHECK_MS);
    setTimeout(() => app.server.closeAllConnections(), 1000 * seconds);
    setTimeout(() => process.exit(1), 1000 * (seconds + LAST_SECONDS));
    void app.close().then(() => process.exit(0));
  };
  process.on("SIGINT", close).on("SIGTERM", close);
}

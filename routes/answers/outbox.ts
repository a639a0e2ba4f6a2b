import type { ServerResponse } from "node:http";
import { setTimeout } from "node:timers/promises";
import { HttpError } from "../../src/service/http-error.js";

/** Small answers have a budget of their own, so that large ones never keep them out. One answer alone may be any size. */
const BUDGET_BYTES = { small: 64 * 2 ** 20, large: 256 * 2 ** 20 };
const LARGE_FROM_BYTES = 2 ** 20;
/** How long a client may take no data: as a rule; between two answers of a batch; and while others need the room. */
export const PATIENCE_MS = { answer: 30_000, batch: 600_000, crowded: 3000 };
/** How long a finished answer keeps its thread's place while it waits for room. */
const LONGEST_WAIT_MS = 10_000;
const WAIT_STEP_MS = 25;
const SWEEP_EVERY_MS = 500;

interface Delivery {
  readonly body: Uint8Array;
  readonly client: ServerResponse;
  readonly patienceMs: number;
  sentBytes: number;
  lastProgress: number;
}

const classOf = ({ byteLength }: Uint8Array): "small" | "large" => (byteLength < LARGE_FROM_BYTES ? "small" : "large");

/** The answers that clients have not yet read. It bounds their memory, and hangs up on clients that have stopped. */
export class Outbox {
  private readonly deliveries = new Set<Delivery>();
  /** Many clients can read one cached body, and it counts once. */
  private readonly readers = new Map<Uint8Array, number>();
  private readonly unsent = { small: 0, large: 0 };
  private readonly sweeper = setInterval(() => this.sweep(), SWEEP_EVERY_MS).unref();
  /** Whether an answer has found no room since the last sweep. */
  private crowded = false;

  get bytes(): number {
    return this.unsent.small + this.unsent.large;
  }

  /** Waits until `body` fits its budget. It gives up after 10 s, and `hold` then refuses. */
  async waitForRoom(body: Uint8Array, client: ServerResponse): Promise<void> {
    const end = performance.now() + LONGEST_WAIT_MS;
    while (!this.hasRoom(body) && !client.destroyed && performance.now() < end) await setTimeout(WAIT_STEP_MS);
  }

  /** Counts the body until the result is called, or the client has gone. With no room it throws a 503. */
  hold(body: Uint8Array, client: ServerResponse, patienceMs = PATIENCE_MS.answer): () => void {
    if (!this.hasRoom(body)) {
      throw new HttpError("too_much_unsent", "Too many answers wait for slow clients. Ask again in a second.");
    }
    const delivery = { body, client, patienceMs, sentBytes: 0, lastProgress: performance.now() };
    const readers = this.readers.get(body) ?? 0;
    if (readers === 0) this.unsent[classOf(body)] += body.byteLength;
    this.readers.set(body, readers + 1);
    this.deliveries.add(delivery);
    return () => this.forget(delivery);
  }

  close(): void {
    clearInterval(this.sweeper);
  }

  private hasRoom(body: Uint8Array): boolean {
    const unsent = this.unsent[classOf(body)];
    const fits = unsent === 0 || unsent + body.byteLength <= BUDGET_BYTES[classOf(body)] || this.readers.has(body);
    this.crowded ||= !fits;
    return fits;
  }

  private forget(delivery: Delivery): void {
    if (!this.deliveries.delete(delivery)) return;
    const { body } = delivery;
    const readers = (this.readers.get(body) ?? 0) - 1;
    if (readers > 0) return void this.readers.set(body, readers);
    this.readers.delete(body);
    this.unsent[classOf(body)] -= body.byteLength;
  }

  /** Hangs up on each client that has taken no data for longer than its patience. */
  private sweep(): void {
    const now = performance.now();
    for (const delivery of this.deliveries) {
      const { socket } = delivery.client.req;
      const sentBytes = socket.bytesWritten - socket.writableLength;
      if (sentBytes > delivery.sentBytes) [delivery.sentBytes, delivery.lastProgress] = [sentBytes, now];
      const inTheWay =
        this.crowded && (delivery.patienceMs === PATIENCE_MS.answer || classOf(delivery.body) === "large");
      const stalled = now - delivery.lastProgress > (inTheWay ? PATIENCE_MS.crowded : delivery.patienceMs);
      if (stalled) socket.destroy?.();
      if (stalled || socket.destroyed) this.forget(delivery);
    }
    this.crowded = false;
  }
}

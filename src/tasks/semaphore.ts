/** Lets a fixed number of callers work at once. The others wait in order. */
export class Semaphore {
  private readonly waiting = new Set<() => void>();
  private working = 0;

  constructor(private readonly size: number) {}

  /** The callers that work or wait. */
  get depth(): number {
    return this.working + this.waiting.size;
  }

  /** On `signal`, a caller that still waits is rejected. */
  async run<T>(work: () => Promise<T>, signal?: AbortSignal): Promise<T> {
    signal?.throwIfAborted();
    if (this.working < this.size) this.working++;
    else await this.wait(signal);
    try {
      return await work();
    } finally {
      const [next] = this.waiting;
      if (this.waiting.delete(next)) next();
      else this.working--;
    }
  }

  private wait(signal?: AbortSignal): Promise<void> {
    return new Promise((resolve, reject) => {
      const giveUp = (): unknown => this.waiting.delete(proceed) && reject(signal?.reason);
      const proceed = (): void => resolve(signal?.removeEventListener("abort", giveUp));
      this.waiting.add(proceed);
      signal?.addEventListener("abort", giveUp, { once: true });
    });
  }
}

import { connect } from "node:net";

const CONNECTIONS = 8;
const ROUND_MS = 700;

/**
 * Keeps one connection busy, reading into one buffer so that the client costs little. After each answer, `more` is
 * given its milliseconds and says whether to ask again. The result is the number of answers.
 */
export function drive(
  port: number,
  path: string,
  body: () => string,
  expected: RegExp,
  more: (ms: number) => boolean | Promise<boolean>,
): Promise<number> {
  return new Promise((resolve, reject) => {
    const buffer = Buffer.alloc(2 ** 20);
    let [answered, unread, asked] = [0, 0, 0];
    const ask = (): void => {
      const text = body();
      asked = performance.now();
      socket.write(
        `POST ${path} HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\nContent-Length: ${text.length}\r\n\r\n${text}`,
      );
    };
    const callback = (length: number): boolean => {
      if (unread === 0) {
        const head = buffer.toString("latin1", 0, buffer.indexOf("\r\n\r\n") + 4);
        if (!expected.test(head)) socket.destroy(new Error(`Unexpected answer: ${head}`));
        unread = head.length + Number(/content-length: (\d+)/i.exec(head)?.[1]);
      }
      unread -= length;
      if (unread > 0) return true;
      answered++;
      void Promise.resolve(more(performance.now() - asked)).then((again) => (again ? ask() : socket.destroy()));
      return true;
    };
    const socket = connect({ port, host: "127.0.0.1", noDelay: true, onread: { buffer, callback } }, ask);
    socket.on("error", reject).on("close", () => resolve(answered));
  });
}

/** Requests a second over one round. The head of every answer must match `expected`. */
export async function requestRate(port: number, path: string, body: () => string, expected: RegExp): Promise<number> {
  const start = performance.now();
  const counts = await Promise.all(
    Array.from({ length: CONNECTIONS }, () =>
      drive(port, path, body, expected, () => performance.now() < start + ROUND_MS),
    ),
  );
  return (1000 * counts.reduce((sum, count) => sum + count)) / (performance.now() - start);
}

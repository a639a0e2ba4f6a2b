const PIECE_LENGTH = 2 ** 16;

/**
 * Pieces of text as UTF-8, in a buffer of their own, which can be transferred between threads. They are encoded as they
 * come, so that a large answer never stands on the heap as one string.
 */
export function encodeText(pieces: Iterable<string>): Uint8Array {
  const encoded: Buffer[] = [];
  let pending = "";
  for (const piece of pieces) {
    pending += piece;
    if (pending.length < PIECE_LENGTH) continue;
    encoded.push(Buffer.from(pending));
    pending = "";
  }
  encoded.push(Buffer.from(pending));
  const bytes = Buffer.allocUnsafeSlow(encoded.reduce((sum, { length }) => sum + length, 0));
  encoded.reduce((offset, part) => offset + part.copy(bytes, offset), 0);
  return bytes;
}

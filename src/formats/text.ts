const PIECE_LENGTH = 2 ** 16;

/** Pieces of text as UTF-8, gathered into blocks. Each block but the last has at least `length` characters. */
export function* utf8Blocks(pieces: Iterable<string>, length: number): Generator<Buffer> {
  let text = "";
  for (const piece of pieces) {
    text += piece;
    if (text.length < length) continue;
    yield Buffer.from(text);
    text = "";
  }
  if (text) yield Buffer.from(text);
}

/**
 * Pieces of text as UTF-8, in a buffer of their own, which can be transferred between threads. They are encoded as they
 * come, so that a large answer never stands on the heap as one string.
 */
export function encodeText(pieces: Iterable<string>): Uint8Array {
  const encoded = [...utf8Blocks(pieces, PIECE_LENGTH)];
  const bytes = Buffer.allocUnsafeSlow(encoded.reduce((sum, { length }) => sum + length, 0));
  encoded.reduce((offset, part) => offset + part.copy(bytes, offset), 0);
  return bytes;
}

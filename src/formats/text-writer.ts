const PIECE_LENGTH = 2 ** 16;

/** UTF-8 text, encoded piece by piece. A large answer thus never stands on the heap as one string. */
export class TextWriter {
  private readonly pieces: Buffer[] = [];
  private pending = "";

  write(text: string): void {
    this.pending += text;
    if (this.pending.length < PIECE_LENGTH) return;
    this.pieces.push(Buffer.from(this.pending));
    this.pending = "";
  }

  /** All the text so far, in a buffer of its own, which can be transferred between threads. */
  bytes(): Uint8Array {
    const pieces = [...this.pieces, Buffer.from(this.pending)];
    const bytes = Buffer.allocUnsafeSlow(pieces.reduce((sum, { length }) => sum + length, 0));
    pieces.reduce((offset, piece) => offset + piece.copy(bytes, offset), 0);
    return bytes;
  }
}

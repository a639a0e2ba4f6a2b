// Where a command's answer goes: a file, or standard output, whose name is "-".
import { accessSync, closeSync, constants, fstatSync, openSync, statSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { InputError } from "../common/input-error.js";

/** Refuses a file that could not be written, before the work, which may take hours. */
export function checkWritable(file: string): void {
  const refuse = (message: string): InputError => new InputError("invalid_value", "-o", message);
  const existing = statSync(file, { throwIfNoEntry: false });
  if (existing?.isDirectory()) throw refuse(`${file} is a folder. Give the name of a file.`);
  try {
    accessSync(existing ? file : dirname(file), constants.W_OK);
  } catch {
    throw refuse(`${existing ? file : `The folder ${dirname(file)} is missing or`} cannot be written to.`);
  }
}

async function print(piece: string | Uint8Array): Promise<void> {
  // Node's stream does not notice that a file has taken only a part of a write.
  if (fstatSync(1).isFile()) return writeFileSync(1, piece);
  await new Promise<void>((resolve, reject) =>
    process.stdout.write(piece, (error) => (error ? reject(error) : resolve())),
  );
}

/** Throws unless every piece is written. A reader that has left early, as `head` does, is no failure. */
export async function writeOutput(file: string, pieces: Iterable<string | Uint8Array>): Promise<void> {
  if (file !== "-") {
    const descriptor = openSync(file, "w");
    for (const piece of pieces) writeFileSync(descriptor, piece);
    return closeSync(descriptor);
  }
  // The callback of each write gets the same error.
  process.stdout.on("error", () => undefined);
  try {
    for (const piece of pieces) await print(piece);
    await print("\n");
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "EPIPE") throw error;
  }
}

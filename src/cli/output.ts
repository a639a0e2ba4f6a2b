// Where a command's answer goes: a file, or standard output, whose name is "-".
import { accessSync, constants, fstatSync, statSync, writeFileSync } from "node:fs";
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

/** Throws unless all of it is written. A reader that has left early, as `head` does, is no failure. */
export async function writeOutput(file: string, content: string | Uint8Array): Promise<void> {
  if (file !== "-") return writeFileSync(file, content);
  const line = Buffer.concat([Buffer.from(content), Buffer.from("\n")]);
  // Node's stream does not notice that a file has taken only a part of a write.
  if (fstatSync(1).isFile()) return writeFileSync(1, line);
  const error = await new Promise<NodeJS.ErrnoException | null | undefined>((resolve) =>
    process.stdout.on("error", resolve).write(line, resolve),
  );
  if (error && error.code !== "EPIPE") throw error;
}

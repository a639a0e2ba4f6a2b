// A command's request, from a JSON file or standard input.
import { readFileSync } from "node:fs";
import { buffer } from "node:stream/consumers";
import { InputError } from "../common/input-error.js";
import { encodingOf } from "../formats/tables/text-file.js";

const malformed = (message: string): InputError => new InputError("malformed_request", "REQUEST", message);

/** The bytes of a file, or of standard input if its name is "-". */
export const readInput = async (file: string): Promise<Buffer> =>
  file === "-" ? buffer(process.stdin) : readFileSync(file);

/** Nothing in a file tells one legacy code page from another, and a wrong guess would garble a label. */
function decode(bytes: Buffer): string {
  try {
    return new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
  } catch {
    throw malformed("The file's encoding is not Unicode, but perhaps Windows-1252 or Latin-1. Save it as UTF-8.");
  }
}

/** The fields in the one file that a command line names, if it names any. */
export async function readRequest([file, another]: string[]): Promise<Record<string, unknown>> {
  if (file === undefined) return {};
  const hint = "The output follows -o, and a list has commas, as in --components mode,orbit.";
  if (another !== undefined) {
    throw new InputError("invalid_value", "REQUEST", `Give one request, and not both ${file} and ${another}. ${hint}`);
  }
  try {
    const request: unknown = JSON.parse(decode(await readInput(file)));
    if (typeof request === "object" && request !== null && !Array.isArray(request)) return { ...request };
    throw new Error("It holds no object");
  } catch (error) {
    if (error instanceof InputError) throw error;
    const { message, code } = error as NodeJS.ErrnoException;
    const advice = `Give a JSON file with the fields of a request, or - for standard input. ${message}.`;
    throw malformed(code === "ENOENT" ? `${advice} ${hint}` : advice);
  }
}

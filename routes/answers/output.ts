// Which format a request asks for.
import Negotiator from "negotiator";
import { checkOutput, type Output } from "../../openapi/schemas/formats.js";
import { MEDIA_TYPES, type Format } from "../../src/formats/answer.js";

/** Wildcards count for nothing. Of types that are accepted alike, as many clients list them by default, our first wins. */
function acceptedFormat(formats: readonly Format[], accept = "*/*"): Format {
  if (accept === "*/*") return formats[0];
  const ranges = accept.toLowerCase().split(",");
  const ours = formats.flatMap((format) => ranges.filter((range) => range.includes(MEDIA_TYPES[format])));
  const [best] = new Negotiator({ headers: { accept: ours.join() } }).mediaTypes();
  return formats.find((format) => MEDIA_TYPES[format] === best) ?? formats[0];
}

/** The query with its format decided: by `?format=`, then by Accept, and else the first of `formats`. */
export const pickOutput = (
  formats: readonly Format[],
  { query, headers }: { query: unknown; headers: { accept?: string } },
): Output => {
  const given = query as Partial<Output>;
  return checkOutput({ ...given, format: given.format ?? acceptedFormat(formats, headers.accept) });
};

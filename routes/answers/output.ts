// Which format a request asks for.
import type { FastifyReply } from "fastify";
import Negotiator from "negotiator";
import { checkOutput, type Output } from "../../openapi/schemas/formats.js";
import { MEDIA_TYPES, type Format } from "../../src/formats/answer.js";

/** Each media type that a route can be asked for, with its format. The default comes first. */
export type Offers = readonly (readonly [mediaType: string, format: Format])[];

export const offersOf = (formats: readonly Format[]): Offers => formats.map((format) => [MEDIA_TYPES[format], format]);

/** Follows the qualities of RFC 9110, section 12.5.1. Of types that are accepted alike, the route's first wins. */
function acceptedFormat(offers: Offers, accept = "*/*"): Format {
  if (accept === "*/*") return offers[0][1];
  // A parameter such as charset would keep a range from matching.
  const ranges = accept
    .toLowerCase()
    .replace(/;\s*(?!q=)[\w-]+=[^;,]*/g, "")
    .split(",");
  // Negotiator breaks a tie by the header's order, but many clients list several types by default, in no order.
  const inOurOrder = [...offers.map(([type]) => type), "*"].flatMap((type) =>
    ranges.filter((range) => range.includes(type)),
  );
  const sorted = new Negotiator({ headers: { accept: inOurOrder.join() } });
  const best = sorted.mediaType(offers.map(([type]) => type));
  return (offers.find(([type]) => type === best) ?? offers[0])[1];
}

/** The query with its format decided: by `?format=`, then by Accept, and else the route's default. */
export function pickOutput(offers: Offers, query: unknown, accept?: string): Output {
  const given = query as Partial<Output>;
  return checkOutput({ ...given, format: given.format ?? acceptedFormat(offers, accept) });
}

/** An `onRequest` hook for a route whose answer depends on Accept. */
export function varyByAccept(_: unknown, reply: FastifyReply, done: () => void): void {
  const before = reply.getHeader("vary");
  reply.header("vary", before ? `${before}, Accept` : "Accept");
  done();
}

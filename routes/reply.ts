import { Readable } from "node:stream";
import type { FastifyPluginAsyncTypebox } from "@fastify/type-provider-typebox";
import type { FastifyReply } from "fastify";
import type { Catalogue } from "../src/noise/catalogue.js";
import { MEDIA_TYPES, type Format } from "../src/formats/answer.js";
import type { Served } from "./answers/cache.js";
import type { Answers } from "./answers/answers.js";
import type { Config } from "../src/service/config.js";
import { HttpError } from "./plugins/errors.js";
import { inSlices, SLICE_BYTES } from "./answers/slices.js";

export type Routes = FastifyPluginAsyncTypebox<{ answers: Answers; catalogue: Catalogue; config: Config }>;

/** The query parameters that only some formats have. */
const FORMAT_OPTIONS: Record<string, Format[]> = {
  layout: ["hdf5"],
  width: ["svg", "png"],
  compare: ["svg", "png"],
  noise_curve: ["svg", "png"],
  quantity: ["svg", "png"],
};

/** A client that lists JSON and another type alike, as many do by default, gets JSON. */
function acceptedFormat<F extends Format>(formats: readonly F[], accept = ""): F {
  const ranges = accept.toLowerCase().split(",");
  const types = ranges.map((range) => range.split(";")[0].trim());
  const qualities = formats.map((format) => {
    const place = types.indexOf(MEDIA_TYPES[format].split(";")[0]);
    return place < 0 ? 0 : Number(/;\s*q=([\d.]+)/.exec(ranges[place])?.[1] ?? 1);
  });
  return formats[qualities.reduce((best, quality, index) => (quality > qualities[best] ? index : best), 0)];
}

/** The query with its format decided: by `?format=`, then by Accept, and else the first of `formats`. */
export function pickOutput<F extends Format, Query extends { format?: F }>(
  formats: readonly F[],
  { query, headers }: { query: Query; headers: { accept?: string } },
): Query & { format: F } {
  const format = query.format ?? acceptedFormat(formats, headers.accept);
  for (const option in query) {
    if (FORMAT_OPTIONS[option]?.includes(format) !== false) continue;
    const message = `${option} goes with the format ${FORMAT_OPTIONS[option].join(" or ")}. Leave it out, or change the format.`;
    throw new HttpError(422, "incompatible_options", message, option);
  }
  return { ...query, format };
}

export function send(reply: FastifyReply, { body, headers, cache, release }: Served): FastifyReply {
  if (release) reply.raw.once("finish", release);
  if (cache) reply.header("x-cache", cache);
  if (body.length <= SLICE_BYTES) return reply.headers(headers).send(body);
  return reply
    .headers(headers)
    .header("content-length", body.length)
    .send(Readable.from(inSlices(body)));
}

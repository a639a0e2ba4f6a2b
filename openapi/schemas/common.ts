import { Type, type Static, type TEnum, type TObject, type TProperties, type TSchemaOptions } from "typebox";

/** An object that takes no unknown key. Its title becomes its name in the OpenAPI document. */
export const named = <P extends TProperties>(title: string, properties: P, options: TSchemaOptions = {}): TObject<P> =>
  Type.Object(properties, { title, additionalProperties: false, ...options });

export const choice = <const V extends string[]>(values: readonly [...V], options: TSchemaOptions = {}): TEnum<V> =>
  Type.Enum(values, { type: "string", example: values[0], ...options });

export const ComplexSeries = named("ComplexSeries", { re: Type.Array(Type.Number()), im: Type.Array(Type.Number()) });

export const Warning = named("Warning", {
  code: Type.String({ description: "Stable name of the warning.", example: "passage_left_out" }),
  message: Type.String(),
});

export const Problem = named(
  "Problem",
  {
    type: Type.String({ example: "about:blank" }),
    title: Type.String({ example: "Unprocessable Entity" }),
    status: Type.Integer({ example: 422 }),
    code: Type.String({ description: "Stable name of the error.", example: "unstable_orbit" }),
    field: Type.Optional(Type.String({ description: "The field at fault, as a dotted path.", example: "star.mass" })),
    detail: Type.String({ description: "What is wrong, and what would work." }),
  },
  { description: "An error, after RFC 9457." },
);
export type Problem = Static<typeof Problem>;

const problem = (description: string): object => ({
  description,
  content: { "application/problem+json": { schema: Problem } },
});

const PROBLEMS = {
  400: "Malformed: bad JSON, a missing or unknown field, or a wrong type.",
  401: "The service needs an API key, and none of its keys was sent.",
  403: "A page of another site has called a service that has no keys.",
  404: "There is no such thing, or it has expired.",
  409: "The request does not fit the state of the job.",
  413: "The body is too large.",
  415: "The body is not JSON, or is packed with something other than gzip.",
  422: "Well formed, but unphysical or past a limit.",
  429: "Past the rate limit, too many wrong keys, or the queue is full. Try again after the seconds in Retry-After.",
  503: "The service is too busy, or the queue is down. Try again after the seconds in Retry-After.",
};

type Status = keyof typeof PROBLEMS;

/** A route that checks keys can give every refusal of a caller, and one that takes a body every refusal of that. */
const COMES_WITH: Partial<Record<Status, Status[]>> = { 401: [403, 429], 413: [415] };

export const problems = (...statuses: Status[]): Record<number, object> =>
  Object.fromEntries(
    statuses
      .flatMap((status) => [status, ...(COMES_WITH[status] ?? [])])
      .map((status) => [status, problem(PROBLEMS[status])]),
  );

/** The answers of a route that computes: its own 200, and the errors that all of them share. */
export const responses = (success: object): Record<number, object> => ({
  200: success,
  ...problems(400, 401, 413, 422, 429, 503),
});

export const header = (description: string): object => Type.String({ description });

export const json = (description: string, schema: object): object => ({
  description,
  content: { "application/json": { schema } },
});

export const BYTES = { schema: Type.String({ format: "binary" }) };

export const query = <P extends TProperties>(properties: P): TObject<P> =>
  Type.Object(properties, { additionalProperties: false });

export const columnField = (description: string, example: string): Type.TOptional<Type.TString> =>
  Type.Optional(
    Type.String({
      description: `${description} A number from 1, or a header name.`,
      minLength: 1,
      maxLength: 200,
      example,
    }),
  );

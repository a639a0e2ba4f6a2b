import type { WarningCode } from "./codes.js";

/** Something that the user should know of an answer. Programs may branch on `code`; no number of ours depends on it. */
export interface Warning {
  readonly code: WarningCode;
  readonly message: string;
}

export const withoutRepeats = (warnings: readonly Warning[]): Warning[] => [
  ...new Map(warnings.map((warning) => [warning.message, warning])).values(),
];

/** The same warnings, said of one detector or of one side of a match. */
export const saidOf = (name: string, warnings: readonly Warning[]): Warning[] =>
  warnings.map(({ code, message }) => ({ code, message: `${name}: ${message}` }));

/** Joins a list of warnings for each name. What holds for all is said once, and the rest under its name. */
export function joinWarnings(names: readonly string[], lists: readonly Warning[][]): Warning[] {
  const isShared = ({ message }: Warning): boolean =>
    lists.every((list) => list.some((one) => one.message === message));
  return withoutRepeats(
    lists.flatMap((list, index) => list.flatMap((one) => (isShared(one) ? one : saidOf(names[index], [one])))),
  );
}

/** Something that the user should know of an answer. Programs may branch on `code`; no number of ours depends on it. */
export interface Warning {
  readonly code: string;
  readonly message: string;
}

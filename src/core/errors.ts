export const ERROR_CODES = [
  "invalid-argument",
  "outside-domain",
  "non-finite",
  "unresolved",
  "incompatible",
  "ill-posed",
  "no-convergence",
  "parse",
  "limit",
  "io",
] as const;

/** The kinds of failure. Programs may branch on these; messages are for people and may change. */
export type ErrorCode = (typeof ERROR_CODES)[number];

/** The one error that the library throws. Its message says what was wrong and what to try. */
export class FunspaceError extends Error {
  override readonly name = "FunspaceError";
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: { readonly cause?: unknown }) {
    super(message, options);
    this.code = code;
  }
}

/** Throws a FunspaceError. As a call of type `never` it also serves inside an expression. */
export function fail(code: ErrorCode, message: string, cause?: unknown): never {
  throw new FunspaceError(code, message, cause === undefined ? undefined : { cause });
}

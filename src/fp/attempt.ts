/** Failures as values. Only a FunspaceError is a failure: an exception from a user's own code stays one. */
import * as E from "fp-ts/lib/Either.js";
import type { TaskEither } from "fp-ts/lib/TaskEither.js";
import { FunspaceError } from "../core/errors.js";

/** A value, or the reason that there is none. */
export type Result<A> = E.Either<FunspaceError, A>;

/** Work that starts when it is called, and ends in a `Result`. */
export type AsyncResult<A> = TaskEither<FunspaceError, A>;

function failure(error: unknown): Result<never> {
  if (error instanceof FunspaceError) return E.left(error);
  throw error;
}

/** Runs any use of the library, with its FunspaceError as a Left. */
export function attempt<A>(work: () => A): Result<A> {
  try {
    return E.right(work());
  } catch (error) {
    return failure(error);
  }
}

export const attemptAsync =
  <A>(work: () => Promise<A>): AsyncResult<A> =>
  async () => {
    try {
      return E.right(await work());
    } catch (error) {
      return failure(error);
    }
  };

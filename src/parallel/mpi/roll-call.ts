/**
 * Collective operations that cannot hang. Each begins with a roll call: one small reduction, the same for all of
 * them, in which every process says what it has come to do. If one has failed, left, or come for something else,
 * all learn of it there and throw, where plain MPI would wait for ever.
 */
import { ERROR_CODES, fail, FunspaceError } from "../../core/errors.js";
import type { Message, Ranks } from "../../solve/discrete/ranks.js";
import type { Mpi } from "./library.js";

/** What a process may come for. A sum adds its length to the last. */
const [LEAVE, MEET, MAX, EXCHANGE, SUM] = [0, 1, 2, 3, 4];

/** The entries of a roll call. Only the largest of each survives, so the least purpose and rank go negated. */
const [MOST, LEAST, FAILED, LEFT, VALUES] = [0, 1, 2, 3, 4];

export class RollCall implements Ranks {
  readonly size: number;
  readonly rank: number;
  readonly #mpi: Mpi;
  readonly #said = new Float64Array(new ArrayBuffer(8 * (VALUES + 4)));
  readonly #heard = new Float64Array(new ArrayBuffer(8 * (VALUES + 4)));
  /** What this process throws for the failure that the last roll call made known to all, if there was one. */
  #known: unknown;
  #hasLeft = false;

  constructor(
    mpi: Mpi,
    readonly mesh: readonly number[] | undefined,
  ) {
    [this.#mpi, this.size, this.rank] = [mpi, mpi.size, mpi.rank];
  }

  /** Takes part in one roll call, and gives the error that it brings to light, if any. */
  #attend(
    purpose: number,
    values: readonly number[] = [],
    failure?: FunspaceError,
  ): FunspaceError | undefined {
    const [said, heard, absent] = [this.#said, this.#heard, -this.size];
    said.set([purpose, -purpose, failure ? -this.rank : absent, purpose === LEAVE ? -this.rank : absent]);
    values.forEach((value, k) => (said[VALUES + k] = Number.isNaN(value) ? Infinity : value));
    this.#mpi.reduce("max", said, heard);
    if (heard[FAILED] > absent) return this.#relay(Math.abs(heard[FAILED]), failure);
    if (heard[MOST] === -heard[LEAST]) return undefined;
    const what =
      heard[LEFT] > absent ? `Rank ${Math.abs(heard[LEFT])} has left the job` : "The ranks are out of step";
    return new FunspaceError(
      "incompatible",
      `${what}. Unless that follows from an error, check that every rank makes the same calls on a simulation, even those whose result only one prints.`,
    );
  }

  /** The error of one rank, on all. It travels as the sum of its characters and of zeros from the others. */
  #relay(source: number, failure: FunspaceError | undefined): FunspaceError {
    const [own, all] = [0, 1].map(() => new Float64Array(2048));
    if (failure && this.rank === source) {
      const text = failure.message.slice(0, own.length - 2);
      own.set([
        ERROR_CODES.indexOf(failure.code),
        text.length,
        ...text.split("").map((c) => c.charCodeAt(0)),
      ]);
    }
    this.#mpi.reduce("sum", own, all);
    const message = String.fromCharCode(...all.subarray(2, 2 + all[1]));
    return new FunspaceError(ERROR_CODES[all[0]], `On rank ${source}: ${message}`);
  }

  #call(purpose: number, values?: readonly number[]): void {
    if (this.#hasLeft)
      fail("invalid-argument", "This process has left its MPI job. Close it after its last use.");
    const error = (this.#known = this.#attend(purpose, values));
    if (error) throw error;
  }

  readonly max = (...values: number[]): number[] => {
    this.#call(MAX, values);
    return values.map((_, k) => this.#heard[VALUES + k]);
  };

  readonly sum = (values: Float64Array): void => {
    this.#call(SUM + values.length);
    this.#mpi.reduce("sum", values.slice(), values);
  };

  readonly exchange = (sent: readonly Message[], received: readonly Message[]): void => {
    this.#call(EXCHANGE);
    const filled = (messages: readonly Message[]): Message[] =>
      messages.filter(({ data }) => data.length > 0);
    this.#mpi.exchange(filled(sent), filled(received));
  };

  readonly together = <T>(work: () => T): T => {
    let result: T;
    try {
      result = work();
    } catch (error) {
      const failure =
        error instanceof FunspaceError ? error : new FunspaceError("invalid-argument", String(error));
      if (!this.#hasLeft && (error === undefined || error !== this.#known)) this.#attend(MEET, [], failure);
      throw (this.#known = error);
    }
    this.#call(MEET);
    return result;
  };

  /** Answers every roll call with its leaving, until all are leaving. */
  leave(): void {
    if (this.#hasLeft) return;
    this.#hasLeft = true;
    while (this.#attend(LEAVE));
    this.#mpi.finalise();
  }
}

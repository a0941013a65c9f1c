/** The key under which Node's REPL and console.log look for an object's printed form. */
export const INSPECT: unique symbol = Symbol.for("nodejs.util.inspect.custom");

/** An object that shows as its `toString` in a console. */
export abstract class Printable {
  abstract toString(): string;

  [INSPECT](): string {
    return this.toString();
  }
}

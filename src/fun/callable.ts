/** Objects that are also functions, and whose methods drop no argument in silence. */
import { checkSurplus } from "../core/checks.js";
import { isFunction } from "./sampling.js";

/** Makes `new` yield the given function, so that a subclass's fields and methods land on it. */
export class Callable {
  constructor(f: (...args: never[]) => unknown) {
    return Object.setPrototypeOf(f, new.target.prototype);
  }
}
Object.setPrototypeOf(Callable.prototype, Function.prototype);

/** The methods that take any number of arguments, or that the runtime calls. */
const UNCOUNTED = /^(constructor|evaluate|extrapolate|onGrid|component|toString|_)/;

/** Makes each method refuse more arguments than it declares, or than are listed for it. */
export function refuseSurplus(methods: object, counts: Readonly<Record<string, number>>): void {
  for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(methods))) {
    if (!isFunction(value) || UNCOUNTED.test(name)) continue;
    const most = counts[name] ?? value.length;
    Object.defineProperty(methods, name, {
      value(this: unknown, ...given: unknown[]): unknown {
        if (given.length <= most) return Reflect.apply(value, this, given);
        checkSurplus(name, given, most);
        return Reflect.apply(value, this, given.slice(0, most));
      },
    });
  }
}

/** How the cost of a change from Chebyshev to Legendre coefficients and back grows with their number. */
import { Chebyshev, Fun, Legendre } from "funspace";
import { check, duration, timed, worstError } from "./measure.js";
import { printTable } from "./table.js";

export function conversion(): void {
  const rows = [1000, 10_000, 100_000].map((length) => {
    const c = Float64Array.from({ length }, (_, k) => Math.cos(k * k));
    const f = Fun.fromCoefficients(Chebyshev(), c);
    const { seconds, result } = timed(() => f.convert(Legendre()).convert(Chebyshev()).coefficients());
    const error = worstError(result, (k) => c[k]);
    check("The round trip", error, 1e-11);
    return [length.toLocaleString("en"), duration(seconds), error.toExponential(0)];
  });
  printTable(["coefficients", "there and back", "error"], rows);
}

/** How the cost of a change from Chebyshev to Legendre coefficients and back grows with their number. */
import { Chebyshev, Fun, Legendre } from "funspace";
import { check, duration, timed } from "./measure.js";

export function conversion(): void {
  console.log("Chebyshev to Legendre and back");
  for (const length of [1000, 10_000, 100_000]) {
    const c = Float64Array.from({ length }, (_, k) => Math.cos(k * k));
    const f = Fun.fromCoefficients(Chebyshev(), c);
    const { seconds, result } = timed(() => f.convert(Legendre()).convert(Chebyshev()).coefficients());
    const error = result.reduce((most, entry, k) => Math.max(most, Math.abs(entry - c[k])), 0);
    check("The round trip", error, 1e-11);
    console.log(
      `  ${String(length).padStart(8)} coefficients${duration(seconds).padStart(10)}   error ${error.toExponential(0)}`,
    );
  }
}

/** Special functions of numbers and of Funs. A real argument never gives a complex result. */
import * as cephes from "cephes";
import { checkFinite, refuse } from "../core/checks.js";
import { toComplex } from "../core/complex.js";
import type { Complex } from "../core/complex.js";
import * as Gamma from "../core/gamma.js";
import type { Value } from "../core/values.js";
import type { Widened } from "../fun/fun.js";
import { lift } from "../fun/functions.js";
import type { Binary, Elementary } from "../fun/functions.js";
import type { Fun, Scalar, WithScalar } from "../fun/types.js";
import type { Coordinates } from "../spaces/space.js";
import { airy, first, modifiedFirst, modifiedSecond, second } from "./bessel.js";
import type { Cylinder } from "./bessel.js";

// cephes compiles its WebAssembly asynchronously.
await cephes.compiled;

/** A function of a real number or of a real Fun. */
export interface OfReals {
  <V extends Value, P extends Coordinates>(f: Fun<V, P>): Fun<WithScalar<V, number>, P>;
  (x: number): number;
}

/** A function of a real order, and of a number or a Fun. */
export interface Bessel {
  <V extends Value, P extends Coordinates>(order: number, f: Fun<V, P>): Fun<V, P>;
  <V extends Scalar>(order: number, x: V): Widened<V>;
}

/** The work of a Bessel function grows with its order. */
const HIGHEST_ORDER = 10_000;

/** cephes throws where the value underflows, and where it is not finite. */
const fromCephes = (name: string, f: (x: number) => number): OfReals =>
  lift({
    name,
    real(x) {
      try {
        return f(x);
      } catch (error) {
        return /underflow/i.test(String(error)) ? 0 : NaN;
      }
    },
  });

const analytic = (name: string, f: (z: Complex) => Complex, isReal = (_x: number) => true): Elementary =>
  lift({ name, real: (x) => (isReal(x) ? f(toComplex(x)).re : NaN), complex: f });

/** On the negative axis, only the first kind of whole order is real. */
function bessel(name: string, f: Cylinder, isFirstKind: boolean): Bessel {
  const lifted = (order: number, x: Scalar): Scalar => {
    if (Math.abs(checkFinite(`The order of ${name}`, order)) > HIGHEST_ORDER)
      refuse(`The order of ${name}`, `at most ${HIGHEST_ORDER} in size`, order);
    const isEntire = isFirstKind && Number.isInteger(order);
    return analytic(
      name,
      (z) => f(order, z),
      (t) => t >= 0 || isEntire,
    )(x);
  };
  return lifted as Bessel;
}

function betaOf(a: number, b: number): number {
  const [small, large] = [Math.min(a, b), Math.max(a, b)];
  if (small <= 0) return NaN;
  const ratio = Gamma.gammaRatio(large, 0, small);
  if (ratio > 1e-300) return Gamma.gamma(small) * ratio;
  const remainders = Gamma.stirlingRemainder(a) + Gamma.stirlingRemainder(b) - Gamma.stirlingRemainder(a + b);
  return (
    Math.sqrt(2 * Math.PI * (1 / a + 1 / b)) *
    Math.exp(remainders - a * Math.log1p(b / a) - b * Math.log1p(a / b))
  );
}

/** The error function. */
export const erf: OfReals = fromCephes("erf", (x) => (Math.abs(x) > 6 ? Math.sign(x) : cephes.erf(x)));
/** 1 - erf(x), accurate where it is small. */
export const erfc: OfReals = fromCephes("erfc", (x) => (x < -6 ? 2 : cephes.erfc(x)));
/** Dawson's integral, exp(-x²) times the integral of exp(t²) from 0 to x. */
export const dawson: OfReals = fromCephes("dawson", cephes.dawsn);
/** The gamma function. */
export const gamma: OfReals = fromCephes("gamma", (x) => (x < -171 && x % 1 !== 0 ? 0 : cephes.gamma(x)));
/** 1/Γ(x), which is finite everywhere. */
export const reciprocalGamma: OfReals = fromCephes("reciprocalGamma", (x) =>
  x > 171.6 || (x <= 0 && x % 1 === 0) ? 0 : 1 / cephes.gamma(x),
);
/** log |Γ(x)|. */
export const logGamma: OfReals = fromCephes("logGamma", cephes.lgam);
/** Γ'(x)/Γ(x). */
export const digamma: OfReals = fromCephes("digamma", cephes.psi);
/** Γ(a) Γ(b)/Γ(a + b), for positive a and b. */
export const beta: Binary = lift({ name: "beta", real: betaOf }, 2);

/** The Airy function Ai. */
export const airyAi: Elementary = analytic("airyAi", airy("Ai", 0));
/** The Airy function Bi. */
export const airyBi: Elementary = analytic("airyBi", airy("Bi", 0));
/** The derivative of Ai. */
export const airyAiPrime: Elementary = analytic("airyAiPrime", airy("Ai", 1));
/** The derivative of Bi. */
export const airyBiPrime: Elementary = analytic("airyBiPrime", airy("Bi", 1));

/** The Bessel function of the first kind. */
export const besselJ: Bessel = bessel("besselJ", first, true);
/** The Bessel function of the second kind. */
export const besselY: Bessel = bessel("besselY", second, false);
/** The modified Bessel function of the first kind. */
export const besselI: Bessel = bessel("besselI", modifiedFirst, true);
/** The modified Bessel function of the second kind. */
export const besselK: Bessel = bessel("besselK", modifiedSecond, false);

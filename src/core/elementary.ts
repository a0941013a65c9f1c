/** The elementary functions, once, for numbers, Funs and the equation language. */
import * as C from "./complex.js";
import type { Complex } from "./complex.js";

/** The arithmetic of expressions of type T, in which derivatives are written. */
export interface Algebra<T> {
  constant(value: number): T;
  add(...terms: readonly T[]): T;
  scale(weight: number | Complex, x: T): T;
  multiply(a: T, b: T): T;
  call(f: Pointwise, ...args: readonly T[]): T;
}

/** One derivative for each argument of a function. */
export type Partials = <T>(k: Algebra<T>, ...args: T[]) => T[];

/** A function of any number of scalars. `complex` is absent where it has no meaning, as for max. */
export interface Pointwise {
  readonly name: string;
  readonly real: (...x: number[]) => number;
  readonly complex?: (...z: Complex[]) => Complex;
  /** Whether the value is real even for complex arguments. */
  readonly realValued?: boolean;
  /** Its derivatives. For a function that is not analytic, these are Wirtinger's ∂f/∂z. */
  readonly partials?: Partials;
  /** Wirtinger's ∂f/∂z̄, for a function of a complex argument that is not analytic. */
  readonly conjugatePartials?: Partials;
}

type Analytic = (z: Complex) => Complex;

/** z ↦ -i f(iz), which turns a hyperbolic function into its circular twin. */
const rotated =
  (f: Analytic): Analytic =>
  (z) => {
    const w = f({ re: -z.im, im: z.re });
    return { re: w.im, im: -w.re };
  };

const sinh: Analytic = ({ re, im }) => ({
  re: Math.sinh(re) * Math.cos(im),
  im: Math.cosh(re) * Math.sin(im),
});
const cosh: Analytic = ({ re, im }) => ({
  re: Math.cosh(re) * Math.cos(im),
  im: Math.sinh(re) * Math.sin(im),
});

/** The addition formula in tanh x and tan y, which cannot overflow. */
const tanh: Analytic = ({ re, im }) => {
  const [t, s] = [Math.tanh(re), Math.tan(im)];
  return C.div({ re: t, im: s }, { re: 1, im: t * s });
};

// The inverse functions are Kahan's forms in √(1 - z) and √(1 + z) ("Branch cuts for complex
// elementary functions", 1987), which keep their relative accuracy near 0 and near the cuts.
const asin: Analytic = (z) => {
  const [a, b] = [C.sqrt(C.sub(C.ONE, z)), C.sqrt(C.add(C.ONE, z))];
  return { re: Math.atan2(z.re, C.mul(a, b).re), im: Math.asinh(C.mul(C.conj(a), b).im) };
};
const acos: Analytic = (z) => {
  const [a, b] = [C.sqrt(C.sub(C.ONE, z)), C.sqrt(C.add(C.ONE, z))];
  return { re: 2 * Math.atan2(a.re, b.re), im: Math.asinh(C.mul(C.conj(b), a).im) };
};
const acosh: Analytic = (z) => {
  const [a, b] = [C.sqrt(C.sub(z, C.ONE)), C.sqrt(C.add(z, C.ONE))];
  return { re: Math.asinh(C.mul(C.conj(a), b).re), im: 2 * Math.atan2(a.im, b.re) };
};
const atanh: Analytic = ({ re, im }) => ({
  re: Math.log1p((4 * re) / ((1 - re) ** 2 + im ** 2)) / 4,
  im: Math.atan2(2 * im, (1 - re) * (1 + re) - im ** 2) / 2,
});

type Slope = <T>(k: Algebra<T>, x: T) => T;

const analytic = (name: string, real: (x: number) => number, complex: Analytic, slope: Slope): Pointwise => ({
  name,
  real,
  complex,
  partials: (k, x) => [slope(k, x)],
});

const constantSlope =
  (value: number | Complex): Partials =>
  (k) => [k.scale(value, k.constant(1))];

const realValued = (
  name: string,
  f: (z: Complex) => number,
  real: (x: number) => number,
  partials: Partials,
): Pointwise => ({
  name,
  real,
  complex: (z) => ({ re: f(z), im: 0 }),
  realValued: true,
  partials,
  conjugatePartials: (k, z) => partials(k, z).map((slope) => k.call(ELEMENTARY.conj, slope)),
});

const stepped = (name: "sign" | "floor" | "ceil" | "round"): Pointwise => ({
  name,
  real: Math[name],
  partials: constantSlope(0),
});

const identity = (x: number): number => x;

const reciprocal: Slope = (k, x) => k.call(BINARY.div, k.constant(1), x);
const reciprocalRoot: Slope = (k, x) => reciprocal(k, k.call(ELEMENTARY.sqrt, x));

/** 1 + sign · x². */
const onePlusSquare = <T>(k: Algebra<T>, sign: number, x: T): T =>
  k.add(k.constant(1), k.scale(sign, k.multiply(x, x)));

/** z̄/|z|, which is twice ∂|z|/∂z. Its value 0 at the origin is right for the products in which |z| is differentiable there. */
const conjugatePhase: Pointwise = {
  name: "The derivative of abs",
  real: Math.sign,
  complex: (z) => (C.isZero(z) ? z : C.scale(C.conj(z), 1 / C.abs(z))),
};

type ElementaryName =
  | "exp"
  | "log"
  | "sqrt"
  | `${"" | "a"}${"sin" | "cos" | "tan"}${"" | "h"}`
  | "conj"
  | "abs"
  | "real"
  | "imag"
  | "sign"
  | "floor"
  | "ceil"
  | "round";

/** The functions of one argument, by their names in the equation language. */
export const ELEMENTARY: Readonly<Record<ElementaryName, Pointwise>> = {
  exp: analytic("exp", Math.exp, C.exp, (k, x) => k.call(ELEMENTARY.exp, x)),
  log: analytic("log", Math.log, C.log, reciprocal),
  sqrt: analytic("sqrt", Math.sqrt, C.sqrt, (k, x) => k.scale(0.5, reciprocalRoot(k, x))),
  sin: analytic("sin", Math.sin, rotated(sinh), (k, x) => k.call(ELEMENTARY.cos, x)),
  cos: analytic(
    "cos",
    Math.cos,
    (z) => cosh(C.mul(C.I, z)),
    (k, x) => k.scale(-1, k.call(ELEMENTARY.sin, x)),
  ),
  tan: analytic("tan", Math.tan, rotated(tanh), (k, x) => onePlusSquare(k, 1, k.call(ELEMENTARY.tan, x))),
  sinh: analytic("sinh", Math.sinh, sinh, (k, x) => k.call(ELEMENTARY.cosh, x)),
  cosh: analytic("cosh", Math.cosh, cosh, (k, x) => k.call(ELEMENTARY.sinh, x)),
  tanh: analytic("tanh", Math.tanh, tanh, (k, x) => onePlusSquare(k, -1, k.call(ELEMENTARY.tanh, x))),
  asin: analytic("asin", Math.asin, asin, (k, x) => reciprocalRoot(k, onePlusSquare(k, -1, x))),
  acos: analytic("acos", Math.acos, acos, (k, x) => k.scale(-1, reciprocalRoot(k, onePlusSquare(k, -1, x)))),
  atan: analytic("atan", Math.atan, rotated(atanh), (k, x) => reciprocal(k, onePlusSquare(k, 1, x))),
  asinh: analytic("asinh", Math.asinh, rotated(asin), (k, x) => reciprocalRoot(k, onePlusSquare(k, 1, x))),
  acosh: analytic("acosh", Math.acosh, acosh, (k, x) =>
    k.multiply(reciprocalRoot(k, k.add(x, k.constant(-1))), reciprocalRoot(k, k.add(x, k.constant(1)))),
  ),
  atanh: analytic("atanh", Math.atanh, atanh, (k, x) => reciprocal(k, onePlusSquare(k, -1, x))),
  conj: { ...analytic("conj", identity, C.conj, (k) => k.constant(0)), conjugatePartials: constantSlope(1) },
  abs: realValued("abs", C.abs, Math.abs, (k, z) => [k.scale(0.5, k.call(conjugatePhase, z))]),
  real: realValued("real", (z) => z.re, identity, constantSlope(0.5)),
  imag: realValued(
    "imag",
    (z) => z.im,
    () => 0,
    constantSlope({ re: 0, im: -0.5 }),
  ),
  sign: stepped("sign"),
  floor: stepped("floor"),
  ceil: stepped("ceil"),
  round: stepped("round"),
};

/** The derivatives of max (for the sign 1) and of min (for -1): 1 for the argument that is chosen, and 0 for the other. */
const choice =
  (sign: number): Partials =>
  (k, a, b) => {
    const side = k.call(ELEMENTARY.sign, k.add(a, k.scale(-1, b)));
    return [sign, -sign].map((own) => k.add(k.constant(0.5), k.scale(own / 2, side)));
  };

/** x^y log x, with its limit at x = 0. It is one function so that no logarithm is taken of a base that needs none. */
const powerLog: Pointwise = {
  name: "The derivative of ^",
  real: (x, y) => (x === 0 && y > 0 ? 0 : x ** y * Math.log(x)),
  complex: (x, y) => (C.isZero(x) && y.re > 0 ? x : C.mul(C.pow(x, y), C.log(x))),
};

/** The functions of two arguments. */
export const BINARY: Readonly<Record<"add" | "mul" | "div" | "pow" | "max" | "min" | "atan2", Pointwise>> = {
  add: { name: "+", real: (a, b) => a + b, complex: C.add },
  mul: { name: "*", real: (a, b) => a * b, complex: C.mul },
  div: {
    name: "/",
    real: (a, b) => a / b,
    complex: C.div,
    partials: (k, a, b) => [reciprocal(k, b), k.scale(-1, k.call(BINARY.div, a, k.multiply(b, b)))],
  },
  pow: {
    name: "^",
    real: Math.pow,
    complex: C.pow,
    partials: (k, x, y) => [
      k.multiply(y, k.call(BINARY.pow, x, k.add(y, k.constant(-1)))),
      k.call(powerLog, x, y),
    ],
  },
  max: { name: "max", real: Math.max, partials: choice(1) },
  min: { name: "min", real: Math.min, partials: choice(-1) },
  atan2: {
    name: "atan2",
    real: Math.atan2,
    partials: (k, y, x) =>
      [x, k.scale(-1, y)].map((top) => k.call(BINARY.div, top, k.add(k.multiply(x, x), k.multiply(y, y)))),
  },
};

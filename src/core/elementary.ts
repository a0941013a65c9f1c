/** The elementary functions, once, for numbers, Funs and the equation language. */
import * as C from "./complex.js";
import type { Complex } from "./complex.js";

/** A function of any number of scalars. `complex` is absent where it has no meaning, as for max. */
export interface Pointwise {
  readonly name: string;
  readonly real: (...x: number[]) => number;
  readonly complex?: (...z: Complex[]) => Complex;
  /** Whether the value is real even for complex arguments. */
  readonly realValued?: boolean;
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

const analytic = (name: string, real: (x: number) => number, complex: Analytic): Pointwise => ({
  name,
  real,
  complex,
});

const realValued = (name: string, f: (z: Complex) => number, real: (x: number) => number): Pointwise => ({
  name,
  real,
  complex: (z) => ({ re: f(z), im: 0 }),
  realValued: true,
});

const identity = (x: number): number => x;

/** The functions of one argument, by their names in the equation language. */
export const ELEMENTARY = {
  exp: analytic("exp", Math.exp, C.exp),
  log: analytic("log", Math.log, C.log),
  sqrt: analytic("sqrt", Math.sqrt, C.sqrt),
  sin: analytic("sin", Math.sin, rotated(sinh)),
  cos: analytic("cos", Math.cos, (z) => cosh(C.mul(C.I, z))),
  tan: analytic("tan", Math.tan, rotated(tanh)),
  sinh: analytic("sinh", Math.sinh, sinh),
  cosh: analytic("cosh", Math.cosh, cosh),
  tanh: analytic("tanh", Math.tanh, tanh),
  asin: analytic("asin", Math.asin, asin),
  acos: analytic("acos", Math.acos, acos),
  atan: analytic("atan", Math.atan, rotated(atanh)),
  asinh: analytic("asinh", Math.asinh, rotated(asin)),
  acosh: analytic("acosh", Math.acosh, acosh),
  atanh: analytic("atanh", Math.atanh, atanh),
  conj: analytic("conj", identity, C.conj),
  abs: realValued("abs", C.abs, Math.abs),
  real: realValued("real", (z) => z.re, identity),
  imag: realValued(
    "imag",
    (z) => z.im,
    () => 0,
  ),
  sign: { name: "sign", real: Math.sign },
} as const satisfies Record<string, Pointwise>;

/** The functions of two arguments. */
export const BINARY = {
  add: { name: "+", real: (a, b) => a + b, complex: C.add },
  mul: { name: "*", real: (a, b) => a * b, complex: C.mul },
  div: { name: "/", real: (a, b) => a / b, complex: C.div },
  pow: { name: "^", real: Math.pow, complex: C.pow },
  max: { name: "max", real: Math.max },
  min: { name: "min", real: Math.min },
  atan2: { name: "atan2", real: Math.atan2 },
} as const satisfies Record<string, Pointwise>;

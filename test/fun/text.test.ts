/** Funs from text, against closed forms. */
import { expect, it } from "vitest";
import { Circle, complex, Fun, SphereSpace, TensorSpace } from "funspace";
import { expectClose, expectFailure } from "../support/expect.js";

const { PI } = Math;

it("reads the equation language, with parameters", () => {
  expectClose(Fun("sin(x^2)", [0, 10])(2), Math.sin(4), 1e-13);
  expectClose(Fun("[cos(t), exp(i*t)]", [0, 1])(1), [Math.cos(1), complex(Math.cos(1), Math.sin(1))], 1e-15);
  const parameters = { a: 2, f: Fun(Math.exp) };
  expectClose(
    Fun("a*x*f(y)", TensorSpace([-1, 1], [-1, 1]), { parameters })(0.3, 0.4),
    0.6 * Math.exp(0.4),
    1e-14,
  );
  expectClose(Fun("f(x)", [0, 1], { parameters: { f: Math.cbrt } }).integral(), 0.75, 1e-14);
});

it("serves on contours and curved spaces", () => {
  expectClose(Fun("exp(z)/z", Circle()).integral(), complex(0, 2 * PI), 1e-13);
  expectClose(Fun("cos(theta)^2", SphereSpace()).integral(), (4 * PI) / 3, 1e-14);
});

it("finds kinks and jumps", () => {
  expectClose(Fun("abs(x - 0.3) + sign(x)").domain.breakpoints, [-1, 0, 0.3, 1], 1e-15);
  expectClose(Fun("abs(x)", [-1, 1], { tolerance: 1e-10 }).integral(), 1, 1e-10);
});

it.each([
  // π I₀(1).
  ["exp(x)/sqrt(1 - x^2)", [-1, 1], PI * 1.2660658777520084],
  // Σ n^-n.
  ["x^(-x)", [0, 1], 1.2912859970626636],
  ["1/(sqrt(x)*(1 + x))", [0, Infinity], PI],
  ["x^3/(exp(x) - 1)", [0, Infinity], PI ** 4 / 15],
])("finds the singularities of %s", (text, domain, integral) => {
  expectClose(Fun(text, domain).integral(), integral, 1e-13);
});

it("holds a whole whose parts are no Funs", () => {
  expectClose([Fun("exp(-1/x^2)")(0.5), Fun("(x - sin(x))/x^3", [-2, 2])(0)], [Math.exp(-4), 1 / 6], 1e-12);
});

it("refuses what is no finite formula, and runs nothing", () => {
  expectFailure(() => Fun("sin(q)"), "parse", /"q"/);
  expectFailure(() => Fun("globalThis.reached = 1"), "parse", /./);
  expect(globalThis.reached).toBeUndefined();
  expectFailure(() => Fun("1/x"), "non-finite", /pole/);
  expectFailure(() => Fun("sqrt(x)"), "non-finite", /NaN/);
  expectFailure(() => Fun(Math.sin, [0, 1], { parameters: {} }), "invalid-argument", /parameters/);
});

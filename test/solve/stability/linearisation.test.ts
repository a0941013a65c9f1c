import fc from "fast-check";
import { describe, it } from "vitest";
import { complex, Fourier, Fun, Problem, Simulation, stability } from "funspace";
import { expectClose } from "../../support/expect.ts";

/** About a uniform state, dt(u) = f(u) grows at f′(u). A Simulation evaluates f by a path of its own. */
function expectDerivative(expression, at, isComplex) {
  const parameters = { g: (v) => v / (0.01 + v * v), h: Fun(Math.sin, [-3, 3]) };
  const problem = Problem({
    space: Fourier(),
    unknowns: { u: "scalar" },
    parameters,
    equations: [`dt(u) = ${expression}`],
    complex: isComplex,
  });
  const f = (shift) => {
    const u = isComplex ? complex(at.re + shift, at.im) : at.re + shift;
    const value = Simulation(problem, { modes: 1, initial: { u } }).evaluate(`ave(${expression})`);
    return isComplex ? value : complex(value);
  };
  const [above, below] = [f(1e-6), f(-1e-6)];
  const slope = complex((above.re - below.re) / 2e-6, (above.im - below.im) / 2e-6);
  const { values } = stability(problem, {
    about: { u: isComplex ? complex(at.re, at.im) : at.re },
    wavenumbers: { x: 0 },
  });
  expectClose(values, [slope], 1e-8 * (1 + Math.hypot(slope.re, slope.im)));
}

const part = fc.double({ min: 0.2, max: 0.7, noNaN: true });
const ANALYTIC = [
  ..."exp log sqrt sin cos tan sinh cosh tanh asin acos atan asinh atanh"
    .split(" ")
    .map((name) => `${name}(u)`),
  "acosh(1 + u)",
  "u^2.5",
  "2^u",
  "u^u",
  "u/(1 + u^3)",
];

describe("the linearisation", () => {
  it.each(ANALYTIC)("of %s is its derivative, for real and complex values", (expression) => {
    fc.assert(
      fc.property(fc.record({ re: part, im: part }), (at) =>
        [false, true].forEach((isComplex) => expectDerivative(expression, at, isComplex)),
      ),
      { numRuns: 2 },
    );
  });

  it.each(["abs(u - 1)", "max(u, 2*u)", "min(u^2, 3)", "atan2(u, 1 - u)", "sign(u)*u", "g(u)", "h(2*u)"])(
    "of %s is its derivative, for real values",
    (expression) => {
      fc.assert(
        fc.property(part, (re) => expectDerivative(expression, { re }, false)),
        { numRuns: 2 },
      );
    },
  );
});

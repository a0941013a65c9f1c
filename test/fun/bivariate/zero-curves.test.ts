/** Zero curves whose number and lengths are known. */
import { expect, it } from "vitest";
import { Fun, LowRankFun, sqrt, TensorSpace, zeroCurves } from "funspace";
import { expectClose, expectFailure } from "../../support/expect.js";

const square = TensorSpace([-1, 1], [-1, 1]);
const lengthOf = (curve) => sqrt(curve.derivative().dot(curve.derivative())).integral();

it.each([
  ["x^2 + y^2 - 0.25", [Math.PI]],
  ["x^2 + y^2 - 1", [2 * Math.PI]],
  ["(x - 0.31)^2 + (y - 0.2)^2 - 1e-6", [2e-3 * Math.PI]],
  // Twice the lemniscate constant, times the half width.
  ["(x^2 + y^2)^2 - 0.81*(x^2 - y^2)", [0.9 * 5.244115108584239]],
  ["sin(5*x)*sin(5*y)", [2, 2, 2, 2, 2, 2]],
  ["(1 - x)*(y - 0.2)", [2, 2]],
  ["x^2 + y^2", []],
])("%s = 0", (text, lengths) => expectClose(zeroCurves(Fun(text, square)).map(lengthOf), lengths, 1e-9));

it("Trott's quartic has four closed curves, on which it vanishes", () => {
  const f = LowRankFun(
    (x, y) => 144 * (x ** 4 + y ** 4) - 225 * (x * x + y * y) + 350 * (x * y) ** 2 + 81,
    TensorSpace([-1.1, 1.2], [-1.2, 1.1]),
  );
  const curves = zeroCurves(f);
  expect(curves.map(({ domain }) => domain.isPeriodic)).toEqual([true, true, true, true]);
  for (const curve of curves)
    expectClose(
      [-0.7, 0.1, 0.9].map((t) => f(...curve(t))),
      [0, 0, 0],
      1e-11,
    );
});

it.each([
  ["exp(-40*(x^2 + y^2))", "unresolved", /too flat/],
  ["(x - y)^2", "unresolved", /too flat/],
  ["y^2 - x^3", "no-convergence", /cusp/],
  ["0*x", "ill-posed", /everywhere/],
])("%s = 0 is refused", (text, code, message) =>
  expectFailure(() => zeroCurves(Fun(text, square)), code, message),
);

import fc from "fast-check";
import { expect, it } from "vitest";
import { abs, ArraySpace, Chebyshev, cos, Fun, sin, TensorSpace } from "funspace";
import { between, numbers } from "../support/arbitraries.js";
import { EPS, expectClose, expectFailure } from "../support/expect.js";

const x = Fun.identity();

it("obeys the laws of matrices", () => {
  const matrices = numbers(27).map((c) =>
    Fun.fromCoefficients(ArraySpace(Chebyshev(), 3, 3), c, { shape: [3, 3, 3] }),
  );
  const law = (a, b, t) => {
    expectClose(a.dot(b).determinant()(t), a.determinant()(t) * b.determinant()(t), 1e-11);
    expectClose(a.dot(b).transpose()(t), b.transpose().dot(a.transpose())(t), 1e-13);
    expectClose(a.dot(b).trace()(t), b.dot(a).trace()(t), 1e-13);
  };
  fc.assert(fc.property(matrices, matrices, between(-1, 1), law), { numRuns: 8 });
});

it("builds arrays from Funs in any spaces", () => {
  const turn = Fun.array([
    [cos(x), sin(x).neg()],
    [sin(x), cos(x)],
  ]);
  const v = Fun.array([abs(x), 2]);
  const [c, s] = [Math.cos(0.5), Math.sin(0.5)];
  expectClose(turn.dot(v)(0.5), [c / 2 - 2 * s, s / 2 + 2 * c], 16 * EPS);
  expectClose(
    turn.matrixInverse()(0.5),
    [
      [c, s],
      [-s, c],
    ],
    16 * EPS,
  );
  expectClose(
    [v.dot(v)(-0.5), turn.determinant()(0.1), v.compose(x.div(2))(-1)],
    [4.25, 1, [0.5, 2]],
    16 * EPS,
  );
  expectFailure(() => v.dot(Fun.array([x, x, x])), "incompatible", /\[2\] and \[3\]/);
  expectFailure(() => v.determinant(), "incompatible", /square/);
  expectFailure(() => Fun.array([[x, 1], [x]]), "invalid-argument", /rectangular/);
});

it("slices, and integrates along one axis", () => {
  const f = Fun((a, b) => Math.cos(a * b), TensorSpace({ u: [-1, 1], v: [-1, 1] }));
  expectClose(
    [f.integral(), f.integral("v")(0.5), f.slice("u", 0.5)(1), f.slice(1, 1).slice("u", 1)],
    [3.7843322814687321, 4 * Math.sin(0.5), Math.cos(0.5), Math.cos(1)],
    16 * EPS,
  );
  expect(f.integral(0).space.names).toEqual(["v"]);
});

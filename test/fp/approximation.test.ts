import * as E from "fp-ts/lib/Either.js";
import { pipe } from "fp-ts/lib/function.js";
import { expect, it } from "vitest";
import { abs, complex, Fun, randomFun, sample } from "funspace";
import * as F from "funspace/fp";
import { expectClose } from "../support/expect.js";
import { code, value } from "./results.js";

const x = Fun.identity();

it("fits, inverts and approximates in a pipe", () => {
  const line = pipe(
    [
      [0, 1, 2],
      [1, 3, 5],
    ],
    F.fit([0, 2], { length: 2 }),
    E.flatMap(F.inverse()),
    E.flatMap(F.at(4)),
  );
  expectClose(value(line), 1.5, 1e-14);
  expectClose(value(F.minimax(1)(x.pow(2))).error, 0.5, 1e-15);
  expectClose(value(F.aaa([0, 1])((t) => 1 / (t + 2))).poles, [-2], 1e-13);
  expectClose(value(F.convolve(Fun(1))(Fun(3)))(0), 6, 1e-14);
  expect(value(F.sample(3, { seed: 1 })(Fun(1)))).toEqual(sample(Fun(1), 3, { seed: 1 }));
  expect(F.FunEq.equals(value(F.randomFun({ seed: 1 })([0, 1])), randomFun([0, 1], { seed: 1 }))).toBe(true);
  expect([code(F.inverse()(x.pow(2))), code(F.sample(1)(x))]).toEqual(["ill-posed", "invalid-argument"]);
});

it("takes functions of two variables apart", () => {
  const f = Fun((s, t) => s * t * t - 0.125);
  expectClose([value(F.slice("y", 0.5)(f))(1), value(F.integralAlong("y")(f))(0)], [0.125, -0.25], 1e-15);
  expectClose(
    value(
      pipe(
        F.lowRank()((s, t) => s - t),
        E.flatMap(F.commonZeros(f)),
      ),
    ),
    [[0.5, 0.5]],
    1e-14,
  );
});

it("reshapes Funs, and multiplies them as matrices", () => {
  expect([F.pieces()(abs(x)).length, value(F.stride(x.pow(2)))]).toEqual([2, 2]);
  expectClose(value(F.setDomain([0, 4])(x))(3), 0.5, 1e-15);
  expectClose(F.integral(value(F.reverseOrientation(x.pow(2)))), -2 / 3, 1e-15);
  expectClose(value(F.complexRoots(x.sub(complex(0, 0.5)))), [complex(0, 0.5)], 1e-15);
  const a = Fun((t) => [
    [2, t],
    [0, 1],
  ]);
  const steps = [
    F.transpose,
    F.matrixInverse,
    F.trace,
    F.determinant,
    F.component(0, 1),
    F.dot(Fun(() => [1, 1])),
  ];
  expectClose(
    steps.map((step) => value(step(a))(0.5)),
    [[2, 0, 0.5, 1], [0.5, -0.25, 0, 1], 3, 2, 0.5, [2.5, 1]],
    1e-15,
  );
});

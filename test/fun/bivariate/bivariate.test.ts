import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  Chebyshev,
  coefficientFuns,
  commonZeros,
  complex,
  Fourier,
  Fun,
  LowRankFun,
  ProductFun,
  TensorSpace,
} from "funspace";
import { between } from "../../support/arbitraries.js";
import { expectClose, expectFailure } from "../../support/expect.js";

const square = TensorSpace(Chebyshev(), Chebyshev());
const wave = (x, y) => Math.cos(x * y);

describe("LowRankFun", () => {
  test("a product has rank 1", () => {
    const f = LowRankFun((x, y) => x ** 2 * y ** 3, square);
    expect(f.rank).toBe(1);
    expectClose(f(0.1, 0.2), 0.1 ** 2 * 0.2 ** 3, 1e-16);
    expectClose([f.terms()[0].value, f.norm()], Array(2).fill(Math.sqrt(4 / 35)), 1e-15);
  });

  test("only the factors need be resolved", () => {
    const f = LowRankFun((x, y) => Math.sin(3000 * (x + y)));
    expect(f.rank).toBe(2);
    expectClose(f(0.1, 0.25), Math.sin(1050), 1e-11);
  });

  test.each([
    ["a square", (x, y) => Math.exp(x * y + x), square],
    [
      "a strip",
      (x, y) => complex(Math.cos(y + Math.sin(x)), y * Math.sin(x + y)),
      TensorSpace(Fourier(), [0, 2]),
    ],
  ])("its terms are a singular value expansion on %s", (_, f, space) => {
    const terms = LowRankFun(f, space).terms();
    for (const side of ["x", "y"])
      terms.forEach((a) => terms.forEach((b) => expectClose(a[side].inner(b[side]), a === b ? 1 : 0, 1e-13)));
    const slice = terms.map(({ value, x, y }) => x.mul(y(0.7)).mul(value)).reduce((a, b) => a.add(b));
    expectClose(slice(0.3), f(0.3, 0.7), 1e-14);
  });

  test("calculus, slices and extrema, at any scale", () => {
    const f = LowRankFun(wave);
    expectClose(f.integral(), 3.7843322814687321, 1e-14);
    expectClose(f.integral("y")(0.5), 4 * Math.sin(0.5), 1e-14);
    expectClose(f.derivative([0, 1]).evaluate([0.5], [0.4]), [-0.5 * Math.sin(0.2)], 1e-13);
    expectClose(f.slice("x", 0.5)(0.4), Math.cos(0.2), 1e-15);
    expectClose(LowRankFun((x, y) => wave(x, y) - (x - 0.3) ** 2).maximum().at, [0.3, 0], 1e-7);
    for (const unit of [1e100, 1e-100]) {
      const scaled = LowRankFun((x, y) => unit * wave(x / unit, y), TensorSpace([-unit, unit], [-1, 1]));
      expectClose(scaled.integral() / unit ** 2, 3.7843322814687321, 1e-14);
    }
  });

  test("a function's own rounding errors do not pass for rank", () => {
    const f = LowRankFun((x, y) => 30 + Math.cos(x * y) - 30);
    expect(f.rank).toBeLessThan(10);
    expectClose(f(0.3, 0.7), Math.cos(0.21), 1e-13);
  });

  test("arithmetic mixes with Funs and numbers", () => {
    const [f, g] = [LowRankFun(wave), Fun((x, y) => 3 + x * y * y)];
    const h = f.mul(g).add(2).div(LowRankFun(g)).sub(f).neg();
    fc.assert(
      fc.property(between(-1, 1), between(-1, 1), (x, y) => expectClose(h(x, y), -2 / g(x, y), 1e-13)),
    );
    expect(f.sub(f).rank).toBe(0);
    expect(f.toFun().sub(Fun(wave)).norm()).toBeLessThan(1e-14);
  });

  test("bad functions are refused", () => {
    expectFailure(() => LowRankFun((x, y) => Math.abs(x - y)), "unresolved", /rank/);
    expectFailure(() => LowRankFun((x, y) => Math.log(x + y)), "non-finite", /NaN at x/);
    expectFailure(() => LowRankFun(wave, [0, 1]), "invalid-argument", /rectangle/);
    expectFailure(() => LowRankFun(wave)(2, 0), "outside-domain", /2 is outside/);
  });
});

test("ProductFun takes a matrix, Funs of x, or a function", () => {
  const made = [
    ProductFun(
      [
        [0, 0],
        [0, 1],
      ],
      square,
    ),
    ProductFun([Fun(0), Fun.identity()], Chebyshev()),
    ProductFun((x, y) => x * y),
  ];
  for (const f of made) expectClose(f(0.1, 0.2), 0.02, 1e-16);
  const f = Fun((x, y) => Math.exp(x + 2 * y));
  expect(ProductFun(coefficientFuns(f), Chebyshev()).sub(f).norm()).toBeLessThan(1e-15);
});

describe("commonZeros", () => {
  const circle = Fun((x, y) => x * x + y * y - 0.25);

  test("a line meets a circle twice", () => {
    fc.assert(
      fc.property(between(-1.5, 1.5), (angle) => {
        const [c, s] = [Math.cos(angle), Math.sin(angle)];
        expectClose(
          commonZeros(
            circle,
            LowRankFun((x, y) => s * x - c * y),
          ),
          [-c / 2, -s / 2, c / 2, s / 2],
          1e-14,
        );
      }),
      { numRuns: 15 },
    );
  });

  test("finds every point of a lattice once, on edges and corners too", () => {
    const zeros = commonZeros(
      Fun((x, y) => Math.sin(4 * Math.PI * (x + y))),
      Fun((x, y) => Math.sin(4 * Math.PI * (x - y))),
    );
    const eighths = Array.from({ length: 17 }, (_, k) => k - 8);
    expectClose(
      zeros,
      eighths.flatMap((i) => eighths.filter((j) => (i + j) % 2 === 0).map((j) => [i / 8, j / 8])),
      1e-14,
    );
  });

  test("tangency, near misses, periods, pieces and scales", () => {
    expectClose(
      commonZeros(
        circle,
        Fun((_x, y) => y - 0.5),
      ),
      [[0, 0.5]],
      1e-7,
    );
    expect(
      commonZeros(
        circle,
        Fun((_x, y) => y - 0.5 - 1e-10),
      ),
    ).toEqual([]);
    const strip = TensorSpace(Fourier(), [-1, 1]);
    expectClose(
      commonZeros(
        Fun((x) => Math.sin(x), strip),
        Fun((x, y) => 2 * y - Math.cos(x), strip),
      ),
      [0, 0.5, Math.PI, -0.5],
      1e-14,
    );
    const broken = Fun((x, y) => Math.abs(x) - y, TensorSpace([-1, 0, 1], [-1, 1]));
    expectClose(
      commonZeros(
        broken,
        Fun((x, y) => y - 2 * x * x),
      ),
      [-0.5, 0.5, 0, 0, 0.5, 0.5],
      1e-14,
    );
    const wide = TensorSpace([0, 1e100], [0, 1e-100]);
    const [[x, y]] = commonZeros(
      Fun((s, t) => s - 1e200 * t, wide),
      Fun((s, t) => 1e-100 * (s * t - 0.25), wide),
    );
    expectClose([x / 1e100, y * 1e100], [0.5, 0.5], 1e-14);
  });

  test("a shared curve is refused", () => {
    expectFailure(
      () => commonZeros(circle, circle.mul(Fun((x, y) => 3 + x + y))),
      "ill-posed",
      /not isolated/,
    );
    expectFailure(() => commonZeros(circle, circle.mul(0)), "ill-posed", /not isolated/);
    expectFailure(() => commonZeros(circle, Fun.identity()), "invalid-argument", /2 variables/);
  });
});

import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  BlockOperator,
  Chebyshev,
  complex,
  Conversion,
  DefiniteIntegral,
  Derivative,
  Dirichlet,
  Evaluation,
  Fourier,
  Fredholm,
  Fun,
  HermiteFunctions,
  Integral,
  Kronecker,
  Laplacian,
  Multiplication,
  PartialInverse,
  solve,
  TensorSpace,
  Ultraspherical,
  Volterra,
} from "funspace";
import { between, complexNumber, series } from "../support/arbitraries.js";
import { EPS, expectClose, expectFailure } from "../support/expect.js";

const x = Fun.identity();
const D = Derivative();
const funs = series(6).map((c) => Fun.fromCoefficients([-1, 1], c));
const square = TensorSpace(Chebyshev(), Chebyshev());
const C = Conversion(Chebyshev(), Ultraspherical(1));

describe("integrals", () => {
  it("undo derivatives, from the left end", () => {
    fc.assert(
      fc.property(funs, between(-1, 1), (f, t) => {
        expectClose(D.pow(2).mul(Integral(2)).apply(f)(t), f(t), 100 * EPS);
        expectClose(Integral().mul(D).apply(f)(t), f.sub(f(-1))(t), 100 * EPS);
      }),
    );
  });

  it("keep the mean of a periodic function unless they are given a periodic space", () => {
    const f = Fun((t) => 1 + Math.cos(t), Fourier());
    expectClose(
      [Integral().apply(f)(2), Integral(Fourier()).apply(f)(2)],
      [2 + Math.sin(2), Math.sin(2)],
      20 * EPS,
    );
  });

  it("take a kernel as a function or a Fun, real or complex", () => {
    const kernel = Fun((s, t) => Math.exp(s * t), square);
    expectClose(Fredholm(kernel).apply(1)(0.5), 4 * Math.sinh(0.5), 20 * EPS);
    expectClose(Volterra((s, t) => complex(s, t)).apply(1)(0.5), complex(0.75, -0.375), 10 * EPS);
    expectClose(Multiplication(x).mul(DefiniteIntegral().mul(x)).apply(x)(0.5), 1 / 3, 4 * EPS);
  });
});

it("has adjoints that move across an inner product", () => {
  const bump = x.pow(2).sub(1).pow(2);
  fc.assert(
    fc.property(funs, funs, funs, complexNumber, (a, f, g, z) => {
      const nonlocal = Volterra((s, t) => complex(s - 2 * t, s * t)).add(Fredholm((s, t) => s + t * t));
      const L = Multiplication(a.mul(z)).mul(D.pow(2)).add(D.mul(z)).add(nonlocal).add(Integral());
      const u = f.mul(bump);
      expectClose(g.inner(L.apply(u)), L.adjoint().apply(g).inner(u), 1e-12);
    }),
    { numRuns: 15 },
  );
});

it("transposes matrices, and finds the space that a transpose comes from", () => {
  const A = D.pow(2).add(x).on(Chebyshev());
  expect(A.transpose().toMatrix(9).to2DArray()).toEqual(A.toMatrix(9).transpose().to2DArray());
  expect([A.transpose().domainSpace, A.transpose().rangeSpace].map(String)).toEqual(
    [A.rangeSpace, A.domainSpace].map(String),
  );
  expect(D.transpose().mul(D).on(Chebyshev()).toMatrix(4).diag()).toEqual([0, 1, 4, 9]);
});

it("has the commutator [D, f] = f', and the ladder operators of the oscillator", () => {
  fc.assert(
    fc.property(funs, funs, between(-1, 1), (f, u, t) =>
      expectClose(D.commutator(f).apply(u)(t), f.derivative().mul(u)(t), 1e-12),
    ),
  );
  const lowering = D.add(Fun.identity([-Infinity, Infinity])).mul(Math.SQRT1_2);
  const matrix = lowering.commutator(lowering.adjoint()).on(HermiteFunctions()).toMatrix(3);
  expectClose(matrix.to1DArray(), [1, 0, 0, 0, 1, 0, 0, 0, 1], 20 * EPS);
});

it("inverts a conversion wholly, or up to a bandwidth", () => {
  const whole = PartialInverse(C).mul(C);
  expect([whole.bandwidths, whole.entry(3, 3), whole.entry(3, 41)]).toEqual([[0, Infinity], 1, 0]);
  expect(PartialInverse(C, 4).mul(C).toMatrix(2, 9).to2DArray()).toEqual([
    [1, 0, 0, 0, 0, 0, -0.5, 0, 0],
    [0, 1, 0, 0, 0, 0, 0, -1, 0],
  ]);
  expectClose(PartialInverse(C).mul(D).apply(x.pow(3)).coefficients(), [1.5, 0, 1.5], 4 * EPS);
});

it("samples a kernel once for each space, and caches entries without changing them", () => {
  let calls = 0;
  const K = Fredholm((s, t) => {
    calls++;
    return s * t;
  });
  K.apply(x);
  const first = calls;
  expectClose(K.apply(x.pow(3))(1), 2 / 5, 4 * EPS);
  expect(calls).toBe(first);
  const A = D.pow(2).add(Fun(Math.exp)).on(Chebyshev());
  const kept = A.cached();
  for (const i of [3, 40, 20, 1e6]) expect(kept.entry(i, i + 2)).toBe(A.entry(i, i + 2));
});

describe("in several variables", () => {
  const f = Fun((s, t) => s * s + t * t * t * s, square);

  it("takes partial derivatives, Laplacians and variable coefficients", () => {
    expectClose(Derivative([0, 1]).apply(f)(0.5, 0.2), 0.06, 20 * EPS);
    expectClose(Multiplication(f).mul(Laplacian()).apply(f)(0.5, 0.2), 0.254 * 2.6, 100 * EPS);
    const g = Fun((s, t, u) => s * s * Math.sin(t) * u, TensorSpace([0, 1], Fourier(), [0, 2]));
    expectClose(Laplacian().apply(g)(0.5, 1, 2), 3.5 * Math.sin(1), 1e-13);
  });

  it("has Kronecker products that act on each factor of a product", () => {
    const [first, second] = [(s) => s, (_s, t) => t].map((coordinate) => Fun(coordinate, square));
    const [A, B] = [D.add(x), Integral().sub(2)];
    fc.assert(
      fc.property(funs, funs, (u, v) => {
        const image = Kronecker(A, B).apply(u.compose(first).mul(v.compose(second)));
        expectClose(image(0.3, -0.7), A.apply(u).mul(B.apply(v)(-0.7))(0.3), 1e-12);
      }),
      { numRuns: 20 },
    );
  });

  it("restricts to faces and points, and integrates", () => {
    expectClose(
      Dirichlet()
        .apply(f)
        .map((face) => face(0.5)),
      [0.875, 1.125, -0.25, 0.75],
      8 * EPS,
    );
    expectClose(
      [Kronecker(Evaluation(0.5), Evaluation(1, 1)).apply(f), DefiniteIntegral().apply(f)],
      [1.5, 4 / 3],
      40 * EPS,
    );
  });

  it("orders its matrix by total degree", () => {
    expect(Laplacian(square).toMatrix(1, 6).to1DArray()).toEqual([0, 0, 0, 4, 0, 4]);
    expect(String(Derivative(square, [0, 1]).rangeSpace)).toMatch(/x: Chebyshev.*y: Ultraspherical\(1/);
  });
});

describe("block operators", () => {
  const A = BlockOperator([
    [D, x],
    [0, 2],
  ]);
  const at = (functions) => functions.map((f) => f(0.4));

  it("compose and add as their actions do", () => {
    const B = BlockOperator([
      [1, D],
      [x, D.pow(2)],
    ]);
    fc.assert(
      fc.property(funs, funs, (u, v) => {
        const expected = A.apply(B.apply([u, v])).map((f, k) => f.sub([u, v][k].derivative()));
        expectClose(at(A.mul(B).sub(D).apply([u, v])), at(expected), 1e-12);
      }),
      { numRuns: 20 },
    );
  });

  it("make the divergence as minus the adjoint of the gradient", () => {
    const gradient = BlockOperator([[Derivative([1, 0])], [Derivative([0, 1])]]);
    const [divergence] = gradient
      .adjoint()
      .neg()
      .apply(Fun((s, t) => [s * t, t * t], square));
    expectClose(divergence(0.3, 0.5), 1.5, 20 * EPS);
  });

  it("interlace their matrices", () => {
    const bound = BlockOperator([
      [1, 2],
      [3, 4],
    ]).on([-1, 1]);
    expect(bound.toMatrix(3).to2DArray()).toEqual([
      [1, 2, 0],
      [3, 4, 0],
      [0, 0, 1],
    ]);
    expect(bound.transpose().toMatrix(2).to2DArray()).toEqual([
      [1, 3],
      [2, 4],
    ]);
  });
});

it.each([
  [() => D.apply(Fun(1, square)), "incompatible", /Kronecker/],
  [() => Derivative([0, 1]).on([0, 1]), "incompatible", /2 variables/],
  [() => D.add(1).pow(200).pow(200), "limit", /parts/],
  [() => Laplacian().pow(20).on(square), "limit", /terms/],
  [() => PartialInverse(D.on([-1, 1]), 2).entry(0, 0), "incompatible", /upper triangular/],
  [() => solve(PartialInverse(C), 1), "incompatible", /bandwidth/],
  [() => Integral(Chebyshev()).transpose().entry(0, 0), "incompatible", /dense rows/],
  [() => C.transpose().adjoint(), "incompatible", /no adjoint/],
  [() => Integral(HermiteFunctions()), "incompatible", /no banded integral/],
  [() => Volterra(3), "invalid-argument", /function of x and y/],
  [() => Fredholm(() => NaN).apply(x), "non-finite", /kernel/],
  [() => D.mul(Dirichlet()).apply(x), "incompatible", /2 values/],
  [() => BlockOperator([[D], [1, 2]]), "invalid-argument", /one length/],
  [() => BlockOperator([[D, 1]]).mul(BlockOperator([[D, 1]])), "incompatible", /multiplied/],
  [() => BlockOperator([[D, 1]]).apply([x]), "invalid-argument", /2 functions/],
])("case %# is refused", expectFailure);

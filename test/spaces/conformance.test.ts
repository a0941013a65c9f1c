import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  Chebyshev,
  Derivative,
  Evaluation,
  Fourier,
  Fun,
  Multiplication,
  TensorSpace,
  Ultraspherical,
} from "funspace";
import * as C from "../../src/core/complex.js";
import { between, noise, series } from "../support/arbitraries.js";
import { expectClose } from "../support/expect.js";

/** Each space with its basis in closed form, as a function of an index and a point. */
const theta = (x, a, b) => Math.acos((2 * x - a - b) / (b - a));
const chebyshev = (a, b) => [Chebyshev([a, b]), (k, x) => Math.cos(k * theta(x, a, b))];
const fourier = (a, b) => [
  Fourier([a, b]),
  (k, x) => (k % 2 === 1 ? Math.sin : Math.cos)((Math.ceil(k / 2) * 2 * Math.PI * (x - a)) / (b - a)),
];

/** DLMF 18.5.11: C_n(cos θ) = Σ (λ)_l (λ)_(n-l) cos((n - 2l)θ) / (l! (n - l)!). */
function ultraspherical(lambda, a, b) {
  const ratio = (l) => (l === 0 ? 1 : (ratio(l - 1) * (lambda + l - 1)) / l);
  const term = (n, l, x) => ratio(l) * ratio(n - l) * Math.cos((n - 2 * l) * theta(x, a, b));
  return [
    Ultraspherical(lambda, [a, b]),
    (n, x) => Array.from({ length: n + 1 }, (_, l) => term(n, l, x)).reduce((s, t) => s + t),
  ];
}

const AXES = [
  chebyshev(-1, 1),
  chebyshev(2, 5),
  ultraspherical(1, -1, 1),
  ultraspherical(2, 0, 3),
  ultraspherical(0.5, -2, 1),
  ultraspherical(-0.3, 0, 2),
  fourier(0, 2 * Math.PI),
  fourier(-1, 2),
];

const PRODUCTS = [
  [chebyshev(-1, 1), chebyshev(0, 2)],
  [fourier(0, 4), chebyshev(0, 2)],
  [ultraspherical(1, -1, 1), fourier(-1, 2), fourier(0, 4)],
];

/** Series have up to 8 terms an axis, of size up to 1, and basis functions reach 120. */
const TOLERANCE = 1e-12;

const sum = (terms) => terms.reduce(C.add, C.ZERO);

describe.each(
  [...AXES.map((axis) => [axis]), ...PRODUCTS].map((axes) => ({
    axes,
    space: TensorSpace(...axes.map(([s]) => s)),
  })),
)("$space", ({ axes, space }) => {
  const lengths = fc.tuple(...axes.map(() => fc.integer({ min: 1, max: axes.length === 1 ? 8 : 4 })));
  const funs = fc
    .tuple(lengths, fc.boolean(), fc.integer({ min: 1000, max: 1e6 }))
    .map(([shape, isComplex, seed]) => {
      const [re, im] = [seed, seed + 999].map((s) =>
        noise(
          shape.reduce((a, b) => a * b),
          s,
        ),
      );
      return Fun.fromCoefficients(space, isComplex ? { re, im } : re, { shape });
    });
  const points = fc.tuple(...axes.map(([{ domain }]) => between(domain.left, domain.right)));
  const orders = (k) => axes.map((_, j) => (j === k ? 1 : 0));

  it("evaluates to the sum of its basis functions", () => {
    fc.assert(
      fc.property(funs, points, (f, point) => {
        const c = f.coefficients();
        const terms = Array.from({ length: f.ncoefficients }, (_, flat) => {
          const index = f.shape.map(
            (n, k) => Math.floor(flat / f.shape.slice(k + 1).reduce((a, b) => a * b, 1)) % n,
          );
          const basis = axes.reduce((product, [, phi], k) => product * phi(index[k], point[k]), 1);
          return C.scale(f.isComplex ? { re: c.re[flat], im: c.im[flat] } : C.toComplex(c[flat]), basis);
        });
        expectClose(f(...point), sum(terms), TOLERANCE);
      }),
    );
  });

  it("has values at its points, and gets its coefficients back from them", () => {
    fc.assert(
      fc.property(funs, points, (f, point) => {
        const grids = axes.length === 1 ? [f.points()] : f.points();
        const nodes = grids.reduce(
          (all, grid) => all.flatMap((node) => Array.from(grid, (x) => [...node, x])),
          [[]],
        );
        expectClose(
          f.values(),
          nodes.map((node) => f(...node)),
          TOLERANCE,
        );
        expectClose(Fun.fromValues(space, f.values())(...point), f(...point), TOLERANCE);
      }),
    );
  });

  it("converts to Chebyshev and back", () => {
    const plain = TensorSpace(...axes.map(([{ domain }]) => Chebyshev(domain)));
    fc.assert(
      fc.property(funs, points, (f, point) => {
        const g = f.convert(plain);
        expectClose([g(...point), g.convert(space)(...point)], [f(...point), f(...point)], TOLERANCE);
      }),
      { numRuns: 6 },
    );
  });

  it("multiplies values", () => {
    fc.assert(
      fc.property(funs, funs, points, (f, g, point) => {
        const product = C.mul(C.toComplex(f(...point)), C.toComplex(g(...point)));
        expectClose(f.mul(g)(...point), product, 30 * TOLERANCE);
      }),
    );
  });

  it("has derivatives that are limits of differences, and antiderivatives that undo them", () => {
    const inside = fc.tuple(...axes.map(([{ domain }]) => between(domain.left + 0.01, domain.right - 0.01)));
    fc.assert(
      fc.property(funs, inside, fc.nat(axes.length - 1), (f, point, k) => {
        const at = (x) => C.toComplex(f(...point.with(k, x)));
        const slope = f.derivative(orders(k));
        expectClose(slope(...point), C.scale(C.sub(at(point[k] + 1e-6), at(point[k] - 1e-6)), 5e5), 1e-6);
        expectClose(
          slope.antiderivative(k)(...point),
          C.sub(at(point[k]), at(axes[k][0].domain.left)),
          TOLERANCE,
        );
      }),
    );
  });

  it("integrates to its antiderivative at the far corner", () => {
    fc.assert(
      fc.property(funs, (f) => {
        const plain = f.convert(TensorSpace(...axes.map(([{ domain }]) => Chebyshev(domain))));
        const primitive = axes.reduce((g, _, k) => g.antiderivative(k), plain);
        expectClose(f.integral(), primitive(...axes.map(([{ domain }]) => domain.right)), TOLERANCE);
      }),
      { numRuns: 6 },
    );
  });
});

describe.each(AXES.map(([space]) => ({ space })))("the matrices of $space", ({ space }) => {
  const funs = series(8).map((c) => Fun.fromCoefficients(space, c));
  const points = between(space.domain.left, space.domain.right);

  it("differentiate, multiply and evaluate as Funs do", () => {
    fc.assert(
      fc.property(funs, funs, points, (f, g, x) => {
        expectClose(Derivative(space, 2).apply(f)(x), f.derivative(2)(x), 1000 * TOLERANCE);
        expectClose(Multiplication(g, space).apply(f)(x), g.mul(f)(x), 30 * TOLERANCE);
        expectClose(Evaluation(space, x, 1).apply(f), f.derivative()(x), 100 * TOLERANCE);
      }),
    );
  });

  it("obey the product rule, entry by entry", () => {
    const g = Fun.fromCoefficients(space, [0.3, -1, 0.5, 0.2]);
    const D = Derivative();
    const [left, right] = [D.mul(g), Multiplication(g).mul(D).add(g.derivative())].map((operator) =>
      operator.on(space),
    );
    expect(String(left.rangeSpace)).toBe(String(right.rangeSpace));
    expectClose(left.toMatrix(40).to1DArray(), right.toMatrix(40).to1DArray(), TOLERANCE);
  });
});

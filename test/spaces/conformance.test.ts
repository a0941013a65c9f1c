import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  Chebyshev,
  Derivative,
  Evaluation,
  Fun,
  gaussRule,
  Legendre,
  Multiplication,
  TensorSpace,
} from "funspace";
import * as C from "../../src/core/complex.js";
import { between, noise, series } from "../support/arbitraries.js";
import {
  BASES,
  chebyshev,
  cosines,
  fourier,
  hermiteFunctions,
  jacobi,
  laurent,
  pieces,
  sines,
  ultraspherical,
  weighted,
} from "../support/bases.js";
import { distance, expectClose } from "../support/expect.js";

const PRODUCTS = [
  [chebyshev(-1, 1), chebyshev(0, 2)],
  [fourier(0, 4), chebyshev(0, 2)],
  [ultraspherical(1, -1, 1), fourier(-1, 2), fourier(0, 4)],
  [hermiteFunctions, jacobi(1, 2, 0, 1)],
  [pieces, laurent],
  [weighted(0.5, 0, chebyshev(0, 2)), cosines, sines],
];

/** Series have up to 8 terms an axis, of size up to 1, and most basis functions stay below 120. */
const TOLERANCE = 1e-12;
const RUNS = { numRuns: 12 };

/** Hermite's polynomials reach 10⁴, so there the tolerance is relative. */
const expectNear = (actual, expected, tolerance) =>
  expectClose(actual, expected, tolerance * Math.max(1, distance(expected, C.ZERO) / 100));

const sum = (terms) => terms.reduce(C.add, C.ZERO);
const has = (axes, law) => axes.every(({ lacks }) => !lacks.includes(law));

describe.each(
  [...BASES.map((axis) => [axis]), ...PRODUCTS].map((axes) => ({
    axes,
    space: TensorSpace(...axes.map(({ space }) => space)),
  })),
)("$space", ({ axes, space }) => {
  const lengths = fc.tuple(
    ...axes.map((axis) =>
      fc.integer({ min: 1, max: Math.min(axis.space.dimension, axes.length === 1 ? 8 : 4) }),
    ),
  );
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
  const points = fc.tuple(...axes.map(({ window }) => between(window[0] + 0.01, window[1] - 0.01)));
  const orders = (k) => axes.map((_, j) => (j === k ? 1 : 0));

  it("evaluates to the sum of its basis functions", () => {
    const law = (f, point) => {
      const c = f.coefficients();
      const terms = Array.from(c.re ?? c, (re, flat) => {
        const index = f.shape.map(
          (n, k) => Math.floor(flat / f.shape.slice(k + 1).reduce((a, b) => a * b, 1)) % n,
        );
        return axes.reduce((product, { phi }, k) => C.mul(product, C.toComplex(phi(index[k], point[k]))), {
          re,
          im: c.im?.[flat] ?? 0,
        });
      });
      expectNear(f(...point), sum(terms), TOLERANCE);
    };
    fc.assert(fc.property(funs, points, law), RUNS);
  });

  it("has values at its points", () => {
    const law = (f) => {
      const grids = axes.length === 1 ? [f.points()] : f.points();
      const nodes = grids.reduce(
        (all, grid) => all.flatMap((node) => Array.from(grid, (x) => [...node, x])),
        [[]],
      );
      const expected = nodes.map((node) => C.toComplex(f(...node)));
      expectClose(
        f.values(),
        expected,
        TOLERANCE * Math.max(1, ...expected.map((value) => C.abs(value) / 100)),
      );
    };
    fc.assert(fc.property(funs, law), RUNS);
  });

  if (has(axes, "transform")) {
    it("gets its coefficients back from those values, and by adaptive approximation", () => {
      const law = (f, point) => {
        expectNear(Fun.fromValues(space, f.values())(...point), f(...point), 10 * TOLERANCE);
        expectNear(Fun(f, space)(...point), f(...point), 10 * TOLERANCE);
      };
      fc.assert(fc.property(funs, points, law), { numRuns: 4 });
    });
  }

  it("restricts to a part", () => {
    const law = (f, point) =>
      expectNear(f.restrict(axes.map(({ window }) => window))(...point), f(...point), 10 * TOLERANCE);
    fc.assert(fc.property(funs, points, law), { numRuns: 4 });
  });

  if (
    axes.every(({ space: axis }) =>
      /^(Cheb|Ultra|Fourier|Legendre|Jacobi\(|NormalizedJ|NormalizedLe|Laurent|Cos|Sin|Taylor|Hardy|Third)/.test(
        String(axis),
      ),
    )
  ) {
    it("converts to Chebyshev and back", () => {
      const plain = TensorSpace(...axes.map((axis) => Chebyshev(axis.space.domain)));
      const law = (f, point) => {
        const g = f.convert(plain);
        expectClose([g(...point), g.convert(space)(...point)], [f(...point), f(...point)], TOLERANCE);
      };
      fc.assert(fc.property(funs, points, law), { numRuns: 4 });
    });
  }

  if (has(axes, "product")) {
    it("multiplies values", () => {
      const law = (f, g, point) => {
        const [a, b] = [f, g].map((h) => C.toComplex(h(...point)));
        expectNear(
          f.mul(g)(...point),
          C.mul(a, b),
          30 * TOLERANCE * Math.max(1, C.abs(a) / 10, C.abs(b) / 10),
        );
      };
      fc.assert(fc.property(funs, funs, points, law), { numRuns: 6 });
    });
  }

  it("has derivatives that are limits of differences", () => {
    const law = (f, point, k) => {
      const at = (x) => C.toComplex(f(...point.with(k, x)));
      expectNear(
        f.derivative(orders(k))(...point),
        C.scale(C.sub(at(point[k] + 1e-6), at(point[k] - 1e-6)), 5e5),
        1e-6,
      );
    };
    fc.assert(fc.property(funs, points, fc.nat(axes.length - 1), law), RUNS);
  });

  if (has(axes, "integral")) {
    it("has antiderivatives that rise by what Gauss's rule finds", () => {
      const law = (f, point, k) => {
        const [from, to] = [point[k], point[k] + 0.005];
        const { nodes, weights } = gaussRule(Legendre([from, to]), 6);
        const area = sum(
          Array.from(nodes, (x, j) => C.scale(C.toComplex(f(...point.with(k, x))), weights[j])),
        );
        const primitive = f.antiderivative(k);
        expectClose(
          C.sub(C.toComplex(primitive(...point.with(k, to))), C.toComplex(primitive(...point))),
          area,
          TOLERANCE,
        );
      };
      fc.assert(fc.property(funs, points, fc.nat(axes.length - 1), law), { numRuns: 6 });
    });

    it("integrates to its antiderivative at the far corner", () => {
      const law = (f) => {
        const open = f.restrict(axes.map(({ space: { domain } }) => [domain.left, domain.right]));
        const primitive = axes.reduce((g, _, k) => g.antiderivative(k), open);
        expectClose(f.integral(), primitive(...axes.map((axis) => axis.space.domain.right)), TOLERANCE);
      };
      fc.assert(fc.property(funs, law), { numRuns: 4 });
    });
  }
});

describe.each(BASES)("the matrices of $space", ({ space, window, lacks }) => {
  const funs = series(Math.min(8, space.dimension)).map((c) => Fun.fromCoefficients(space, c));
  const points = between(window[0] + 0.01, window[1] - 0.01);
  /** A factor that keeps the space: even for cosines and sines, and with no negative powers for Taylor's. */
  const factorSpace =
    { SinSpace: sines.space.derivative().range }[space.family] ??
    (space.isComplete ? space.multipliers : space);
  const factor =
    space.family === "Hardy"
      ? Fun.fromCoefficients(space, [1, 0.5]).add(2)
      : Fun.fromCoefficients(factorSpace, [0.3, -1, 0.5, 0.2].slice(0, space.dimension));

  if (!lacks.includes("derivative matrix"))
    it("differentiate and evaluate as Funs do", () => {
      const law = (f, x) => {
        expectNear(Derivative(space, 2).apply(f)(x), f.derivative(2)(x), 1000 * TOLERANCE);
        expectNear(Evaluation(space, x, 1).apply(f), f.derivative()(x), 100 * TOLERANCE);
      };
      fc.assert(fc.property(funs, points, law), RUNS);
    });

  if (!lacks.includes("product matrix"))
    it("multiply values", () => {
      const law = (f, x) =>
        expectNear(
          Multiplication(factor, space).apply(f)(x),
          C.mul(C.toComplex(factor(x)), C.toComplex(f(x))),
          30 * TOLERANCE,
        );
      fc.assert(fc.property(funs, points, law), RUNS);
    });

  if (/^(Cheb|Ultra|Fourier|Legendre|Jacobi|Hermite\()/.test(String(space))) {
    it("obey the product rule, entry by entry", () => {
      const D = Derivative();
      const [left, right] = [D.mul(factor), Multiplication(factor).mul(D).add(factor.derivative())].map(
        (operator) => operator.on(space),
      );
      expect(String(left.rangeSpace)).toBe(String(right.rangeSpace));
      const expected = right.toMatrix(40).to1DArray();
      expectClose(
        left.toMatrix(40).to1DArray(),
        expected,
        TOLERANCE * Math.max(1, ...expected.map((entry) => Math.abs(entry) / 100)),
      );
    });
  }
});

import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { complex, Derivative, Dirichlet, Fredholm, Fun } from "funspace";
import { arnoldi, BandedMatrix, lanczosSvd, LinearOperator, randomisedSvd } from "funspace/matrices";
import { innerProduct } from "../../src/linalg/dense/matrix.js";
import { randomArray, seeds } from "../linalg/matrices.js";
import { expectClose, expectFailure } from "../support/expect.js";

const N = 9;
const planes = (x) => ({ re: x.re ?? x, im: x.im ?? null });
const dot = (x, y) => innerProduct(planes(x), planes(y));
const secondDifference = (n) => BandedMatrix({ [-1]: -1, 0: 2, 1: -1 }, n);
const differenceValue = (n, k) => 2 - 2 * Math.cos((k * Math.PI) / (n + 1));

/** A source of users' arrays, which are real or complex in turn as the bits of a number say. */
function arrays(seed, bits) {
  let calls = 0;
  return (...shape) => {
    const { re, im } = randomArray(shape, (bits >> (calls++ % 8)) % 2 === 1, seed + 7919 * calls);
    return im ? { shape, re, im } : Object.assign(re, { shape });
  };
}

const dense = (random) => LinearOperator.fromMatrix(random(N, N)).shift(-15);
const updated = (random) => dense(random).update(random(N, 2), random(2, 3), random(N, 3));

const INVERTIBLE = {
  dense,
  banded: (random) =>
    LinearOperator.fromMatrix(BandedMatrix({ [-2]: random(N - 2), 0: 4, 1: random(N - 1) }, N)),
  updated,
  "shifted update": (random) => updated(random).shift(complex(-1, 2)),
  "shifted low rank": (random) => LinearOperator.lowRank(random(N, 2), random(2, 2), random(N, 2)).shift(50),
  product: (random) =>
    dense(random).inverse().mul(updated(random).adjoint()).mul(dense(random).adjoint().inverse()),
  multiple: (random) => dense(random).mul(complex(0, 2)).shift(1),
  iterative: (random) =>
    dense(random)
      .add(LinearOperator.fromMatrix(random(N, N)))
      .withGmres({ tolerance: 1e-14, preconditioner: dense(random) }),
  differential: () =>
    LinearOperator.fromOperator(
      Derivative()
        .mul(0.1)
        .add(Fun.identity().add(complex(3, 1))),
      { modes: N },
    ),
  custom(random) {
    const { apply, applyAdjoint, solve, solveAdjoint } = dense(random);
    return LinearOperator({ rows: N, complex: true, apply, applyAdjoint, solve, solveAdjoint });
  },
};

const SINGULAR = {
  rectangular: (random) =>
    LinearOperator.fromMatrix(random(N, 4)).mul(LinearOperator.fromMatrix(random(4, N))),
  "low rank": (random) => LinearOperator.lowRank(random(N, 2), random(2, 3), random(N - 2, 3)),
  projection: (random) => LinearOperator.projection(random(N, 3), random(N, 3)),
  complement: (random) => LinearOperator.projection(random(N, 3), random(N, 3), { complement: true }),
  difference: (random) => dense(random).sub(updated(random)),
};

const forAll = (law) =>
  fc.assert(
    fc.property(seeds, fc.nat(255), (seed, bits) => law(arrays(seed, bits))),
    { numRuns: 15 },
  );

describe("laws", () => {
  test.each(Object.entries({ ...INVERTIBLE, ...SINGULAR }))("%s: (y, L x) = (Lᴴ y, x)", (_, make) =>
    forAll((random) => {
      const L = make(random);
      const [x, y] = [random(L.columns, 2), random(L.rows, 2)];
      const image = L.apply(x);
      expect(image.shape).toEqual([L.rows, 2]);
      expectClose(dot(y, image), dot(L.applyAdjoint(y), x), 1e-13 * Math.sqrt(1 + dot(image, image).re));
    }),
  );

  test.each(Object.entries(INVERTIBLE))("%s: solve undoes apply", (_, make) =>
    forAll((random) => {
      const L = make(random);
      for (const x of [random(N), random(N, 3)]) {
        expectClose(L.solve(L.apply(x)), x, 1e-12);
        expectClose(L.solveAdjoint(L.applyAdjoint(x)), x, 1e-12);
      }
    }),
  );

  test.each(Object.entries(SINGULAR))("%s: a solve is refused", (_, make) => {
    const L = make(arrays(1, 5));
    expectFailure(() => L.solve(new Float64Array(L.rows)), "invalid-argument", /solve/);
  });

  test("a projection keeps its vectors, and its complement removes them", () =>
    forAll((random) => {
      const [phi, psi] = [random(N, 2), random(N, 2)];
      expectClose(LinearOperator.projection(phi, psi).apply(phi), phi, 1e-11);
      expectClose(
        LinearOperator.projection(phi, psi, { complement: true }).applyAdjoint(psi),
        new Float64Array(2 * N),
        1e-11,
      );
    }));
});

describe("operators", () => {
  test("an update is the matrix A + B K Cᴴ", () => {
    const L = LinearOperator.fromMatrix([
      [1, 2],
      [3, 4],
    ]).update([1, 2], [[3]], [complex(0, 1), 1]);
    const { re, im } = L.toMatrix();
    expectClose(
      [re.to2DArray(), im.to2DArray()],
      [
        [1, 5, 3, 10],
        [-3, 0, -6, 0],
      ],
      0,
    );
    expectClose(LinearOperator.fromMatrix(L.toMatrix()).apply([1, 0]), [complex(1, -3), complex(3, -6)], 0);
  });

  test("a real operator of the user's meets complex vectors part by part", () => {
    const reversal = LinearOperator({ rows: 2, apply: (x) => x.toReversed() });
    expectClose(reversal.apply([complex(1, 2), 3]), [3, complex(1, 2)], 0);
    expectClose(reversal.withGmres().solve([1, 2]), [2, 1], 1e-14);
    expectFailure(() => reversal.applyAdjoint([1, 2]), "invalid-argument", /no applyAdjoint/);
  });

  test("realness and conjugate blocks are found from the action", () => {
    const i = complex(0, 1);
    const harmonic = LinearOperator.fromMatrix(
      BandedMatrix({ [-1]: complex(1, 2), 0: [complex(3, -1), 3, complex(3, 1)], 1: complex(1, -2) }, 3),
    );
    expect([
      harmonic.isReal(),
      harmonic.hasConjugateBlocks(3),
      harmonic.shift(i).hasConjugateBlocks(3),
    ]).toEqual([false, true, false]);
    expect(
      LinearOperator.fromMatrix([[1, 2]])
        .mul(i)
        .mul(i)
        .isReal(),
    ).toBe(true);
    expectFailure(() => harmonic.hasConjugateBlocks(2), "invalid-argument", /odd/);
  });

  test("a differential operator acts on Funs, and solves with its conditions", () => {
    const L = LinearOperator.fromOperator(Derivative().pow(2).neg(), {
      space: [0, Math.PI],
      modes: 48,
      conditions: [Dirichlet()],
    });
    const u = Fun((x) => Math.sin(2 * x), [0, Math.PI]);
    expectClose(L.apply(u)(1), 4 * Math.sin(2), 1e-12);
    expectClose(L.shift(complex(4, 1)).solve(u)(1), complex(0, Math.sin(2)), 1e-14);
    const [x, y] = [arrays(1, 1)(48), arrays(2, 1)(48)];
    expectClose(dot(y, L.solve(x)), dot(L.solveAdjoint(y), x), 1e-13);
    expectClose(arnoldi(L, { count: 3, target: 0 }).values, [1, 4, 9], 1e-12);
    expectClose(arnoldi(L, { count: 3, target: 4 }).values, [4, 1, 9], 1e-11);
    expectFailure(() => L.apply(Fun((t) => Math.sin(90 * t), [0, Math.PI])), "unresolved", /Raise modes/);
  });

  test("a nonlocal operator solves too: u + ∫u = 1 has the solution 1/3", () => {
    const L = LinearOperator.fromOperator(Fredholm(() => 1).add(1), { modes: 12 });
    expectClose(L.solve(Fun(1))(0.5), 1 / 3, 1e-15);
  });

  test("a nonlinear action or a wrong adjoint is caught before it gives values", () => {
    const { apply } = dense(arrays(1, 0));
    expectFailure(
      () => arnoldi(LinearOperator({ rows: N, apply: (x) => x.map(Math.tanh) }), { count: 1 }),
      "invalid-argument",
      /not linear/,
    );
    expectFailure(
      () => lanczosSvd(LinearOperator({ rows: N, apply, applyAdjoint: apply }), { count: 1 }),
      "invalid-argument",
      /adjoint is wrong/,
    );
  });

  test("singular and mismatched operators are refused", () => {
    const A = LinearOperator.fromMatrix([
      [2, 0],
      [0, 3],
    ]);
    expectFailure(() => A.shift(3).solve([1, 1]), "ill-posed", /shift is an eigenvalue/);
    expectFailure(() => A.update([0.1, 0.2], [[-1]], [10, 7.5]).solve([1, 1]), "ill-posed", /Woodbury core/);
    expectFailure(() => LinearOperator.projection([1, 0], [0, 1]), "ill-posed", /singular/);
    expectFailure(
      () =>
        LinearOperator.projection(
          [
            [1, 2],
            [2, 4],
          ],
          [
            [1, 0],
            [0, 1],
          ],
        ),
      "ill-posed",
      /independent/,
    );
    expectFailure(() => A.shift(3).withGmres().solve([1, 1]), "no-convergence", /GMRES/);
    expectFailure(() => A.apply([1, 2, 3]), "incompatible", /length 2/);
    expectFailure(
      () => LinearOperator.fromOperator(Derivative(), { space: [0, 1, 2], modes: 8 }),
      "incompatible",
      /pieces/,
    );
    expectFailure(() => A.apply([1, NaN]), "non-finite", /entry 1/);
    expectFailure(() => A.apply(Fun(Math.exp)), "incompatible", /no space/);
    expectFailure(() => A.mul(LinearOperator.fromMatrix([1, 2, 3])), "incompatible", /3 rows/);
    expectFailure(() => A.update([1, 2, 3], [[1]], [1, 2]), "incompatible", /3 by 2/);
    expectFailure(() => arnoldi(A, { count: 3 }), "invalid-argument", /count/);
    expectFailure(() => lanczosSvd(A, { cuont: 1 }), "invalid-argument", /"count"/);
  });
});

describe("decompositions of the second difference", () => {
  const A = LinearOperator.fromMatrix(secondDifference(99));
  const values = (...indices) => indices.map((k) => differenceValue(99, k));

  test("Arnoldi finds either end of the spectrum", () => {
    expectClose(arnoldi(A, { count: 2 }).values, values(99, 98), 1e-13);
    const { values: lowest, vectors } = arnoldi(A, { count: 2, which: "leftmost" });
    expectClose(lowest, values(1, 2), 1e-13);
    expectClose(
      vectors[0],
      Array.from({ length: 99 }, (_, j) => Math.sin(((j + 1) * Math.PI) / 100) / Math.sqrt(50)),
      1e-11,
    );
  });

  test("a target exactly on an eigenvalue is handled", () => {
    const found = arnoldi(A, { count: 3, target: 2 }).values.toSorted((a, b) => a.re - b.re);
    expectClose(found, values(49, 50, 51), 1e-12);
    expectClose(arnoldi(A, { count: 2, target: values(1)[0] }).values, values(1, 2), 1e-13);
  });

  test.each([lanczosSvd, randomisedSvd])("%o gives the gains of the resolvent", (method) => {
    const resolvent = A.shift(complex(0, 0.001)).inverse();
    const { values: gains, left, right } = method(resolvent, { count: 3 });
    expectClose(
      gains,
      values(1, 2, 3).map((value) => 1 / Math.hypot(value, 0.001)),
      1e-9,
    );
    expectClose(resolvent.mul(1 / gains[2]).apply(right[2]), left[2], 1e-11);
  });
});

describe("banded matrices", () => {
  const A = BandedMatrix({ [-1]: [1, 2], 0: [3, 4, 5], 2: 6 }, 3);

  test("diagonals, entries and algebra agree with the dense matrix", () => {
    const M = A.toMatrix();
    expect(M.to2DArray()).toEqual([
      [3, 0, 6],
      [1, 4, 0],
      [0, 2, 5],
    ]);
    expect([A.bandwidths, A.entry(2, 0), A.entry(2, 1)]).toEqual([[1, 2], 0, 2]);
    expectClose(
      A.mul(A.adjoint()).sub(A.mul(2)).toMatrix().to2DArray(),
      M.mmul(M.transpose()).sub(M.clone().mul(2)).to2DArray(),
      0,
    );
    expect(BandedMatrix.fromDense(M).bandwidths).toEqual([1, 2]);
  });

  test("it multiplies and solves along any axis", () => {
    expectClose(
      A.apply(
        [
          [
            [1, 0],
            [0, 1],
            [0, 0],
          ],
        ],
        { axis: 1 },
      ),
      [3, 0, 1, 4, 0, 2],
      0,
    );
    forAll((random) => {
      for (const axis of [0, 1, 2]) {
        const x = random(...[2, 4, 5].with(axis, 3));
        for (const factors of [A, A.lu(), A.qr()])
          expectClose(factors.solve(A.apply(x, { axis }), { axis }), x, 1e-14);
        expectClose(A.qr().solveAdjoint(A.adjoint().apply(x, { axis }), { axis }), x, 1e-14);
      }
    });
  });

  test("a long system takes linear memory, and a tall one is solved in least squares", () => {
    const n = 50_000;
    const x = secondDifference(n).solve(new Float64Array(n).fill(2));
    expectClose(x[n / 2] / ((n / 2 + 1) * (n / 2)), 1, 1e-6);
    expectClose(BandedMatrix({ [-1]: 1, 0: 1 }, [2, 1]).solve([1, 3]), [2], 1e-15);
  });

  test("bad input is refused", () => {
    expectFailure(() => BandedMatrix({ 0: [1, 2] }, 3), "incompatible", /list of 3/);
    expectFailure(() => BandedMatrix({ 3: 1 }, 3), "invalid-argument", /offset/);
    expectFailure(() => BandedMatrix({ 1: 1 }, 3).solve([1, 1, 1]), "ill-posed", /singular/);
    expectFailure(() => BandedMatrix({ 0: 1 }, [3, 2]).lu(), "incompatible", /square/);
    expectFailure(() => A.apply([1, 2, 3], { axis: 1 }), "invalid-argument", /axis/);
  });
});

import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  Chebyshev,
  complex,
  Dirichlet,
  Evaluation,
  Fourier,
  Fun,
  Jacobi,
  Legendre,
  Neumann,
  TensorSpace,
} from "funspace";
import { GalerkinSpace, inner, TestFunction, TrialFunction } from "funspace/galerkin";
import { arnoldi } from "funspace/matrices";
import { between, numbers } from "../support/arbitraries.js";
import { expectClose, expectFailure } from "../support/expect.js";

const { sin, cos, exp, PI } = Math;
const pair = (trial, tests = trial) => [TestFunction(tests), TrialFunction(trial)];
const table = (n, f) => Array.from({ length: n }, (_, i) => Array.from({ length: n }, (_, j) => f(i, j)));
const entries = (matrix) => matrix.toBanded().toMatrix().to2DArray();
const walled = (space, modes, conditions = [Dirichlet()]) => GalerkinSpace(space, { modes, conditions });

/** Compares two functions at scattered points of [-1, 1] along each axis. */
function expectSame(f, g, tolerance) {
  const points = Array.from({ length: 12 }, (_, k) =>
    f.space.axes.map((_, axis) => cos((k * (axis + 1) * PI) / 11)),
  );
  expectClose(
    points.map((point) => f(...point)),
    points.map((point) => g(...point)),
    tolerance,
  );
}

describe("matrices (Shen 1994 and 1995)", () => {
  test("Legendre with zero ends has a diagonal stiffness and a pentadiagonal mass", () => {
    const [v, u] = pair(walled(Legendre(), 12));
    const stiffness = table(10, (i, j) => (i === j ? 4 * i + 6 : 0));
    expectClose(entries(inner(v.grad(), u.grad())), stiffness, 1e-13);
    expectClose(entries(inner(v, u.lap().neg())), stiffness, 1e-13);
    const mass = (i, j) =>
      i === j ? 2 / (2 * i + 1) + 2 / (2 * i + 5) : Math.abs(i - j) === 2 ? -2 / (2 * Math.max(i, j) + 1) : 0;
    expectClose(entries(inner(v, u)), table(10, mass), 2e-15);
  });

  test("Chebyshev with zero ends has a triangular stiffness, under its weight", () => {
    const [v, u] = pair(walled(Chebyshev(), 12));
    const stiffness = (i, j) =>
      i === j ? -2 * PI * (i + 1) * (i + 2) : j > i && (j - i) % 2 === 0 ? -4 * PI * (i + 1) : 0;
    expectClose(entries(inner(v, u.derivative(2))), table(10, stiffness), 1e-11);
    const mass = (i, j) => (i === j ? (i === 0 ? 1.5 : 1) * PI : Math.abs(i - j) === 2 ? -PI / 2 : 0);
    expectClose(entries(inner(v, u)), table(10, mass), 2e-15);
  });

  test("bands stay narrow at any size", () => {
    const [v, u] = pair(walled(Legendre(), 5000));
    expect(inner(v.grad(), u.grad()).toBanded().bandwidths).toEqual([0, 0]);
    const V = walled(Chebyshev(), 5000);
    const [w, t] = pair(V, V.petrovGalerkin());
    expect(inner(w, t.lap()).toBanded().bandwidths).toEqual([0, 2]);
    expect(inner(w, t).toBanded().bandwidths).toEqual([2, 4]);
  });

  test("a form is the integral that it stands for", () =>
    fc.assert(
      fc.property(numbers(6), numbers(6), numbers(3), (x, y, c) => {
        const [v, u] = pair(walled(Legendre([0, 3]), 8, [Evaluation(0), Evaluation(3, 1)]));
        const a = Fun.fromCoefficients(Chebyshev([0, 3]), c);
        const A = inner(v.derivative(), u.mul(a).derivative().add(u));
        const [f, g] = [A.toFuns(x), A.toFuns(y)];
        const form = A.toBanded()
          .apply(x)
          .reduce((sum, entry, k) => sum + entry * y[k], 0);
        expectClose(form, g.derivative().inner(f.mul(a).derivative().add(f)), 1e-12);
      }),
    ));
});

describe.each([
  ["Chebyshev", Chebyshev()],
  ["Legendre", Legendre()],
  ["Jacobi", Jacobi(0.25, -0.3)],
])("one dimension, %s", (_, space) => {
  const exact = Fun((x) => sin(3 * x) + exp(x));
  const robin = (x, sign) => Evaluation(x).mul(2).add(Evaluation(x, 1).mul(sign));

  describe.each(["Galerkin", "Petrov-Galerkin"])("%s", (method) => {
    const fitted = (conditions) => {
      const V = GalerkinSpace(space, {
        modes: 32,
        conditions,
        values: conditions.map((condition) => condition.apply(exact)),
      });
      return pair(V, method === "Galerkin" ? V : V.petrovGalerkin());
    };

    test.each([
      ["Dirichlet", [Dirichlet()]],
      ["Neumann", [Neumann()]],
      ["Robin", [robin(-1, -1), robin(1, 3)]],
      ["mixed", [Evaluation(-1), Evaluation(1, 1)]],
    ])("u'' - (2 + x) u with %s values", (_, conditions) => {
      const [v, u] = fitted(conditions);
      const a = Fun((x) => 2 + x);
      const A = inner(v, u.lap()).sub(inner(v, u.mul(a)));
      expectSame(A.solve(inner(v, exact.derivative(2).sub(exact.mul(a)))), exact, 1e-12);
    });

    test("a clamped beam", () => {
      const [v, u] = fitted([Dirichlet(), Neumann()]);
      expectSame(inner(v, u.derivative(4)).solve(inner(v, (x) => 81 * sin(3 * x) + exp(x))), exact, 1e-12);
    });
  });
});

describe("solves", () => {
  test("Robin conditions hold for any coefficients", () =>
    fc.assert(
      fc.property(between(-5, 5), between(-5, 5), numbers(10), (a, b, x) => {
        const conditions = [
          Evaluation(-1, 1).add(Evaluation(-1).mul(a)),
          Evaluation(1, 1).add(Evaluation(1).mul(b)),
        ];
        const f = inner(...pair(GalerkinSpace([-1, 1], { modes: 12, conditions, values: [1, 2] }))).toFuns(x);
        expectClose(
          conditions.map((condition) => condition.apply(f)),
          [1, 2],
          1e-12 * f.derivative().norm(Infinity),
        );
      }),
    ));

  test("a constraint fixes the mean of a Neumann problem, whose data must balance", () => {
    const [v, u] = pair(walled(Legendre(), 32, [Neumann()]));
    const [A, b] = [inner(v, u.lap()), inner(v, (x) => -PI * PI * cos(PI * x))];
    const factors = A.lu({ constraints: [{ index: 0, value: 3 }] });
    expectSame(factors.solve(b), (x) => 3 + cos(PI * x), 1e-13);
    expectFailure(() => factors.solve(b.add(inner(v, 1))), "ill-posed", /balance/);
    expectFailure(() => A.solve(b), "ill-posed", /constraint/);
  });

  test("complex coefficients give a complex solution", () => {
    const [v, u] = pair(walled(Legendre(), 24));
    const A = inner(v.grad(), u.grad()).add(inner(v.mul(complex(0, -1)), u));
    expectSame(
      A.solve(inner(v, (x) => sin(PI * x)).mul(complex(0, 1))),
      (x) => complex(sin(PI * x) / (PI ** 4 + 1), (PI * PI * sin(PI * x)) / (PI ** 4 + 1)),
      1e-15,
    );
  });

  test("the matrices give eigenvalues, as matrix-free operators", () => {
    const [v, u] = pair(walled(Legendre([0, PI]), 32));
    const [A, M] = [inner(v.grad(), u.grad()), inner(v, u)].map((matrix) => matrix.toLinearOperator());
    expectClose(arnoldi(A.inverse().mul(M), { count: 3 }).values, [1, 1 / 4, 1 / 9], 1e-14);
  });

  test("a square with varying values on its sides and a varying coefficient", () => {
    const exact = (x, y) => exp(x) * sin(2 * y + 1);
    const V = GalerkinSpace(TensorSpace(Legendre(), Chebyshev()), {
      modes: [20, 22],
      conditions: { x: [Dirichlet()], y: [Evaluation(-1), Evaluation(1, 1)] },
      values: {
        x: [[(y) => exact(-1, y), Fun((y) => exact(1, y))]],
        y: [(x) => exact(x, -1), (x) => 2 * exp(x) * cos(3)],
      },
    });
    const [v, u] = pair(V, V.petrovGalerkin());
    const A = inner(
      v,
      u
        .lap()
        .sub(u.mul((x, y) => x * y + 2))
        .add(u.mul(Fun.identity())),
    );
    expectSame(A.solve(inner(v, (x, y) => (x - 5 - x * y) * exact(x, y))), exact, 1e-12);
  });

  test("Poisson on a square is two Kronecker products", () => {
    const V = GalerkinSpace(TensorSpace(Legendre(), Legendre()), {
      modes: 96,
      conditions: { x: [Dirichlet()], y: [Dirichlet()] },
    });
    const [v, u] = pair(V);
    const A = inner(v.grad(), u.grad());
    expect(A.terms.map(({ factors }) => factors.map(({ bandwidths }) => bandwidths[1]))).toEqual([
      [0, 2],
      [2, 0],
    ]);
    // The torsion function at the centre: 1/2 - (16/π³) Σ (-1)^k / ((2k + 1)³ cosh((2k + 1)π/2)).
    const series = Array.from(
      { length: 12 },
      (_, k) => (-1) ** k / ((2 * k + 1) ** 3 * Math.cosh((k + 0.5) * PI)),
    );
    expectClose(A.solve(inner(v, 1))(0, 0), 0.5 - (16 / PI ** 3) * series.reduce((a, b) => a + b), 1e-12);
  });

  test("Stokes flow in a channel that is periodic in x and y", () => {
    const space = TensorSpace(Fourier(), Fourier(), Legendre());
    const D = GalerkinSpace(space, { modes: 24, conditions: { z: [Dirichlet()] } });
    const Q = GalerkinSpace(space, { modes: [24, 24, 22] });
    const { u, p } = TrialFunction({ u: [D, D, D], p: Q });
    const { v, q } = TestFunction({ v: [D, D, D], q: Q });
    const A = inner(v.grad(), u.grad()).add(inner(v.div(), p)).add(inner(q, u.div()));

    // With g = sin²(πz), the velocity (g' sin 2x + sin πz cos 3y, (1 - z²) sin x, -2g cos 2x) has no divergence.
    const g = (z, order) =>
      (order === 0 ? 0.5 : 0) - 0.5 * (2 * PI) ** order * cos(2 * PI * z + (order * PI) / 2);
    const velocity = (x, y, z) => [
      g(z, 1) * sin(2 * x) + sin(PI * z) * cos(3 * y),
      (1 - z * z) * sin(x),
      -2 * g(z, 0) * cos(2 * x),
    ];
    const pressure = (x, y, z) => sin(x) * cos(4 * y) * exp(z) + z;
    const force = [
      (x, y, z) =>
        (4 * g(z, 1) - g(z, 3)) * sin(2 * x) +
        (PI * PI + 9) * sin(PI * z) * cos(3 * y) -
        cos(x) * cos(4 * y) * exp(z),
      (x, y, z) => (3 - z * z) * sin(x) + 4 * sin(x) * sin(4 * y) * exp(z),
      (x, y, z) => (2 * g(z, 2) - 8 * g(z, 0)) * cos(2 * x) - sin(x) * cos(4 * y) * exp(z) - 1,
    ];
    const solution = A.solve(inner(v, force), { constraints: [{ field: "p" }] });
    expectSame(solution.u, velocity, 1e-11);
    expectSame(solution.p, pressure, 1e-11);
  });

  test("bad input is refused", () => {
    const V = walled(Legendre(), 8);
    const [v, u] = pair(V);
    expectFailure(() => walled(Legendre(), 2), "invalid-argument", /at least 3|from 3/);
    expectFailure(() => walled(Fourier(), 8), "invalid-argument", /periodic/);
    expectFailure(() => walled(Legendre(), 8, [Dirichlet(), Evaluation(1)]), "ill-posed", /independent/);
    expectFailure(
      () => GalerkinSpace([0, 1], { modes: 8, conditions: [Dirichlet()], values: [1, 2] }),
      "invalid-argument",
      /1 condition/,
    );
    expectFailure(
      () => GalerkinSpace(TensorSpace([0, 1], [0, 1]), { modes: 8, conditions: { z: [] } }),
      "invalid-argument",
      /"z"/,
    );
    expectFailure(() => inner(u, v), "invalid-argument", /TestFunction/);
    expectFailure(() => inner(v.grad(), u), "incompatible", /shape 1/);
    expectFailure(() => inner(v, TrialFunction(walled(Chebyshev(), 8))), "incompatible", /one space/);
    expectFailure(
      () => inner(v, TrialFunction(walled(Legendre(), 9))).lu(),
      "ill-posed",
      /6 test functions for 7/,
    );
    expectFailure(
      () => inner(v, u).solve(inner(TestFunction(V.petrovGalerkin()), 1)),
      "incompatible",
      /different test/,
    );
    expectFailure(() => inner(v, u).lu({ constraints: [{ index: 6 }] }), "invalid-argument", /index/);
    expectFailure(() => inner(v, NaN), "non-finite", /finite/);
  });
});

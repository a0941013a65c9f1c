import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  complex,
  Derivative,
  Dirichlet,
  Evaluation,
  Fourier,
  Fun,
  Multiplication,
  Neumann,
  qr,
  solve,
  Ultraspherical,
} from "funspace";
import { between, series } from "../support/arbitraries.js";
import { EPS, expectClose, expectFailure } from "../support/expect.js";

const x = Fun.identity();
const D = Derivative();
const forcing = Fun((t) => Math.cos(t) + 2 * Math.sin(2 * t) + 3 * Math.cos(2 * t), Fourier());

describe("adaptive QR", () => {
  it("finds the 20,000 coefficients of Ai(1000x)", () => {
    const u = solve([Dirichlet(), D.pow(2).mul(1e-9).sub(x)], [[0.055971895773019919, 0], 0]);
    expect(Math.abs(u.ncoefficients - 20_000)).toBeLessThan(500);
    expectClose([u(-0.5), u(0)], [0.07259012010404114, 0.35502805388781724], 1e-10);
  });

  it("recovers a solution from its own data, with real or complex coefficients", () => {
    const funs = series(8).map((c) => Fun.fromCoefficients([0, 1], c));
    fc.assert(
      fc.property(funs, funs, between(0, 1), (u, a, t) => {
        const system = [Evaluation(0), Evaluation(1).add(Evaluation(1, 1)), D.pow(2).sub(a).sub(10)];
        expectClose(
          solve(
            system,
            system.map((part) => part.apply(u)),
          )(t),
          u(t),
          1e-12,
        );
      }),
    );
  });

  it("solves initial-value, Neumann, fourth-order, complex and algebraic problems", () => {
    expectClose(
      solve([Evaluation(0), Evaluation(0, 1), D.pow(2).add(1)], [0, 1, 0], { space: [0, 10] })(7),
      Math.sin(7),
      40 * EPS,
    );
    expectClose(solve([Neumann(), D.pow(2).sub(1)], [[1 / Math.E, Math.E], 0])(0.3), Math.exp(0.3), 8 * EPS);
    expectClose(solve([Dirichlet(), Neumann(), D.pow(4)], [0, 0, 24])(0.5), 0.75 ** 2, 4 * EPS);
    expectClose(
      solve([Evaluation(0), D.sub(complex(0, 50))], [1, 0])(0.3),
      complex(Math.cos(15), Math.sin(15)),
      100 * EPS,
    );
    expectClose(solve(Multiplication(x.pow(2).mul(25).add(1)), 1)(0.2), 0.5, 26 * EPS);
    expectClose(solve([Evaluation(0), D.sub(1)], [1, 0], { space: Ultraspherical(0.5) })(1), Math.E, 8 * EPS);
  });

  it("needs one condition fewer at a singular end: Bessel's J0", () => {
    const r = Fun.identity([0, 1]);
    const u = solve([Evaluation(1), Multiplication(r).mul(D.pow(2)).add(D).add(r)], [0.7651976865579666, 0]);
    // Regularity is a weaker hold than a condition: errors at that end grow like n².
    expectClose(u(0), 1, u.ncoefficients ** 2 * EPS);
  });

  it("takes a gauge on a periodic problem", () => {
    expectClose(
      solve([Evaluation(0), D.pow(2)], [0, forcing]).coefficients(),
      [7 / 4, 0, -1, -1 / 2, -3 / 4],
      8 * EPS,
    );
    expectClose(solve([Neumann(), Evaluation(0), D.pow(2)], [[-2, 2], 5, 2])(0.5), 5.25, 32 * EPS);
  });

  it.each([1e-100, 1e100])("does not depend on a scale of %d", (s) => {
    const u = solve([Dirichlet(), D.pow(2).add(s ** -2)], [[0, s * Math.sin(1)], 0], { space: [0, s] });
    expectClose(u(s / 2) / s, Math.sin(0.5), 4 * EPS);
  });

  it("reuses its factors for short and long right-hand sides in any order", () => {
    const factors = qr([Dirichlet(), D.pow(2)]);
    for (const k of [1, 200, 3]) {
      const f = Fun((t) => Math.sin(k * Math.PI * t));
      expectClose(
        factors.solve([[0, 0], f.mul(-((k * Math.PI) ** 2))])(0.123),
        f(0.123),
        4 * EPS * (k * Math.PI) ** 2,
      );
    }
  });

  it("stops early for a loose tolerance", () => {
    const [tight, loose] = [undefined, 1e-5].map((tolerance) =>
      solve([Evaluation(0), D.sub(1)], [1, 0], { tolerance }),
    );
    expect(loose.ncoefficients).toBeLessThan(0.6 * tight.ncoefficients);
    expectClose(loose(1), Math.E, 1e-4);
  });
});

it.each([
  [() => solve([Evaluation(0), D.pow(2)], [0, 1]), "ill-posed", /needs 2 conditions, but has 1/],
  [
    () => solve([Dirichlet(), Evaluation(0), D.pow(2)], [0, 0, 0]),
    "ill-posed",
    /needs 2 conditions, but has 3/,
  ],
  [
    () => solve([Dirichlet(), D.pow(2).add(1)], [[0, 1], 0], { space: [0, Math.PI] }),
    "ill-posed",
    /singular/,
  ],
  [() => solve([Dirichlet(), D.pow(2).add(1)], [0, 0], { space: [0, Math.PI] }), "ill-posed", /singular/],
  [() => solve([Neumann(), D.pow(2)], [0, x]), "ill-posed", /singular/],
  [() => solve([D.pow(2)], [forcing]), "ill-posed", /singular/],
  [() => solve([Evaluation(0), D.pow(2)], [0, forcing.add(1)]), "ill-posed", /No function satisfies/],
  [
    () => solve([Dirichlet(), D.pow(2).add(1e6)], [1, 0], { maxLength: 100 }),
    "unresolved",
    /100 coefficients/,
  ],
  [() => solve([Dirichlet(), D.pow(2).add(x)], [0, Fun.identity([0, 1])]), "incompatible", /differ/],
  [() => solve([D.pow(2), Dirichlet()], [0, 0]), "invalid-argument", /conditions first/],
  [() => solve([Dirichlet(), D.pow(2)], [0]), "invalid-argument", /one for each/],
  [() => solve([Dirichlet(), D.pow(2)], [[0, 1, 2], 0]), "invalid-argument", /2 numbers/],
  [() => solve([Dirichlet(), D.pow(2)], [[0, NaN], 0]), "non-finite", /finite/],
])("case %# is refused", expectFailure);

describe("conditions on high derivatives cost no digits", () => {
  const derivative = (order, t) => Math.sin(t + 0.3 + (order * Math.PI) / 2);
  it.each([
    ["in pieces", [0, 0.3, 1], (t) => t, 2],
    ["beside a sliver", [0, 0.001, 1], (t) => t, 1],
    ["under a wide band", [0, 1], (t) => Math.cos(300 * t), 2],
  ])("%s", (_, space, c, order) => {
    const places = [0, order].flatMap((k) => [0, 1].map((at) => [at, k]));
    const u = solve(
      [...places.map(([at, k]) => Evaluation(at, k)), Derivative(4).add(Fun(c, space))],
      [...places.map(([at, k]) => derivative(k, at)), Fun((t) => (1 + c(t)) * derivative(0, t), space)],
    );
    expectClose(u(0.55), derivative(0, 0.55), 2e-14);
  });
});

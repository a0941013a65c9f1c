import { describe, expect, it } from "vitest";
import {
  abs,
  BlockOperator,
  complex,
  Derivative,
  Dirichlet,
  eigs,
  Evaluation,
  Fourier,
  Fredholm,
  Fun,
  Hermite,
  Laplacian,
  Laurent,
  Multiplication,
  Neumann,
  TensorSpace,
} from "funspace";
import { expectClose, expectFailure } from "../support/expect.js";

const x = Fun.identity();
const D = Derivative();
const string = [Dirichlet(), D.pow(2).neg()];
const space = [0, Math.PI];
const line = Fun.identity([-Infinity, Infinity]);

describe("eigenvalues", () => {
  it("of the harmonic oscillator are the odd numbers", () => {
    const { values, functions } = eigs(D.pow(2).neg().add(line.pow(2)), { count: 8 });
    expectClose(values, [1, 3, 5, 7, 9, 11, 13, 15], 1e-11);
    expectClose(functions[0](1), Math.exp(-0.5) / Math.PI ** 0.25, 1e-13);
  });

  it("come nearest the target first, with real functions of norm 1", () => {
    const { values, functions } = eigs(string, { space, count: 3, target: 9.5 });
    expectClose(values, [9, 4, 16], 1e-12);
    expectClose(Math.abs(functions[0](0.5)), Math.sqrt(2 / Math.PI) * Math.sin(1.5), 1e-13);
  });

  it("are found far out, and with the target on one of them", () => {
    expectClose(eigs(string, { space, count: 3, target: 1e4 }).values, [100 ** 2, 99 ** 2, 101 ** 2], 1e-9);
    expectClose(eigs([Neumann(), D.pow(2)], { space, count: 3 }).values, [0, -1, -4], 1e-12);
  });

  it("of the Orr-Sommerfeld problem include Orszag's", () => {
    const L = D.pow(2).sub(1);
    const A = Multiplication(x.pow(2).neg().add(1))
      .mul(L)
      .add(2)
      .add(L.pow(2).mul(complex(0, 1e-4)));
    const { values } = eigs([Dirichlet(), Neumann(), A], { mass: L, target: 0.24, count: 1 });
    expectClose(values, [complex(0.23752649, 0.00373967)], 1e-8);
  });

  it("repeat, with orthogonal functions, on a circle and a square", () => {
    const periodic = eigs(D.pow(2).neg(), { space: Fourier(), count: 5 });
    expectClose(periodic.values, [0, 1, 1, 4, 4], 1e-13);
    const drum = eigs([Dirichlet(), Laplacian().neg()], { space: TensorSpace(space, space), count: 4 });
    expectClose(drum.values, [2, 5, 5, 8], 1e-11);
    for (const { functions } of [periodic, drum])
      expectClose([functions[1].inner(functions[2]), functions[2].norm()], [0, 1], 1e-13);
  });

  it("are found on pieces, rays, Laurent series and Hermite polynomials, and for integral operators", () => {
    expectClose(eigs(string, { space: [0, 1, Math.PI], count: 3 }).values, [1, 4, 9], 1e-12);
    const airy = eigs(
      [
        Dirichlet(),
        D.pow(2)
          .neg()
          .add(Fun.identity([0, Infinity])),
      ],
      { count: 2 },
    );
    expectClose(airy.values, [2.338107410459767, 4.08794944413097], 1e-11);
    expectClose(
      eigs(D, { space: Laurent(), count: 1, target: complex(0, 2.2) }).values,
      [complex(0, 2)],
      1e-13,
    );
    const hermite = D.pow(2).sub(Multiplication(line.mul(2)).mul(D));
    expectClose(eigs(hermite, { space: Hermite(), count: 3 }).values, [0, -2, -4], 1e-12);
    expectClose(
      eigs(
        Fredholm((s, t) => 1 + s * t),
        { count: 2, target: 3 },
      ).values,
      [2, 2 / 3],
      1e-13,
    );
  });

  it("of -u'' + |x| u on the line are the zeros of Ai' and Ai in turn", () => {
    const { values } = eigs(D.pow(2).neg().add(abs(line)), { count: 2 });
    expectClose(values, [1.018792971647471, 2.338107410459767], 1e-10);
  });

  it("of a coupled system come with a function for each unknown", () => {
    const system = [
      [Dirichlet(), 0],
      BlockOperator([
        [D.pow(2).neg(), -1],
        [1, -1],
      ]),
    ];
    const { values, functions } = eigs(system, {
      space,
      count: 2,
      mass: [
        [1, 0],
        [0, 0],
      ],
    });
    expectClose(values, [0, 3], 1e-12);
    expectClose(functions[1][0](1), functions[1][1](1), 1e-13);
  });

  it("notice a coefficient that a coarse resolution cannot see", () => {
    const ripple = Fun((t) => 1 + 50 * Math.cos(60 * t), Fourier());
    // For a ripple a cos kx, perturbation theory gives -a²/2k² + 7a⁴/32k⁶ (DLMF 28.6.1); the next term is 5e-9.
    const { values } = eigs(D.pow(2).neg().add(ripple), { count: 1 });
    expectClose(values, [1 - 50 ** 2 / (2 * 60 ** 2) + (7 * 50 ** 4) / (32 * 60 ** 6)], 1e-8);
  });

  it("are withheld unless they have converged", () => {
    const { values } = eigs(string, { space, count: 20, modes: 24 });
    expect(values.length).toBeGreaterThan(3);
    expect(values.length).toBeLessThan(12);
    expectClose(
      values,
      values.map((_, k) => (k + 1) ** 2),
      1e-7,
    );
  });

  it("do not exist for an initial-value problem", () => {
    for (const target of [0, -300])
      expect(eigs([Evaluation(-1), Evaluation(-1, 1), D.pow(2)], { target }).values).toEqual([]);
  });
});

describe("left eigenfunctions", () => {
  it("of u'' + 2u' are those of its adjoint, exp(x) sin kx, and dual to the right ones", () => {
    const { left, functions } = eigs([Dirichlet(), D.pow(2).add(D.mul(2))], { space, count: 2, left: true });
    expectClose(left[1](1) / left[1](2), Math.sin(2) / Math.sin(4) / Math.E, 1e-11);
    expectClose(
      left.map((w) => functions.map((u) => w.inner(u))),
      [
        [1, 0],
        [0, 1],
      ],
      1e-12,
    );
  });

  it("of a complex symmetric problem are the conjugates of the right ones, with Robin conditions and a mass", () => {
    const [system, mass] = [[Dirichlet().add(Neumann()), D.pow(2).add(x.mul(complex(0, 3)))], x.add(2)];
    const {
      left: [w],
      functions: [u],
    } = eigs(system, { mass, count: 1, left: true });
    const { re, im } = w(0.9);
    expectClose(u.div(u.mul(u).mul(mass).integral())(0.9), complex(re, -im), 1e-10);
  });
});

it.each([
  [() => eigs([Dirichlet(), D.pow(4)]), "ill-posed", /needs 4 conditions, but has 2/],
  [() => eigs([Dirichlet(), Evaluation(0), D.pow(2)]), "ill-posed", /needs 2 conditions, but has 3/],
  [() => eigs([Evaluation(0), Evaluation(0), D.pow(2)]), "ill-posed", /singular for every value/],
  [() => eigs([Neumann(), D.pow(2)], { mass: D }), "ill-posed", /singular for every value/],
  [() => eigs(Multiplication(x), { maxLength: 100 }), "unresolved", /continuous/],
  [
    () => eigs([Evaluation(0), Evaluation(1), D.pow(2)], { left: true, count: 1 }),
    "unresolved",
    /not smooth/,
  ],
  [() => eigs(string, { count: 0 }), "invalid-argument", /count/],
  [() => eigs(string, { target: NaN }), "non-finite", /target/],
  [() => eigs(string, { mass: 0 }), "invalid-argument", /mass/],
  [() => eigs(string, { taget: 1 }), "invalid-argument", /"target"/],
])("case %# is refused", expectFailure);

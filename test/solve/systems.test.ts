import fc from "fast-check";
import { describe, it } from "vitest";
import {
  Arc,
  BlockOperator,
  Chebyshev,
  complex,
  DefiniteIntegral,
  Derivative,
  Dirichlet,
  Evaluation,
  Fourier,
  Fredholm,
  Fun,
  Integral,
  Jacobi,
  JacobiWeight,
  Kronecker,
  Laplacian,
  Laurent,
  Multiplication,
  Neumann,
  qr,
  SinSpace,
  solve,
  TensorSpace,
  Volterra,
} from "funspace";
import { between, complexNumber, series } from "../support/arbitraries.js";
import { EPS, expectClose, expectFailure } from "../support/expect.js";

const x = Fun.identity();
const D = Derivative();
const E = Evaluation;
const rotation = [
  [E(0), 0],
  [0, E(0)],
  [D, -1],
  [1, D],
];
const square = TensorSpace(Chebyshev(), Chebyshev());

describe("coupled systems", () => {
  it("recover a solution from its own data", () => {
    const funs = series(6).map((c) => Fun.fromCoefficients([-1, 1], c));
    fc.assert(
      fc.property(funs, funs, funs, complexNumber, between(-1, 1), (u, v, a, z, t) => {
        const L = BlockOperator([
          [D.pow(2).sub(20), a.div(6)],
          [D.mul(z).mul(0.1), D.add(2)],
        ]);
        const system = [[Dirichlet(), 0], [0, E(-1)], L];
        const solution = solve(system, [[u(-1), u(1)], v(-1), L.apply([u, v])]);
        expectClose(
          solution.map((f) => f(t)),
          [u(t), v(t)],
          1e-12,
        );
      }),
      { numRuns: 30 },
    );
  });

  it.each([1e-14, 1e14])("do not depend on units of %d", (L) => {
    const [u, v] = solve(rotation.with(3, [L ** -2, D]), [0, 1 / L, 0, 0], { space: [0, L] });
    expectClose([u(L), L * v(L)], [Math.sin(1), Math.cos(1)], 8 * EPS);
    const [, g] = solve(
      [
        [E(0), 0],
        [E(1), 0],
        [D, L],
      ],
      [1, 0, 0],
      { unknowns: ["scalar", "constant"] },
    );
    expectClose(g * L, 1, 4 * EPS);
  });

  it("count conditions by structure: a constraint takes one away", () => {
    const [u, v] = solve(
      [
        [D, -1],
        [1, 0],
      ],
      [0, Fun(Math.sin)],
    );
    expectClose([u(0.3), v(0.3)], [Math.sin(0.3), Math.cos(0.3)], 20 * EPS);
  });

  it("take a gauge for a pressure, whole or in pieces", () => {
    // Stokes flow at wavenumber 0: w' = 0 and p' - w'' = 1 between walls leave the mean of p free.
    const system = [
      [Dirichlet(), 0],
      [0, DefiniteIntegral()],
      [D.pow(2).neg(), D],
      [D, 0],
    ];
    for (const options of [{}, { modes: 12 }, { space: [-1, 0.3, 1] }]) {
      const [w, p] = solve(system, [0, 0, 1, 0], options);
      expectClose([w(0.5), p(0.5)], [0, 0.5], 100 * EPS);
    }
  });

  it("find unknown constants: the pressure gradient that gives a flow rate", () => {
    const system = [
      [0, Dirichlet()],
      [0, DefiniteIntegral()],
      [1, D.pow(2)],
    ];
    for (const modes of [undefined, 8]) {
      const [gradient, u] = solve(system, [0, 4 / 3, 0], { unknowns: ["constant", "scalar"], modes });
      expectClose([gradient, u(0.5)], [2, 0.75], 8 * EPS);
    }
  });

  it("take periodic, interior and integral conditions", () => {
    const wave = Fun((t) => Math.cos(Math.PI * t));
    const periodic = qr([E(-1).sub(E(1)), E(-1, 1).sub(E(1, 1)), D.pow(2).sub(1)]);
    expectClose(periodic.solve([0, 0, wave])(0.3), -Math.cos(0.3 * Math.PI) / (1 + Math.PI ** 2), 8 * EPS);
    expectClose(solve([E(0.5), DefiniteIntegral(), D.pow(2)], [0.25, 2 / 3, 2])(0.9), 0.81, 8 * EPS);
  });
});

it("solves integral equations of the first and second kind", () => {
  expectClose(solve(Volterra((s, t) => s - t).add(1), 1, { space: [0, 5] })(4), Math.cos(4), 100 * EPS);
  expectClose(
    solve(
      Volterra((s, t) => Math.exp(s - t)),
      Fun((t) => t * Math.exp(t), [0, 1]),
    )(0.5),
    Math.exp(0.5),
    1e-13,
  );
  expectClose(solve(Fredholm((s, t) => -s * t).add(1), Fun.identity([0, 1]))(1), 1.5, 8 * EPS);
  expectClose(solve([E(0), D.add(Integral())], [0, 1], { space: [0, 3] })(2), Math.sin(2), 20 * EPS);
  const [u, v] = solve(
    [
      [1, Integral().neg()],
      [Integral(), 1],
    ],
    [0, 1],
    { space: [0, 3] },
  );
  expectClose([u(2), v(2)], [Math.sin(2), Math.cos(2)], 20 * EPS);
  expectClose(
    solve(Fredholm((s, t) => Math.cos(s - t)).add(1), Fun(Math.cos, Fourier()))(1),
    Math.cos(1) / (1 + Math.PI),
    20 * EPS,
  );
});

describe("on other spaces", () => {
  it("joins pieces, keeping continuous whatever is differentiated", () => {
    expectClose(
      solve([Dirichlet(), D.pow(2)], [0, Fun(Math.abs, [-1, 0, 1])])(0.5),
      (0.125 - 1) / 6,
      4 * EPS,
    );
    const conductivity = Fun((t) => (t < 0 ? 1 : 3), [-1, 0, 1]);
    expectClose(solve([Dirichlet(), D.mul(conductivity).mul(D)], [[0, 1], 0])(0), 0.75, 8 * EPS);
    expectClose(
      solve([Dirichlet(), Multiplication(conductivity).mul(D.pow(2))], [[0, 1], 0])(0),
      0.5,
      8 * EPS,
    );
    expectClose(solve(rotation, [0, 1, 0, 0], { space: [0, 1, 3] })[0](2), Math.sin(2), 8 * EPS);
    expectClose(Integral().apply(Fun(Math.abs, [-1, 0, 1]))(0.5), 0.625, 4 * EPS);
  });

  it("lets a weight stand for conditions, or carry a singularity", () => {
    expectClose(solve(D.pow(2), -2, { space: JacobiWeight(1, 1, Chebyshev()) })(0.5), 0.75, 4 * EPS);
    const r = Fun.identity([0, 1]);
    const root = solve([E(1), Multiplication(r).mul(D).sub(0.5).sub(r)], [Math.E, 0], {
      space: JacobiWeight(0.5, 0, Chebyshev([0, 1])),
    });
    expectClose(root(0.25), 0.5 * Math.exp(0.25), 8 * EPS);
    const overR = Fun((t) => 1 / t, JacobiWeight(-1, 0, Chebyshev([0, 1])));
    const bessel = solve([E(1), D.pow(2).add(Multiplication(overR).mul(D)).add(1)], [0.7651976865579666, 0]);
    expectClose(bessel(0.5), 0.9384698072408129, 100 * EPS);
  });

  it("finds the solution that decays on a ray or the line", () => {
    expectClose(
      solve([Dirichlet(), D.pow(2).sub(1)], [1, 0], { space: [0, Infinity] })(2),
      Math.exp(-2),
      1e-13,
    );
    const forcing = Fun((t) => (4 * t * t - 3) * Math.exp(-t * t), [-Infinity, Infinity]);
    expectClose(solve(D.pow(2).sub(1), forcing)(1), Math.exp(-1), 1e-13);
  });

  it("differentiates and integrates with respect to z on a contour", () => {
    const z = Fun.identity(Arc(0, 1, [0, 1]));
    const end = complex(Math.cos(1), Math.sin(1));
    const expected = complex(Math.cos(2) - 1, Math.sin(2));
    expectClose(solve([E(end), D], [expected, z.mul(2)])(1), 0, 40 * EPS);
    expectClose(Integral().apply(z.mul(2))(end), expected, 40 * EPS);
  });

  it("works in Jacobi, Laurent and sine bases", () => {
    expectClose(solve([E(0), D.sub(1)], [1, 0], { space: Jacobi(0.3, 1.2) })(1), Math.E, 20 * EPS);
    expectClose(solve(D.add(1), Fun(Math.cos, Laurent()))(1), (Math.cos(1) + Math.sin(1)) / 2, 8 * EPS);
    expectClose(solve(D.pow(2), Fun(Math.sin, SinSpace()), { space: SinSpace() })(1), -Math.sin(1), 8 * EPS);
  });
});

describe("on tensor spaces", () => {
  it("takes a condition for each pair of faces, and variable coefficients", () => {
    const u = Fun((s, t) => Math.exp(s) * Math.sin(t) + s * t * t, square);
    const L = Laplacian()
      .sub(Fun((s, t) => 2 + s * t, square))
      .add(Kronecker(x, D));
    const system = [Kronecker(Dirichlet(), 1), Kronecker(1, Dirichlet().add(Neumann().mul(0.1))), L];
    expectClose(
      solve(
        system,
        system.map((part) => part.apply(u)),
      )(0.3, 0.4),
      u(0.3, 0.4),
      1e-13,
    );
  });

  it("takes boundary values from a Fun of the whole space, with named axes and at a fixed size", () => {
    const space = TensorSpace({ theta: Fourier(), z: [0, 1] });
    const u = Fun((t, z) => Math.cos(2 * t) * Math.exp(2 * z), TensorSpace(Fourier(), [0, 1]));
    expectClose(
      qr([Dirichlet(), Laplacian()], { space, modes: [9, 24] }).solve([u, 0])(1, 0.5),
      u(1, 0.5),
      1e-13,
    );
  });

  it("couples unknowns: the biharmonic equation as two of Poisson's", () => {
    const u = Fun((s, t) => Math.sin(Math.PI * s) * Math.sin(Math.PI * t), square);
    const system = [
      [Dirichlet(), 0],
      [0, Dirichlet()],
      BlockOperator([
        [Laplacian(), -1],
        [0, Laplacian()],
      ]),
    ];
    const [found] = solve(system, [0, 0, [0, u.mul(4 * Math.PI ** 4)]], { modes: 24 });
    expectClose(found(0.3, 0.4), u(0.3, 0.4), 1e-13);
  });
});

it.each([
  [
    () => solve(rotation.slice(1), [0, 0, 0]),
    "ill-posed",
    /system of order 2.*needs 2 conditions, but has 1/,
  ],
  [() => solve(rotation.slice(0, 3), [0, 0, 0]), "ill-posed", /1 equation for 2/],
  [
    () =>
      solve(
        [
          [1, 0],
          [D, 0],
        ],
        [0, 0],
      ),
    "ill-posed",
    /every unknown/,
  ],
  [
    () =>
      solve(
        [
          [1, 1],
          [2, 2],
        ],
        [0, 1],
      ),
    "ill-posed",
    /singular/,
  ],
  [
    () =>
      solve(
        [
          [Dirichlet(), 0],
          [D.pow(2), 1],
        ],
        [0, 0],
        { unknowns: ["scalar", "constant"] },
      ),
    "ill-posed",
    /1 unknown constant.*needs 3/,
  ],
  [() => solve(Fredholm((s, t) => -1.5 * s * t).add(1), x), "ill-posed", /singular/],
  [
    () =>
      solve(
        Fredholm((s, t) => s * t),
        x,
      ),
    "ill-posed",
    /singular/,
  ],
  [() => solve(Integral(), 1, { maxLength: 1000 }), "unresolved", /singular/],
  [() => solve([Neumann(), D.pow(2)], [0, 1], { modes: 16 }), "ill-posed", /singular/],
  [() => solve([Neumann(), E(0), D.pow(2)], [0, 0, 1], { modes: 16 }), "ill-posed", /No function/],
  [() => solve([E(0), [D, 1], [1, D]], [0, 0, 0]), "invalid-argument", /Row 0.*list of 2/],
  [
    () =>
      solve(
        [
          [Dirichlet(), E(0)],
          [D, 1],
          [1, D],
        ],
        [0, 0, 0],
      ),
    "incompatible",
    /different numbers/,
  ],
  [() => solve(rotation, [0, 0, 0, 0], { unknowns: ["scalar", "const"] }), "invalid-argument", /"constant"/],
  [() => solve([Dirichlet(), Laplacian()], [[0, 1], 0], { space: square }), "invalid-argument", /list of 4/],
  [
    () => solve([Dirichlet(), Laplacian()], [0, 0], { space: square, modes: [8] }),
    "invalid-argument",
    /modes/,
  ],
  [() => solve([Dirichlet(), D.pow(2)], [0, 0], { modes: 1e10 }), "limit", /limit/],
])("case %# is refused", expectFailure);

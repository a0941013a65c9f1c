import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  Chebyshev,
  complex,
  CosSpace,
  Dirichlet,
  Fourier,
  HermiteFunctions,
  Jacobi,
  Laplacian,
  Legendre,
  solve,
  TensorSpace,
} from "funspace";
import { expectFailure } from "../../support/expect.js";
import {
  at,
  dirichlet,
  errorOf,
  integral,
  laplacian,
  neumann,
  onFaces,
  solveOne,
  square,
  term,
  times,
} from "./systems.js";

const { cos, exp, PI, sin } = Math;

// An eigenfunction of the Laplacian, with eigenvalue -3, and its gradient.
const wave = (x, y) => exp(x) * sin(2 * y + 1);
const gradient = [wave, (x, y) => 2 * exp(x) * cos(2 * y + 1)];
const poisson = (space) => [laplacian(space), (x, y) => -3 * wave(x, y)];
const helmholtz = (space, k2, f = 0) => [[...laplacian(space), term(0, k2)], f];

describe("separable equations", () => {
  it("meets the value of a Helmholtz problem with singular corners", () => {
    const u = solve([Dirichlet(), Laplacian().add(100)], [1, 0], {
      space: TensorSpace(Chebyshev(), Chebyshev()),
    });
    expect(Math.abs(u(0.1, 0.2) + 0.02768276827514463)).toBeLessThan(1e-11);
  });

  it("solves Poisson's equation on any rectangle", () => {
    const side = fc.tuple(fc.integer({ min: -10, max: 5 }), fc.integer({ min: 2, max: 20 }));
    fc.assert(
      fc.property(side, side, (...sides) => {
        const space = TensorSpace(
          ...sides.map(([left, length]) => Chebyshev([left / 10, (left + length) / 10])),
        );
        expect(errorOf(solveOne(space, [...dirichlet(space, wave), poisson(space)]), wave)).toBeLessThan(
          1e-12,
        );
      }),
      { numRuns: 8 },
    );
  });

  it.each([[[20, 22]], [[260, 210]]])("solves it at the fixed size %j", (modes) => {
    const u = solveOne(square, [...dirichlet(square, wave), poisson(square)], { modes });
    expect(errorOf(u, wave)).toBeLessThan(1e-12);
  });

  it("solves it in other polynomials", () => {
    const space = TensorSpace(Legendre(), Jacobi(0.3, 1.2));
    expect(errorOf(solveOne(space, [...dirichlet(space, wave), poisson(space)]), wave)).toBeLessThan(1e-12);
  });

  it("takes Robin conditions", () => {
    const robin = onFaces(square, (axis, side) => [
      [term(0, 2, [], at(axis, side)), term(0, side, [axis], at(axis, side))],
      (x, y) => 2 * wave(x, y) + side * gradient[axis](x, y),
    ]);
    expect(errorOf(solveOne(square, [...robin, poisson(square)]), wave)).toBeLessThan(1e-12);
  });

  it("takes Neumann conditions with a gauge", () => {
    const mean = (Math.E - 1 / Math.E) * sin(1) * sin(2);
    const u = solveOne(square, [...neumann(square, gradient), [integral(square), mean], poisson(square)]);
    expect(errorOf(u, wave)).toBeLessThan(1e-12);
  });

  it("solves Helmholtz's equation in a box, with a complex wavenumber", () => {
    const box = TensorSpace(Chebyshev(), Chebyshev([0, 1]), Chebyshev([0, 2]));
    const exact = (x, y, z) => wave(x, y) * cos(z);
    const f = (x, y, z) => complex(exact(x, y, z), 2 * exact(x, y, z));
    const u = solveOne(box, [...dirichlet(box, exact), helmholtz(box, complex(5, 2), f)]);
    expect(errorOf(u, exact)).toBeLessThan(1e-12);
  });

  it("solves Poisson's equation in a box with Neumann conditions", () => {
    const box = TensorSpace([0, 1], [0, 1], [0, 1]);
    const exact = (x, y, z) => cos(PI * x) * cos(2 * PI * y) * cos(PI * z);
    const equation = [laplacian(box), (x, y, z) => -6 * PI ** 2 * exact(x, y, z)];
    expect(
      errorOf(solveOne(box, [...neumann(box, [0, 0, 0]), [integral(box), 0], equation]), exact),
    ).toBeLessThan(1e-13);
  });

  it("solves an equation that advection makes far from normal", () => {
    const equation = [
      [...laplacian(square), term(0, 60, [0]), term(0, 40, [1])],
      (x, y) => 57 * wave(x, y) + 40 * gradient[1](x, y),
    ];
    expect(
      errorOf(solveOne(square, [...dirichlet(square, wave), equation], { modes: [64, 64] }), wave),
    ).toBeLessThan(1e-12);
  });

  it("solves an equation of fourth order, whose top eigenvalues are lost in rounding", () => {
    const equation = [[term(0, 1, [0, 0, 0, 0]), term(0, 1, [1, 1, 1, 1])], (x, y) => 17 * wave(x, y)];
    const pairs = [...dirichlet(square, wave), ...neumann(square, gradient), equation];
    for (const modes of [
      [30, 30],
      [190, 24],
    ])
      expect(errorOf(solveOne(square, pairs, { modes }), wave)).toBeLessThan(1e-12);
  });

  it("solves the heat equation with time as an axis", () => {
    const space = TensorSpace([0, 1], [0, 1]);
    const exact = (x, t) => exp(-t) * sin(x);
    const heat = [[term(0, 1, [1]), term(0, -1, [0, 0])], 0];
    expect(errorOf(solveOne(space, [...dirichlet(space, exact).slice(0, 3), heat]), exact)).toBeLessThan(
      1e-13,
    );
  });
});

describe("equations that do not separate", () => {
  it("solves the biharmonic equation with clamped faces", () => {
    const terms = [term(0, 1, [0, 0, 0, 0]), term(0, 2, [0, 0, 1, 1]), term(0, 1, [1, 1, 1, 1])];
    const pairs = [
      ...dirichlet(square, wave),
      ...neumann(square, gradient),
      [terms, (x, y) => 9 * wave(x, y)],
    ];
    expect(errorOf(solveOne(square, pairs), wave)).toBeLessThan(1e-12);
    expect(errorOf(solveOne(square, pairs, { modes: [96, 96] }), wave)).toBeLessThan(1e-11);
  });

  it.each([[undefined], [[90, 80]]])("takes coefficients of both variables, with modes %j", (modes) => {
    const a = (x, y) => 2 + sin(2 * x * y);
    const terms = [0, 1].map((axis) => term(0, 1, [axis], times(square, a), { kind: "derivative", axis }));
    const f = (x, y) =>
      -3 * a(x, y) * wave(x, y) + 2 * cos(2 * x * y) * (y * wave(x, y) + x * gradient[1](x, y));
    expect(errorOf(solveOne(square, [...dirichlet(square, wave), [terms, f]], { modes }), wave)).toBeLessThan(
      1e-12,
    );
  });

  it("takes complex impedance conditions", () => {
    const exact = (x, y) => complex(cos(3 * x + 4 * y), sin(3 * x + 4 * y));
    const impedance = onFaces(square, (axis, side) => [
      [term(0, side, [axis], at(axis, side)), term(0, complex(0, -5), [], at(axis, side))],
      (x, y) => complex(-(side * (3 + axis) - 5) * exact(x, y).im, (side * (3 + axis) - 5) * exact(x, y).re),
    ]);
    expect(errorOf(solveOne(square, [...impedance, helmholtz(square, 25)]), exact)).toBeLessThan(1e-12);
  });

  it("takes a Robin coefficient that varies along its face", () => {
    const a = (x, y) => 3 + x * y;
    const robin = onFaces(square, (axis, side) => [
      [term(0, 1, [], times(square, a), at(axis, side)), term(0, side, [axis], at(axis, side))],
      (x, y) => a(x, y) * wave(x, y) + side * gradient[axis](x, y),
    ]);
    expect(errorOf(solveOne(square, [...robin, poisson(square)]), wave)).toBeLessThan(1e-11);
  });

  it("takes a term in the integral of the unknown", () => {
    const mean = (Math.E - 1 / Math.E) * sin(1) * sin(2);
    const equation = [[...laplacian(square), ...integral(square)], (x, y) => mean - 3 * wave(x, y)];
    expect(errorOf(solveOne(square, [...dirichlet(square, wave), equation]), wave)).toBeLessThan(1e-12);
  });
});

describe("axes without two walls", () => {
  it.each([
    ["Fourier, Chebyshev, Fourier", TensorSpace(Fourier(), Chebyshev(), Fourier())],
    ["Fourier and two Chebyshev", TensorSpace(Fourier(), Chebyshev(), Chebyshev())],
    ["three Fourier", TensorSpace(Fourier(), Fourier(), Fourier())],
  ])("solves on %s", (_, space) => {
    const exact = (x, y, z) => exp(sin(x)) * cos(y + 1) * sin(2 * z);
    const f = (x, y, z) => (cos(x) ** 2 - sin(x) - 6) * exact(x, y, z);
    expect(
      errorOf(solveOne(space, [...dirichlet(space, exact), helmholtz(space, -1, f)]), exact),
    ).toBeLessThan(1e-12);
  });

  it("finds modes that a periodic coefficient puts far beyond those of the right side", () => {
    const channel = TensorSpace(Fourier(), Chebyshev());
    const terms = [
      term(
        0,
        1,
        [1, 1],
        times(channel, (x) => 2 + cos(9 * x)),
      ),
    ];
    const u = solveOne(channel, [...dirichlet(channel, 0), [terms, 2]]);
    expect(errorOf(u, (x, y) => (y * y - 1) / (2 + cos(9 * x)))).toBeLessThan(1e-13);
  });

  it("solves in cosines, and on a strip", () => {
    const [even, strip] = [CosSpace(), HermiteFunctions()].map((axis) => TensorSpace(axis, Chebyshev()));
    const ripple = (x, y) => cos(2 * x) * exp(y);
    const u = solveOne(even, [...dirichlet(even, ripple), [laplacian(even), (x, y) => -3 * ripple(x, y)]]);
    expect(errorOf(u, ripple)).toBeLessThan(1e-13);
    const bump = (x, y) => exp(y - x * x);
    const v = solveOne(strip, [
      ...dirichlet(strip, bump),
      [laplacian(strip), (x, y) => (4 * x * x - 1) * bump(x, y)],
    ]);
    expect(v(0.3, 0.2)).toBeCloseTo(bump(0.3, 0.2), 13);
  });

  it("needs no condition at the centre of a disc", () => {
    const disc = TensorSpace(Fourier(), Chebyshev([0, 1]));
    const exact = (angle, r) => exp(r * cos(angle)) * cos(r * sin(angle));
    const radius = times(disc, (_, r) => r);
    const terms = [term(0, 1, [0, 0]), term(0, 1, [1], radius, { kind: "derivative", axis: 1 }, radius)];
    expect(errorOf(solveOne(disc, [dirichlet(disc, exact)[1], [terms, 0]]), exact)).toBeLessThan(1e-12);
  });
});

describe("problems with no answer", () => {
  const channel = TensorSpace(Fourier(), Chebyshev());
  const mixed = [[...laplacian(square), term(0, 0.5, [0, 1])], 1];

  it.each([
    [
      "a missing gauge",
      square,
      [...neumann(square, [0, 0]), [laplacian(square), (x) => x]],
      /does not determine u/,
    ],
    [
      "a missing gauge in a channel",
      channel,
      [...neumann(channel, [0, 0]), [laplacian(channel), 0]],
      /gauge/,
    ],
    [
      "an unbalanced source",
      square,
      [...neumann(square, [0, 0]), [integral(square), 0], [laplacian(square), 1]],
      /contradict/,
    ],
    [
      "a gauge that is not free",
      square,
      [...dirichlet(square, 0), [integral(square), 0], [laplacian(square), 1]],
      /contradict/,
    ],
    [
      "a gauge blind to the constant",
      square,
      [...neumann(square, [0, 0]), [[term(0, 1, [0], at(0, 0), at(1, 0))], 0], [laplacian(square), 0]],
      /determine u/,
    ],
    ["resonance", square, [...dirichlet(square, 0), helmholtz(square, PI ** 2 / 2, 1)], /singular/],
    [
      "resonance that the source misses",
      square,
      [...dirichlet(square, 0), helmholtz(square, (13 * PI ** 2) / 4, 0)],
      /singular/,
    ],
    [
      "resonance in a channel",
      channel,
      [...dirichlet(channel, 0), helmholtz(channel, 1 + PI ** 2 / 4, (x) => cos(x))],
      /singular/,
    ],
    [
      "too few conditions",
      square,
      [...dirichlet(square, 0).slice(1), mixed],
      /needs 2 boundary conditions across x.*Add 1/,
    ],
    [
      "a repeated condition",
      square,
      [...dirichlet(square, 0).with(0, dirichlet(square, 0)[1]), mixed],
      /singular/,
    ],
  ])("calls %s ill-posed", (_, space, pairs, message) => {
    expectFailure(() => solveOne(space, pairs), "ill-posed", message);
  });

  it("says when data that jump at a corner are unresolved, and meets a looser tolerance", () => {
    const pairs = [...dirichlet(square, 0).with(0, dirichlet(square, 1)[0]), [laplacian(square), 0]];
    expectFailure(() => solveOne(square, pairs, { maxLength: 5000 }), "unresolved", /along [xy].*tolerance/);
    // By symmetry, each of the four sides gives the centre a quarter.
    expect(solveOne(square, pairs, { tolerance: 0.05 })(0, 0)).toBeCloseTo(0.25, 4);
  });

  it("refuses a size that cannot be factored", () => {
    expectFailure(
      () => solveOne(square, [...dirichlet(square, 0), mixed], { modes: [2000, 2000] }),
      "limit",
      /fewer modes/,
    );
  });
});

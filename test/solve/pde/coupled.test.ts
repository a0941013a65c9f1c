import { describe, expect, it } from "vitest";
import { Chebyshev, complex, Fourier, TensorSpace } from "funspace";
import { tabulate, vector } from "../../../src/core/ndarray.js";
import { innerProduct, norm } from "../../../src/linalg/dense/matrix.js";
import { pdePencil } from "../../../src/solve/product/box/pencil.js";
import { expectClose, expectFailure } from "../../support/expect.js";
import {
  at,
  dirichlet,
  errorOf,
  integral,
  laplacian,
  neumann,
  onFaces,
  solveAll,
  square,
  stokes,
  systemOf,
  term,
  times,
} from "./systems.js";

const { cos, exp, sin } = Math;
const NAMES = ["u", "v", "p"];

// A flow without divergence, periodic in x, whose pressure has mean zero on every domain here.
const exact = [(x, y) => sin(x) * exp(2 * y) * 2, (x, y) => -cos(x) * exp(2 * y), (x, y) => cos(x) * sin(y)];
const forces = [
  (x, y) => -3 * exact[0](x, y) - sin(x) * sin(y),
  (x, y) => -3 * exact[1](x, y) + cos(x) * cos(y),
  0,
];
const noSlip = (space, [u, v]) => [...dirichlet(space, u, 0), ...dirichlet(space, v, 1)];
const gauge = (space) => [integral(space, 2), 0];

function expectExact(fields, tolerance) {
  fields.forEach((field, k) => expect(errorOf(field, exact[k])).toBeLessThan(tolerance));
}

describe("Stokes flow", () => {
  it.each([
    ["a box", square],
    ["a channel", TensorSpace(Fourier(), Chebyshev())],
  ])("is recovered in %s", (_, space) => {
    expectExact(
      solveAll(space, NAMES, [...stokes(space, forces), ...noSlip(space, exact), gauge(space)]),
      1e-10,
    );
  });

  it("takes a shear stress, which couples the components", () => {
    const walls = onFaces(square, (axis, side) => [[term(axis, 1, [], at(axis, side))], exact[axis]]);
    const stresses = onFaces(square, (axis, side) => [
      [term(0, 1, [1], at(axis, side)), term(1, 1, [0], at(axis, side))],
      (x, y) => 5 * sin(x) * exp(2 * y),
    ]);
    const pairs = [
      ...stokes(square, forces),
      ...walls,
      ...stresses.slice(0, 2),
      ...dirichlet(square, exact[0], 0).slice(2),
      gauge(square),
    ];
    expectExact(solveAll(square, NAMES, pairs), 1e-9);
  });

  it.each([[undefined], [[40, 40]]])("takes a variable drag, with modes %j", (modes) => {
    const drag = (x, y) => 30 * exp(-((x - y) ** 2));
    const equations = stokes(square, forces).map(([terms, f], k) =>
      k === 2
        ? [terms, f]
        : [[...terms, term(k, 1, [], times(square, drag))], (x, y) => f(x, y) + drag(x, y) * exact[k](x, y)],
    );
    expectExact(
      solveAll(square, NAMES, [...equations, ...noSlip(square, exact), gauge(square)], { modes }),
      1e-9,
    );
  });

  it("gives the lid-driven cavity its known speed at the centre", () => {
    const walls = noSlip(square, [0, 0]).with(3, dirichlet(square, 1)[3]);
    const [u] = solveAll(square, NAMES, [...stokes(square, [0, 0, 0]), ...walls, gauge(square)], {
      modes: [48, 48],
    });
    expect(u(0, 0)).toBeCloseTo(-0.2052, 3);
  });

  it("does not take a coarse picture of a fluid at rest for a contradiction", () => {
    const pairs = [...stokes(square, [0, (_, y) => exp(3 * y), 0]), ...noSlip(square, [0, 0]), gauge(square)];
    const p = solveAll(square, NAMES, pairs, { modes: [8, 8] })[2];
    expect(p(0, 0.5) - p(0, 0)).toBeCloseTo((exp(1.5) - 1) / 3, 0);
  });

  it("needs no gauge when an outflow fixes the pressure", () => {
    const parabola = (_, y) => 1 - y * y;
    const outflow = [[term(0, 1, [0], at(0, 1)), term(2, -1, [], at(0, 1))], 0];
    const [u, , p] = solveAll(square, NAMES, [
      ...stokes(square, [0, 0, 0]),
      ...noSlip(square, [parabola, 0]).with(1, outflow),
    ]);
    expect(errorOf(u, parabola)).toBeLessThan(1e-13);
    expect(errorOf(p, (x) => 2 * (1 - x))).toBeLessThan(1e-11);
  });

  it("is ill-posed without a gauge, or with a net inflow", () => {
    const equations = stokes(square, [0, 0, 0]);
    expectFailure(
      () => solveAll(square, NAMES, [...equations, ...noSlip(square, [0, 0])]),
      "ill-posed",
      /determine p/,
    );
    const leaking = [...equations, ...noSlip(square, [(x) => x, 0]), gauge(square)];
    expectFailure(() => solveAll(square, NAMES, leaking), "ill-posed", /contradict/);
  });
});

describe("unknowns that name derivatives", () => {
  const [wave] = exact;
  const gradient = [(x, y) => -2 * exact[1](x, y), (x, y) => 2 * wave(x, y)];

  it("solves for a stream function and its vorticity, with all conditions on the first", () => {
    const [, vorticity] = solveAll(
      square,
      ["psi", "omega"],
      [
        ...dirichlet(square, wave),
        ...neumann(square, gradient),
        [[...laplacian(square), term(1, -1)], 0],
        [laplacian(square, 1), (x, y) => 9 * wave(x, y)],
      ],
    );
    expect(errorOf(vorticity, (x, y) => 3 * wave(x, y))).toBeLessThan(1e-9);
  });

  it("solves Poisson's equation as a system of first order", () => {
    const [u] = solveAll(
      square,
      ["u", "a", "b"],
      [
        ...dirichlet(square, wave),
        ...[0, 1].map((axis) => [[term(1 + axis, 1), term(0, -1, [axis])], 0]),
        [[term(1, 1, [0]), term(2, 1, [1])], (x, y) => 3 * wave(x, y)],
      ],
    );
    expect(errorOf(u, wave)).toBeLessThan(1e-12);
  });
});

describe("pencils", () => {
  const rates = (pairs) =>
    pairs.map(([terms, f], k) => [k < 2 ? [...terms, { ...term(k, 1), isRate: true }] : terms, f]);
  const box = systemOf(square, NAMES, [
    ...rates(stokes(square, [0, 0, 0])),
    ...noSlip(square, [0, 0]),
    gauge(square),
  ]);
  const weights = (mass, stiffness) => ({ mass: complex(mass), stiffness: complex(stiffness) });
  const noise = (length, seed) =>
    vector(...[1, 2].map((part) => tabulate(length, (k) => sin(seed * part * (k + 1) ** 2))));

  it("gives the first Stokes eigenvalue of the square by inverse iteration", () => {
    const pencil = pdePencil(box, [24, 24]);
    const { solve } = pencil.factor(weights(-13, 1));
    const step = (x) => solve(pencil.apply(weights(1, 0), x));
    let x = noise(pencil.size, 1);
    for (let k = 0; k < 8; k++) x = step(x);
    // Bjørstad and Tjøstheim's buckling load of the clamped unit square is 52.344691168.
    expect(4 * (13 + norm(x) / norm(step(x)))).toBeCloseTo(52.344691168, 6);
  });

  const variable = [
    ...laplacian(square),
    term(
      0,
      1,
      [0],
      times(square, (x, y) => cos(3 * x * y)),
    ),
    { ...term(0, 1), isRate: true },
  ];
  it.each([
    ["direct", box, [12, 13]],
    ["iterative", systemOf(square, ["u"], [...dirichlet(square, 0), [variable, 0]]), [30, 30]],
  ])("has the adjoints of its products and %s solves", (_, system, modes) => {
    const pencil = pdePencil(system, modes);
    const shifted = { mass: complex(1, 2), stiffness: complex(1) };
    const { solve, solveAdjoint } = pencil.factor(shifted);
    const [x, b] = [noise(pencil.size, 1), pencil.apply(shifted, noise(pencil.size, 2))];
    const image = pencil.apply(shifted, x);
    expectClose(
      innerProduct(b, image),
      innerProduct(pencil.apply(shifted, b, true), x),
      1e-13 * norm(b) * norm(image),
    );
    const solution = solve(b);
    expectClose(solution, noise(pencil.size, 2), 1e-7);
    expectClose(innerProduct(x, solution), innerProduct(solveAdjoint(x), b), 1e-8 * norm(x) * norm(solution));
  });
});

/** Units change no answer. Each solver is given one problem in random units, and must repeat what it finds in units of 1. */
import fc from "fast-check";
import { describe, it } from "vitest";
import * as F from "funspace";
import { expectClose } from "../support/expect.js";

const { Chebyshev, Fourier, TensorSpace } = F;
const ring = (L) => Fourier([0, 2 * Math.PI * L]);
const ends = (...axes) => axes.flatMap((axis) => [`${axis}='left'`, `${axis}='right'`]);

/** For a length L: the space, its walls, a point inside, and wavenumbers. Only products of intervals have operators. */
const GEOMETRIES = {
  "an interval": (L) => ({
    space: Chebyshev([0, L]),
    walls: ends("x"),
    point: [0.3 * L],
    hasOperators: true,
  }),
  "an interval in pieces": (L) => ({
    space: Chebyshev([0, 0.4 * L, L]),
    walls: ends("x"),
    point: [0.3 * L],
    hasOperators: true,
  }),
  "a ring": (L) => ({ space: ring(L), walls: [], point: [L], hasOperators: true }),
  "a layer": (L) => ({
    space: TensorSpace({ x: ring(L), z: Chebyshev([0, L]) }),
    walls: ends("z"),
    point: [L, 0.3 * L],
    wavenumbers: { x: 1 / L },
    hasOperators: true,
  }),
  "a square": (L) => ({
    space: TensorSpace({ x: Chebyshev([0, L]), y: Chebyshev([0, L]) }),
    walls: ends("x", "y"),
    point: [0.3 * L, 0.6 * L],
    modes: 16,
    hasOperators: true,
  }),
  "a disk": (L) => ({
    space: F.DiskSpace(L),
    walls: ["r='right'"],
    point: [1, 0.5 * L],
    wavenumbers: { phi: 1 },
  }),
  "an annulus": (L) => ({
    space: F.AnnulusSpace(L, 2 * L),
    walls: ends("r"),
    point: [1, 1.4 * L],
    wavenumbers: { phi: 1 },
  }),
  "a cylinder": (L) => ({
    space: F.CylinderSpace(L, 2 * L),
    walls: ["r='right'"],
    point: [1, L, 0.5 * L],
    wavenumbers: { phi: 1, z: 1 / L },
    modes: [12, 2, 10],
  }),
  "a sphere": (L) => ({ space: F.SphereSpace(L), walls: [], point: [1, 1], wavenumbers: { ell: 1 } }),
  "a shell": (L) => ({
    space: F.ShellSpace(L, 2 * L),
    walls: ends("r"),
    point: [1, 1, 1.4 * L],
    wavenumbers: { ell: 1 },
    modes: [8, 4, 10],
  }),
  "a ball": (L) => ({
    space: F.BallSpace(L),
    walls: ["r='right'"],
    point: [1, 1, 0.5 * L],
    wavenumbers: { ell: 1 },
    modes: [8, 4, 8],
  }),
};

const factor = fc.integer({ min: -12, max: 12 }).map((k) => 10 ** k);
/** A length, the units of u and v, factors for their equations, and whether to add an unknown and reverse the order. */
const UNITS = fc.record({ L: factor, a: factor, b: factor, m: factor, n: factor, isShuffled: fc.boolean() });
const PLAIN = { L: 1, a: 1, b: 1, m: 1, n: 1, isShuffled: false };

function pose({ space, walls }, { isShuffled, ...parameters }, rest) {
  const names = isShuffled ? ["w", "v", "u"] : ["u", "v"];
  const equations = [
    `m*(dt(u) - L^2*lap(u) + u - a/b*v) = ${rest}`,
    "n*(dt(v) - L^2*lap(v) + 3*v - b/a*u) = 0",
    ...(isShuffled ? ["dt(w) - L^2*lap(w) + 50*w = 1"] : []),
    ...names.flatMap((name) => walls.map((wall) => `${name}(${wall}) = 0`)),
  ];
  return F.Problem({
    space,
    unknowns: Object.fromEntries(names.map((name) => [name, "scalar"])),
    parameters: { ...parameters, load: 1 },
    equations: isShuffled ? equations.toReversed() : equations,
  });
}

/** The conditions and the operator of the same equations. */
function rowsOf({ walls }, { L, a, b, m, n }) {
  const diffusion = F.Laplacian().mul(-L * L);
  return [
    ...(walls.length > 0
      ? [
          [F.Dirichlet(), 0],
          [0, F.Dirichlet()],
        ]
      : []),
    [diffusion.add(1).mul(m), (-m * a) / b],
    [(-n * b) / a, diffusion.add(3).mul(n)],
  ];
}

const SOURCE = "m*(load*a*cos(x/L) - u^2/(5*a))";
const quietly = { onWarning: () => {} };

/** What each solver finds, in units of 1. */
const SOLVERS = {
  solveBvp(geometry, units) {
    const { u, v } = F.solveBvp(pose(geometry, units, SOURCE), { modes: geometry.modes });
    return [u(...geometry.point) / units.a, v(...geometry.point) / units.b];
  },
  continuation(geometry, units) {
    const { points } = F.continuation(pose(geometry, units, SOURCE), {
      parameter: "load",
      to: 1.2,
      step: 1,
      modes: geometry.modes,
    });
    return [points.at(-1).solution.v(...geometry.point) / units.b];
  },
  stability: (geometry, units) =>
    F.stability(pose(geometry, units, "0"), { wavenumbers: geometry.wavenumbers, count: 2, ...quietly })
      .values,
  resolvent(geometry, units) {
    const options = {
      wavenumbers: geometry.wavenumbers,
      omega: 0.5,
      forcing: ["u"],
      response: ["v"],
      tolerance: 1e-7,
    };
    return [(F.resolvent(pose(geometry, units, "0"), options).gains[0] * units.m * units.a) / units.b];
  },
  solve(geometry, units) {
    const sides = [...(geometry.walls.length > 0 ? [0, 0] : []), units.m * units.a, 0];
    const [u, v] = F.solve(rowsOf(geometry, units), sides, { space: geometry.space });
    return [u(...geometry.point) / units.a, v(...geometry.point) / units.b];
  },
  eigs: (geometry, units) =>
    F.eigs(rowsOf(geometry, units), {
      space: geometry.space,
      count: 2,
      mass: [
        [units.m, 0],
        [0, units.n],
      ],
    }).values,
};

describe.each(Object.entries(GEOMETRIES))("in %s, units change nothing in", (_, geometryAt) => {
  const names = Object.keys(SOLVERS).filter(
    (name) => geometryAt(1).hasOperators || !["solve", "eigs"].includes(name),
  );
  it.each(names)("%s", (name) => {
    const expected = SOLVERS[name](geometryAt(1), PLAIN);
    fc.assert(
      fc.property(UNITS, (units) => expectClose(SOLVERS[name](geometryAt(units.L), units), expected, 1e-8)),
      { numRuns: 3, endOnFailure: true },
    );
  });
});

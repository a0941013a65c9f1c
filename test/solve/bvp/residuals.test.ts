/** The acceptance test of steady solutions, and the problems that it is there for. */
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import * as F from "funspace";
import { expectClose, expectFailure } from "../../support/expect.js";

const { Chebyshev, Fourier, Fun, Problem, residuals, solveBvp, TensorSpace } = F;
const { PI, exp, sin, sqrt, tanh, atanh, log, cosh, sinh } = Math;
const scalars = (names) => Object.fromEntries(names.split(" ").map((name) => [name, "scalar"]));
const pose = (space, names, equations, more = {}) =>
  Problem({ space, unknowns: scalars(names), equations, ...more });
const layer = TensorSpace({ x: Fourier([0, 2]), z: Chebyshev([0, 1]) });

describe("residuals", () => {
  const spring = pose([0, PI], "u", ["u'' + 4*u = 3*sin(x)", "u(0) = 0", "u'(pi) = -1"]);

  it("are rounding errors at a solution, and otherwise name the equation that fails", () => {
    expectClose(residuals(spring, { u: "sin(x)" }), [0, 0, 0], 1e-13);
    const shifted = residuals(spring, { u: "sin(x) + 1e-6*cos(2*x)" });
    expectClose([shifted[0], shifted[2]], [0, 0], 1e-13);
    expect(shifted[1]).toBeGreaterThan(5e-7);
    expect(residuals(spring, { u: Fun((x) => 1.001 * sin(x), [0, PI]) })[0]).toBeGreaterThan(1e-4);
  });

  it("see a jump in a flux", () => {
    const bar = pose([-1, 1], "u", ["dx((2 + sign(x))*u') = 0", "u(-1) = -1", "u(1) = 1"]);
    expect(residuals(bar, { u: "x" })[0]).toBeGreaterThan(0.1);
    expect(Math.max(...residuals(bar, solveBvp(bar)))).toBeLessThan(1e-14);
  });

  it.each([
    ["a layer", layer, ["z=0", "z=1"], "z"],
    ["an annulus", F.AnnulusSpace(1, 2), ["r=1", "r=2"], "r"],
  ])("give one number for each equation, and pass a fluid at rest, in %s", (_, space, walls, up) => {
    const problem = Problem({
      space,
      unknowns: { u: "vector", p: "scalar" },
      equations: [
        `grad(p) - lap(u) = exp(${up})*e${up}`,
        "div(u) = 0",
        "integ(p) = 0",
        ...walls.map((wall) => `u(${wall}) = 0`),
      ],
    });
    const { u, p } = solveBvp(problem);
    expectClose(residuals(problem, { u, p }), [0, 0, 0, 0, 0], 1e-9);
    expect(residuals(problem, { u, p: p.mul(1.01) })[0]).toBeGreaterThan(1e-3);
  });

  it("need every unknown", () => {
    expectFailure(() => residuals(spring, {}), "invalid-argument", /every unknown, such as u/);
  });
});

describe("scales", () => {
  const exponent = fc.integer({ min: -12, max: 12 }).map((k) => 10 ** k);
  const sides = (...axes) => axes.flatMap((axis) => [`${axis}='left'`, `${axis}='right'`]);

  // In every geometry u = a exp(s) and v = b exp(2s), for a coordinate s over the length L. w has nothing to do with them.
  it.each([
    ["an interval", (L) => Chebyshev([0, L]), "x", sides("x"), [0.3], 25],
    [
      "a layer",
      (L) => TensorSpace({ x: Fourier([0, L]), z: Chebyshev([0, L]) }),
      "z",
      sides("z"),
      [0.7, 0.3],
      6,
    ],
    ["a disk", (L) => F.DiskSpace(L), "x", ["r='right'"], [0, 0.3], 3],
  ])(
    "of equations, unknowns and lengths, and their order, change no answer on %s",
    (name, spaceOf, s, walls, point, numRuns) => {
      fc.assert(
        fc.property(
          fc.record({ a: exponent, b: exponent, c: exponent, p: exponent, q: exponent, L: exponent }),
          fc.boolean(),
          (parameters, isReversed) => {
            const { a, b, L } = parameters;
            const equations = [
              "p*L^2*lap(u)/a = p*(u/a + v/b - (u/a)^2)",
              "q*L^2*lap(v)/b = q*(5*v/b - (u/a)^2)",
              "lap(w) = 0",
              ...walls.flatMap((wall) => [
                `u(${wall}) = a*exp(${s}/L)(${wall})`,
                `v(${wall}) = b*exp(2*${s}/L)(${wall})`,
                `w(${wall}) = c`,
              ]),
            ];
            const problem = pose(spaceOf(L), "u w v", isReversed ? equations.toReversed() : equations, {
              parameters,
            });
            const { u, v } = solveBvp(problem, { guess: { u: "a", v: "b" } });
            const at = point.map((x, k) => (name === "a disk" && k === 0 ? x : x * L));
            expectClose([u(...at) / a, v(...at) / b], [exp(0.3), exp(0.6)], 1e-11);
          },
        ),
        { numRuns },
      );
    },
  );

  it("an electric double layer in SI units has Gouy and Chapman's potential", () => {
    const [n0, Vt, debye] = [6e23, 0.025, 1e-8];
    const equations = [
      "V'' = q*(a - c)",
      "a = n0*exp(V/Vt)",
      "c = n0*exp(-V/Vt)",
      "V(0) = 2*Vt",
      "V(x='right') = 0",
    ];
    const problem = pose([0, 40 * debye], "V a c", equations, {
      parameters: { n0, Vt, q: Vt / (2 * n0 * debye ** 2) },
    });
    expectClose(
      solveBvp(problem, { guess: { a: n0, c: n0 } }).V(debye) / Vt,
      4 * atanh(tanh(0.5) / Math.E),
      1e-11,
    );
  });

  it("a boundary layer is resolved beside a far larger unknown", () => {
    const line = pose([0, 1], "n u", [
      "n'' = 0",
      "n(0) = 1e20",
      "n(1) = 1e20",
      "u'' = 1e4*u",
      "u(0) = 1",
      "u(1) = 0",
    ]);
    const plane = pose(layer, "p u", [
      "lap(p) = 0",
      "p(z=0) = 1e6",
      "p(z=1) = 1e6",
      "lap(u) = 4e4*u",
      "u(z=0) = 1",
      "u(z=1) = 0",
    ]);
    expectClose([solveBvp(line).u(0.02), solveBvp(plane).u(0, 0.01)], [exp(-2), exp(-2)], 1e-11);
  });
});

describe("data that a first size would miss", () => {
  it("are a wave on the rim of a disk, and a harmonic of degree 12", () => {
    const disk = solveBvp(pose(F.DiskSpace(), "u", ["lap(u) = 0", "u(r=1) = 1 + cos(10*phi)"]));
    const sphere = solveBvp(pose(F.SphereSpace(), "u", ["u - lap(u) = 1 + 157*sin(theta)^12*cos(12*phi)"]));
    expectClose([disk.u(0, 0.9), sphere.u(0, PI / 2)], [1 + 0.9 ** 10, 2], 1e-12);
  });

  it.each([0, 0.1234])("are a narrow source at %d, which gives Green's function", (c) => {
    const equations = ["-u'' = 1 + exp(-((x - c)/0.003)^2)/(0.003*sqrt(pi))", "u(-1) = 0", "u(1) = 0"];
    expectClose(
      solveBvp(pose([-1, 1], "u", equations, { parameters: { c } })).u(0.5),
      0.375 + (1 + c) / 4,
      1e-11,
    );
  });
});

describe("on a line, with no guess, closed forms are found for", () => {
  const G = (x) => 2 * x - 0.01 * log(2 * cosh(x / 0.01) + sinh(x / 0.01));
  const step = (x) => (x > 0.3 ? 1 : 0);

  it.each([
    ["two metals with a thermal strain", [-1, 1], "dx((2 + sign(x))*(u' - 1)) = 0", [0, 0], 0, -0.5],
    [
      "a layer whose conductivity depends on u",
      [-1, 1],
      "dx((1 + (1 + sign(x))*u)*u') = 0",
      [0, 1],
      0,
      sqrt(3) - 1,
    ],
    ["a point source", [-1, 1], "u'' = dx(sign(x))/2", [0, 0], 0, -0.5],
    ["a step given in JavaScript", [-1, 1], "u'' = step", [0, 0], 0.3, (-0.245 * 1.3) / 2],
    [
      "a smoothed step in conductivity",
      [-1, 1],
      "dx((2 + tanh(x/0.01))*u') = 0",
      [0, 1],
      0,
      (G(0) - G(-1)) / (G(1) - G(-1)),
    ],
    ["an equation that degenerates at u = 0", [1, 2], "u*u'' = 2*u'^2", [1, 2], 1.5, 4 / 3],
    ["nonlinear diffusion", [0, 1], "dx(u*u') = 0", [1, 2], 0.5, sqrt(2.5)],
    ["a source with a square root", [0, 1], "u'' = sqrt(x)", [0, 0], 0.5, (4 / 15) * (0.5 ** 2.5 - 0.5)],
    ["a source with a logarithm", [0, 1], "u'' = log(x)", [0, 0], 0.5, log(0.5) / 8 + 3 / 16],
  ])("%s", (_, [a, b], equation, [left, right], x, value) => {
    const { u } = solveBvp(
      pose([a, b], "u", [equation, `u(${a}) = ${left}`, `u(${b}) = ${right}`], { parameters: { step } }),
    );
    expectClose(u(x), value, 1e-11);
  });
});

describe("singular ends", () => {
  it("a value at the centre of a disk is refused, since every other solution has a logarithm", () => {
    expectFailure(
      () => solveBvp(pose([0, 1], "u", ["u'' + u'/x = 0", "u(0) = 1", "u(1) = 0"])),
      "unresolved",
      /singular/,
    );
  });

  // The first zero of the polytrope of index 3 is tabulated. A small guess leads to the solution 0.
  it.each([
    [0.1, 0],
    [1, 0],
    [5, 6.89684861937],
    [20, 6.89684861937],
    [1000, 6.89684861937],
  ])("Lane and Emden's equation from the guess %d has %d at the centre", (u, centre) => {
    const problem = pose([0, 1], "u", ["u'' + 2*u'/x + u^3 = 0", "u'(0) = 0", "u(1) = 0"]);
    expectClose(solveBvp(problem, { guess: { u } }).u(0), centre, 1e-10);
  });

  it("the polytrope of index 3/2 has its tabulated radius", () => {
    const equations = ["x*u'' + 2*u' + x*r^2*u^1.5 = 0", "u(0) = 1", "u'(0) = 0", "u(1) = 0"];
    const problem = Problem({ space: [0, 1], unknowns: { u: "scalar", r: "constant" }, equations });
    expectClose(solveBvp(problem, { guess: { u: "cos(pi*x/2)", r: PI } }).r, 3.65375373622, 1e-9);
  });
});

it("a drizzling atmosphere with a soft switch matches Dedalus and scipy", () => {
  const definitions = { excess: "q - exp(3*(b - 1.2*x))", rain: "excess*(1 + tanh(100*excess))/0.02" };
  const equations = [
    "b'' = -0.19*rain",
    "q'' = rain",
    "b(0) = 0",
    "b(1) = 0.2",
    "q(0) = 0.6",
    "q(1) = exp(-3)",
  ];
  const { q } = solveBvp(pose([0, 1], "b q", equations, { definitions }), {
    guess: { b: "0.2*x", q: "0.6 + (exp(-3) - 0.6)*x" },
  });
  expectClose(q(0.5), 0.2454167092676, 1e-10);
});

it("the forced Allen-Cahn equation is solved with no guess", () => {
  const { u } = solveBvp(pose([0, 10], "u", ["u'' + u - u^3 = sin(x)", "u(0) = 1", "u(10) = -1"]));
  expectClose([u.derivative(2)(4) + u(4) - u(4) ** 3, u(10)], [sin(4), -1], 1e-10);
});

it("continuation finds both folds of a = u³ - u/100", () => {
  const problem = pose([0, 1], "u", ["u'' - u^3 + 0.01*u + a = 0", "u'(0) = 0", "u'(1) = 0"], {
    parameters: { a: -3 },
  });
  const { folds } = F.continuation(problem, { parameter: "a", to: 3, guess: { u: -1.5 } });
  const fold = 2 * (0.01 / 3) ** 1.5;
  expectClose(
    folds.map(({ value }) => value),
    [fold, -fold],
    1e-11,
  );
});

it("a complex problem has complex values, even with real data", () => {
  expect(
    solveBvp(pose([0, 1], "u", ["u'' = 0", "u(0) = 0", "u(1) = 1"], { complex: true })).u(0.5),
  ).toMatchObject({ re: expect.closeTo(0.5, 14), im: 0 });
});

it("solve takes its space from boundary data of two variables", () => {
  const g = Fun((x, y) => exp(x) * Math.cos(y), TensorSpace([-1, 1], [-1, 1]));
  expectClose(F.solve([F.Dirichlet(), F.Laplacian()], [g, 0])(0.3, 0.2), g(0.3, 0.2), 1e-12);
});

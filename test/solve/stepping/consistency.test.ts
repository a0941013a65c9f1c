/** Gauges over a whole run, the start of a run, and units. */
import { describe, expect, it } from "vitest";
import * as F from "funspace";
import { expectClose, expectFailure } from "../../support/expect.js";

const { Chebyshev, Fourier, Problem, Simulation, TensorSpace } = F;
const layer = (depth = 1) => TensorSpace({ x: Fourier([0, 2 * depth]), z: Chebyshev([0, depth]) });
const scalars = (...names) => Object.fromEntries(names.map((name) => [name, "scalar"]));

describe("gauges", () => {
  it("chemotaxis keeps its mass, and reaches the steady state that Dedalus does", async () => {
    const problem = Problem({
      space: [0, 1],
      unknowns: scalars("c", "f"),
      equations: [
        "dt(c) - c'' = -30*(c*f')'",
        "-f'' - c = -1",
        "c'(0) = 0",
        "c'(1) = 0",
        "f'(0) = 0",
        "f'(1) = 0",
        "integ(f) = 0",
      ],
    });
    const sim = Simulation(problem, { modes: 128, initial: { c: "1 + 0.1*cos(pi*x)" } });
    await sim.run({ until: 1, dt: 5e-4 });
    expectClose([sim.evaluate("integ(c)"), sim.evaluate("c(0)") / 13.417593046827], [1, 1], 1e-9);
  });

  it("truncation error in a stirred charge does not end the run, which matches Dedalus with 48 modes", async () => {
    const sealed = ["c", "f"].flatMap((q) => [`dz(${q})(z=0) = 0`, `dz(${q})(z=1) = 0`]);
    const problem = Problem({
      space: layer(),
      unknowns: scalars("c", "f"),
      equations: [
        "dt(c) - 0.01*lap(c) = -skew(grad(sin(pi*x)*sin(pi*z)))@grad(c)",
        "lap(f) - c = 0",
        ...sealed,
        "integ(f) = 0",
      ],
    });
    const sim = Simulation(problem, {
      modes: [32, 32],
      initial: { c: "cos(pi*z) + cos(2*pi*z) + cos(pi*x)" },
      onWarning() {},
    });
    await sim.run({ until: 0.5, dt: 2e-3 });
    expectClose(sim.evaluate("f(x=0.3, z=0.4)"), 0.060745, 1e-4);
  });

  it("a gauge is found under a coefficient that varies by a factor of 20,000", () => {
    const equations = [
      "dx(exp(10*x)*u') = pi*exp(10*x)*(-10*sin(pi*x) - pi*cos(pi*x))",
      "u'(0) = 0",
      "u'(1) = 0",
      "integ(u) = 0",
    ];
    const sim = Simulation(Problem({ space: [0, 1], unknowns: scalars("u"), equations }), { modes: 48 });
    sim.step(1);
    const { u } = F.solveBvp(Problem({ space: [0, 1], unknowns: scalars("u"), equations }));
    expectClose([sim.field("u")(0), u(0)], [1, 1], 1e-9);
  });

  it("a source that drifts out of balance is refused with its time", async () => {
    const problem = Problem({
      space: [0, 1],
      unknowns: scalars("u"),
      equations: ["u'' = cos(pi*x) + max(t - 0.25, 0)", "u'(0) = 0", "u'(1) = 0", "integ(u) = 0"],
    });
    const sim = Simulation(problem, { modes: 24, scheme: "SBDF1" });
    for (let k = 0; k < 2; k++) sim.step(0.1);
    expectFailure(() => sim.step(0.1), "ill-posed", /in the mean at t = 0\.3/);
  });
});

describe("in SI units, the pressure of a mantle at rest is hydrostatic", () => {
  const [depth, weight] = [2.9e6, 4e4];
  const z = Chebyshev([0, depth]);
  const ends = (...axes) => axes.flatMap((axis) => [`${axis}='left'`, `${axis}='right'`]);

  it.each([
    ["a layer", layer(depth), [8, 28], ends("z"), "z"],
    ["a box", TensorSpace({ x: z, z }), [12, 12], ends("x", "z"), "z"],
    ["an annulus", F.AnnulusSpace(depth, 2 * depth), [8, 24], ends("r"), "r"],
    ["a shell", F.ShellSpace(depth, 2 * depth), [8, 4, 24], ends("r"), "r"],
  ])("in %s", (_, space, modes, walls, up) => {
    const problem = Problem({
      space,
      unknowns: { u: "vector", p: "scalar" },
      equations: [
        `-1e21*lap(u) + grad(p) = -${weight}*e${up}`,
        "div(u) = 0",
        "integ(p) = 0",
        ...walls.map((wall) => `u(${wall}) = 0`),
      ],
    });
    const sim = Simulation(problem, { modes });
    sim.step(1);
    const at = (end) =>
      space.axes.map(({ domain }, k) =>
        k === modes.length - 1 ? domain[end] : domain.left + 0.3 * domain.length,
      );
    for (const p of [sim.field("p"), F.solveBvp(problem, { modes }).p])
      expectClose((p(...at("left")) - p(...at("right"))) / (weight * depth), 1, 1e-9);
  });
});

describe("the start of a run", () => {
  it.each([99, 100])("the pressure under CNAB2 is hydrostatic after %i steps", async (iterations) => {
    const problem = Problem({
      space: layer(),
      unknowns: { u: "vector", p: "scalar", b: "scalar" },
      equations: [
        "dt(u) - lap(u) + grad(p) - b*ez = 0",
        "dt(b) = 0",
        "div(u) = 0",
        "u(z=0) = 0",
        "u(z=1) = 0",
        "integ(p) = 0",
      ],
    });
    const sim = Simulation(problem, { modes: [4, 8], scheme: "CNAB2", initial: { b: 1 } });
    await sim.run({ iterations, dt: 1e-3 });
    expectClose(sim.field("p")(1, 1), 0.5, 1e-9);
  });

  it("error control takes a cooling law on the right side, and follows the series with tan k = -k", async () => {
    const problem = Problem({
      space: [0, 1],
      unknowns: scalars("u"),
      equations: ["dt(u) - u'' = 0", "u(0) = 0", "u'(1) = -u(1)"],
    });
    const sim = Simulation(problem, { modes: 16, initial: { u: "x" }, onWarning() {} });
    await sim.run({ until: 0.1, dt: F.ErrorControl({ tolerance: 1e-6 }) });
    expectClose(sim.field("u")(1), 0.4471592766, 1e-3);
  });

  it.each([
    ["x", "0", [/not periodic in x/]],
    ["sin(x/2 + t)", "0", [/not periodic in x/]],
    ["exp(sin(x))", "cos(3*x)", []],
    ["0", "cos(47*x)", [/initial/]],
  ])("the source %s with the start %s earns the warnings %s", async (source, u, expected) => {
    const warnings = [];
    const problem = Problem({
      space: Fourier(),
      unknowns: scalars("u"),
      equations: [`dt(u) - u'' = ${source}`],
    });
    Simulation(problem, { modes: 32, initial: { u }, onWarning: (text) => warnings.push(text) }).step(1e-3);
    expect(warnings).toEqual(expected.map((pattern) => expect.stringMatching(pattern)));
  });
});

it("ex × ey = ez in whatever order the components are listed", () => {
  const problem = Problem({
    space: layer(),
    components: ["x", "z", "y"],
    unknowns: { u: "vector" },
    equations: ["dt(u) = 0"],
  });
  expect(Simulation(problem, { modes: [4, 4] }).evaluate("ez@cross(ex, ey)")).toBe(1);
});

it("a steady Kuramoto-Sivashinsky state among sines has the energy of a sine-Galerkin solve (scipy)", () => {
  const problem = Problem({
    space: F.SinSpace([0, 22]),
    unknowns: scalars("u"),
    equations: ["dt(u) + u'' + u'''' = -u*u'"],
  });
  const { u } = F.solveBvp(problem, { guess: { u: "2.5*sin(6*pi*x/22)" } });
  expectClose(u.norm() ** 2 / 44, 1.5875969931934, 1e-9);
});

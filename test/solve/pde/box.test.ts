import { describe, expect, it } from "vitest";
import { Chebyshev, Fourier, Problem, Simulation, TensorSpace } from "funspace";
import { expectClose, expectFailure } from "../../support/expect.js";

const { cos, exp, PI, sin } = Math;
const box = TensorSpace({ x: Chebyshev([0, 1]), z: Chebyshev([0, 1]) });
const walls = (name, value = 0) => ["x=0", "x=1", "z=0", "z=1"].map((face) => `${name}(${face}) = ${value}`);

function advance(simulation, steps, dt) {
  for (let k = 0; k < steps; k++) simulation.step(dt);
  return simulation;
}

const flow = (conditions, force = "0*ex") =>
  Problem({
    space: box,
    unknowns: { u: "vector", p: "scalar" },
    equations: [`dt(u) - lap(u) + grad(p) = ${force} - u@grad(u)`, "div(u) = 0", ...conditions],
  });

describe("simulations with two bounded axes", () => {
  it("reaches the Nusselt number of the side-heated cavity", () => {
    const cavity = Problem({
      space: box,
      unknowns: { T: "scalar", u: "vector", p: "scalar" },
      parameters: { Ra: 1e4, Pr: 0.71 },
      equations: [
        "dt(T) - lap(T) = -u@grad(T)",
        "dt(u) - Pr*lap(u) + grad(p) - Ra*Pr*T*ez = -u@grad(u)",
        "div(u) = 0",
        "T(x=0) = 0.5",
        "T(x=1) = -0.5",
        "dz(T)(z=0) = 0",
        "dz(T)(z=1) = 0",
        ...walls("u"),
        "integ(p) = 0",
      ],
    });
    const simulation = advance(Simulation(cavity, { modes: [24, 24], initial: { T: "0.5 - x" } }), 400, 2e-3);
    // The benchmark of Hortmann, Perić and Scheuerer (1990) is 2.2448.
    for (const flux of ["-integ(dx(T)(x=0), 'z')", "integ(T*(ex@u) - dx(T))"])
      expectClose(simulation.evaluate(flux), 2.2448, 1e-4);
    expect(Math.abs(simulation.evaluate("integ(p)"))).toBeLessThan(1e-9);
  });

  it("drives a Taylor-Green vortex between stress-free walls, pressure included", () => {
    const free = [0, 1].flatMap((s) => [
      `(ex@u)(x=${s}) = 0`,
      `dx(ez@u)(x=${s}) = 0`,
      `(ez@u)(z=${s}) = 0`,
      `dz(ex@u)(z=${s}) = 0`,
    ]);
    const force = "2*pi^2*(sin(pi*x)*cos(pi*z)*ex - cos(pi*x)*sin(pi*z)*ez)";
    const simulation = Simulation(flow([...free, "integ(p) = 0"], force), {
      modes: [25, 26],
      scheme: "SBDF2",
    });
    advance(simulation, 80, 0.02);
    const [x, z] = [0.2 * PI, 0.9 * PI];
    expectClose(simulation.field("u")(0.2, 0.9), [sin(x) * cos(z), -cos(x) * sin(z)], 1e-11);
    expectClose(simulation.field("p")(0.2, 0.9), (cos(2 * x) + cos(2 * z)) / 4, 1e-10);
  });

  it("follows conditions that change in time, with a coefficient of both axes", () => {
    const problem = Problem({
      space: box,
      unknowns: { u: "scalar" },
      equations: [
        "dt(u) - (2 + x*z)*lap(u) = exp(x)*cos(z) - 2*(2 + x*z)*exp(x + z)",
        ...["x=0", "x=1", "z=0", "z=1"].map((face) => `u(${face}) = (t*exp(x)*cos(z) + exp(x + z))(${face})`),
      ],
    });
    // The solution is linear in time and its Laplacian is constant, so the scheme makes no error.
    const simulation = advance(
      Simulation(problem, { modes: [16, 16], scheme: "RK222", initial: { u: "exp(x + z)" } }),
      5,
      0.1,
    );
    expectClose(simulation.field("u")(0.3, 0.8), 0.5 * exp(0.3) * cos(0.8) + exp(1.1), 1e-12);
  });

  it("keeps a flow in a periodic duct free of divergence, and settles on the exact one", () => {
    const duct = TensorSpace({ x: Chebyshev([0, 1]), y: Fourier(), z: Chebyshev([0, 1]) });
    const exact = "sin(y)*exp(x)*ex + (cos(y)*exp(x) + z)*ey";
    const problem = Problem({
      space: duct,
      unknowns: { u: "vector", p: "scalar" },
      equations: [
        "dt(u) - lap(u) + grad(p) = -sin(y)*z*ey + cos(y)*ez",
        "div(u) = 0",
        ...["x=0", "x=1", "z=0", "z=1"].map((face) => `u(${face}) = (${exact})(${face})`),
        "integ(p) = 0",
      ],
    });
    const simulation = advance(Simulation(problem, { modes: [14, 4, 8], scheme: "RK222" }), 40, 0.1);
    expectClose(simulation.field("u")(0.3, 1, 0.6), [sin(1) * exp(0.3), cos(1) * exp(0.3) + 0.6, 0], 1e-9);
    expectClose(simulation.field("p")(0.3, 1, 0.6), 0.6 * cos(1), 1e-8);
  });

  it("turns the phase of a complex standing wave", () => {
    const equations = ["i*dt(u) + lap(u) = 0", ...walls("u")];
    const problem = Problem({ space: box, complex: true, unknowns: { u: "scalar" }, equations });
    const simulation = Simulation(problem, {
      modes: [16, 16],
      scheme: "RK443",
      initial: { u: "sin(pi*x)*sin(pi*z)" },
    });
    const phase = -2 * PI ** 2 * advance(simulation, 100, 1e-4).time;
    expectClose(simulation.field("u")(0.5, 0.5), { re: cos(phase), im: sin(phase) }, 1e-9);
  });

  it("refuses a missing gauge, a missing wall, a leak and a size that cannot fit", () => {
    const start = (conditions, modes = [12, 12]) => Simulation(flow(conditions), { modes });
    const closed = [...walls("u"), "integ(p) = 0"];
    expectFailure(() => start(walls("u")), "ill-posed", /integ\(p\) = 0/);
    expectFailure(() => start(closed.slice(1)), "ill-posed", /needs 4 boundary conditions across x/);
    expectFailure(() => start(closed.with(0, "u(x=0) = z*(1 - z)*ex")).step(0.01), "ill-posed", /contradict/);
    expectFailure(() => start(closed, [900, 900]), "limit", /GiB/);
  });
});

import { describe, expect, it } from "vitest";
import {
  Chebyshev,
  complex,
  Derivative,
  Dirichlet,
  Fourier,
  Problem,
  Simulation,
  solve,
  TensorSpace,
} from "funspace";
import { expectClose, expectFailure, expectRejection } from "../support/expect.js";

const { sin, cos, exp, PI } = Math;
const layer = TensorSpace({ x: Fourier(), z: Chebyshev([0, 1]) });

const scalar = (space, equations, options, rest = {}) =>
  Simulation(Problem({ space, unknowns: { u: "scalar" }, equations, ...rest }), options);

describe("geometry", () => {
  it("dealiases quadratic terms exactly, and only with padding", () => {
    const square = (dealias) =>
      scalar(Fourier(), ["dt(u) = 0"], { modes: 16, dealias, initial: { u: "cos(7*x)" } }).evaluate("u*u")(
        0.3,
      );
    expectClose(square(1.5), 0.5, 1e-14);
    expectClose(square(1), 0.5 + cos(0.6) / 2, 1e-14);
  });

  it.each([
    [layer, [9, 21], false],
    [TensorSpace({ z: Chebyshev([0, 1]), x: Fourier() }), [20, 14], false],
    [layer, [8, 20], true],
    [TensorSpace({ x: Fourier(), z: Fourier([0, 2]) }), [7, 6], false],
    [TensorSpace({ z: Fourier([0, 2]), x: Fourier() }), [6, 8], true],
  ])("solves Helmholtz's equation on %s", (space, modes, isComplex) => {
    const walls = space.axes.some((axis) => !axis.domain.isPeriodic)
      ? ["u(z=0) = 0", "dz(u)(z=1) = -pi*cos(2*x + 1)"]
      : [];
    const sim = scalar(
      space,
      ["lap(u) - u = -(5 + pi^2)*cos(2*x + 1)*sin(pi*z)", ...walls],
      { modes },
      { complex: isComplex },
    );
    sim.step(1);
    const point = space.names.map((name) => ({ x: 0.4, z: 0.3 })[name]);
    expectClose(
      [sim.field("u")(...point), sim.evaluate("u(x=0.4)(z=0.3)")],
      [1, 1].map(() => cos(1.8) * sin(0.3 * PI)),
      1e-13,
    );
  });

  it("moves a complex wave at its phase speed", async () => {
    const sim = scalar(
      Fourier(),
      ["dt(u) - i*u'' = i*abs(u)^2*u"],
      { modes: 8, scheme: "RK443", initial: { u: "exp(-2*i*x)" } },
      { complex: true },
    );
    await sim.run({ until: 0.1, dt: 1e-4 });
    expectClose(sim.field("u")(1), complex(cos(2.3), -sin(2.3)), 1e-10);
  });

  it("keeps the steady state that adaptive QR found, with a coefficient that varies", () => {
    const k = solve([Dirichlet(), Derivative(2)], [[1, 2], 0], { space: [0, 1] });
    const steady = solve([Dirichlet(), Derivative().mul(k).mul(Derivative())], [[0, 1], 0]);
    const equations = ["dt(u) - div(k*grad(u)) = 0", "u(z=0) = 0", "u(z=1) = 1"];
    const sim = scalar(layer, equations, { modes: [4, 24], initial: { u: steady } }, { parameters: { k } });
    sim.step(0.5);
    expectClose(sim.field("u")(1, 0.5), Math.log2(1.5), 1e-14);
  });

  it("decays a Stokes mode between stress-free walls, with no divergence and the gauge met", async () => {
    const walls = [0, 1].flatMap((z) => [`(ez@u)(z=${z}) = 0`, `dz(ex@u)(z=${z}) = 0`]);
    const equations = ["dt(u) - 0.1*lap(u) + grad(p) = ez", "div(u) = 0", "ave(p) = 2", ...walls];
    const problem = Problem({ space: layer, unknowns: { u: "vector", p: "scalar" }, equations });
    const sim = Simulation(problem, {
      modes: [8, 24],
      scheme: "RK443",
      initial: { u: ["pi*sin(x)*cos(pi*z)", "-cos(x)*sin(pi*z)"] },
    });
    await sim.run({ until: 0.1, dt: 1e-3 });
    expectClose(sim.field("u")(1, 0.3)[1], -exp(-0.01 * (1 + PI * PI)) * cos(1) * sin(0.3 * PI), 1e-10);
    expectClose([sim.evaluate("div(u)").norm(), sim.field("p")(1, 0.3)], [0, 1.8], 1e-10);
  });

  it("takes an integral as a gauge or as a condition", () => {
    for (const conditions of [["u'(0) = 0", "u'(1) = 2"], ["u(0) = 0"]]) {
      const sim = scalar([0, 1], ["u'' = 2", "integ(u) = 1/3", ...conditions], { modes: 8 });
      sim.step(1);
      expectClose(sim.field("u")(0.5), 0.25, 1e-15);
    }
  });
});

describe("a run", () => {
  const decay = () => scalar(Fourier(), ["dt(u) + u = 0"], { modes: 4, scheme: "RK443", initial: { u: 1 } });

  it("lands on its end time, and leaves earlier fields as they were", async () => {
    const sim = decay();
    const before = sim.field("u");
    await sim.run({ until: 0.1, dt: 0.003 });
    expect([sim.time, sim.iteration, before(0)]).toEqual([0.1, 34, 1]);
    expectClose(sim.field("u")(0), exp(-0.1), 1e-9);
    await sim.run({ until: 1.1, dt: 0.1 });
    expect([sim.time, sim.iteration]).toEqual([1.1, 44]);
  });

  it("lets timers fire, stops on a signal, and reports at the end", async () => {
    const [sim, reports] = [decay(), []];
    await sim.run({
      dt: 1e-9,
      signal: AbortSignal.timeout(20),
      progress: (moment) => reports.push(moment.iteration),
    });
    expect(reports.at(-1)).toBe(sim.iteration);
  });

  it("names the time and field of a blow-up, and stays at the last finite state", async () => {
    const problem = Problem({
      space: Fourier(),
      unknowns: { calm: "scalar", wild: "scalar" },
      equations: ["dt(calm) = 0", "dt(wild) = wild^2"],
    });
    const sim = Simulation(problem, { modes: 4, initial: { calm: 1, wild: 1 } });
    await expectRejection(sim.run({ until: 2, dt: 0.01 }), "non-finite", /field wild .* t = 1\.0/);
    expect(sim.field("wild")(0)).toBeGreaterThan(1e10);
    expect(sim.time).toBeLessThan(1.1);
  });

  it("refuses to go on for ever, backwards, or twice at once", async () => {
    const sim = decay();
    await expectRejection(sim.run({ dt: 0.1 }), "invalid-argument", /a way to stop/);
    await expectRejection(sim.run({ dt: 0.1, until: -1 }), "invalid-argument", /present time/);
    await expectRejection(sim.run({ dt: 0, until: 1 }), "invalid-argument", /positive/);
    const first = sim.run({ dt: 0.1, iterations: 1 });
    await expectRejection(sim.run({ dt: 0.1, iterations: 1 }), "invalid-argument", /already running/);
    await first;
  });
});

describe("mistakes", () => {
  const heat = ["dt(u) - lap(u) = 0", "u(z=0) = 0", "u(z=1) = 0"];
  const start =
    (equations, options = {}) =>
    () =>
      scalar(layer, equations, { modes: [8, 8], ...options }).step(0.1);
  const stokes = (equations) => () => {
    const problem = Problem({
      space: layer,
      unknowns: { u: "vector", p: "scalar" },
      equations: ["dt(u) - lap(u) + grad(p) = 0", ...equations],
    });
    Simulation(problem, { modes: [8, 8] }).step(0.1);
  };

  it.each([
    [start(heat.slice(0, 2)), "ill-posed", /needs 2 boundary conditions, .* has 1/],
    [start([...heat, "dz(u)(z=0) = 0"]), "ill-posed", /needs 2 boundary conditions, .* has 3/],
    [start([...heat.slice(0, 2), "2*u(z=0) = 0"]), "ill-posed", /independent/],
    [stokes(["div(u) = 0", "u(z=0) = 0", "integ(p) = 0"]), "ill-posed", /u, p needs 4 boundary conditions/],
    [stokes(["u(z=0) = 0", "u(z=1) = 0"]), "ill-posed", /needs 3 equations/],
    [stokes(["div(u) = 0", "u(z=0) = 0", "u(z=1) = 0"]), "ill-posed", /integ\(p\) = 0/],
    [stokes(["div(u) = 0", "u(z=0) = ez", "u(z=1) = 0", "integ(p) = 0"]), "ill-posed", /contradict/],
    [start(["dt(u) + u*dx(u) = 0"]), "invalid-argument", /is nonlinear.*\n.*\n {10}\^{7}$/],
    [start(["dt(u) + sin(u) = 0"]), "invalid-argument", /is nonlinear/],
    [start(["dt(u) + t*u = 0"]), "invalid-argument", /changes in time/],
    [start(["dt(u) + sin(x)*u = 0"]), "invalid-argument", /couple the Fourier modes/],
    [start(["dt(dt(u)) = 0"]), "invalid-argument", /dt applies once/],
    [start(["u = dt(u)"]), "invalid-argument", /only on the left/],
    [start([...heat, "u(x=0) = 0"]), "invalid-argument", /x is periodic/],
    [start([...heat.slice(0, 2), "u(z=1) = z"]), "incompatible", /does not depend on z/],
    [start(heat, { initial: { v: 1 } }), "invalid-argument", /no unknown "v"/],
    [start(heat, { initial: { u: [1, 2] } }), "incompatible", /must be a scalar/],
    [
      start(heat, { initial: { u: (x, z) => Math.log(z - 0.5) } }),
      "non-finite",
      /initial u is NaN at x = 0, z = 0\.4/,
    ],
    [start(heat, { modes: [8] }), "invalid-argument", /2 integers/],
    [start(heat, { modes: [8, 2] }), "invalid-argument", /at least 3 modes/],
    [start(heat, { modes: [1e6, 1e4] }), "limit", /GiB/],
    [start(heat, { scheme: "RK22" }), "invalid-argument", /Did you mean "RK222"/],
  ])("case %# is refused", expectFailure);
});

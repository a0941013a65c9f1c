import { describe, expect, it, onTestFinished } from "vitest";
import {
  AnnulusSpace,
  BallSpace,
  Cfl,
  CylinderSpace,
  DiskSpace,
  ErrorControl,
  Fun,
  Problem,
  ShellSpace,
  Simulation,
  SphereSpace,
  Task,
} from "funspace";
import { threads } from "funspace/parallel";
import { expectClose, expectFailure, expectRejection } from "../support/expect.js";
import { RUNS } from "./dedalus.js";
import { dot, GEOMETRIES } from "./geometries.js";

const { sin, cos, exp, PI } = Math;
const heat = (space, ...equations) => Problem({ space, unknowns: { u: "scalar" }, equations });

describe("Simulation on the sphere", () => {
  it("turns a Rossby-Haurwitz wave at its exact speed", async () => {
    const [omega, m] = [0.1, 4];
    const problem = Problem({
      space: SphereSpace(),
      unknowns: { psi: "scalar" },
      definitions: { u: "skew(grad(psi))" },
      equations: ["dt(lap(psi)) + 2*dphi(psi) = -u@grad(lap(psi))", "integ(psi) = 0"],
    });
    const wave = (phi, theta) => -omega * cos(theta) + 0.1 * sin(theta) ** m * cos(theta) * cos(m * phi);
    const sim = Simulation(problem, { modes: [16, 8], scheme: "RK443", initial: { psi: wave } });
    await sim.run({ until: 1, dt: 0.002 });
    const speed = (m * (3 + m) * omega - 2) / ((1 + m) * (2 + m));
    expectClose(sim.field("psi")(0.3, 1), wave(0.3 - speed, 1), 1e-11);
  });

  it.each([0, 0.7])("keeps geostrophic flow steady about an axis tilted by %d", async (tilt) => {
    // Test 2 of Williamson et al. (1992), in which the axis of rotation tilts with the flow.
    const problem = Problem({
      space: SphereSpace(),
      unknowns: { u: "vector", h: "scalar" },
      parameters: { tilt },
      definitions: { height: "z*cos(tilt) + x*sin(tilt)" },
      equations: [
        "dt(u) + grad(h) + 2*z*skew(u) = -u@grad(u) + 2*(z - height)*skew(u)",
        "dt(h) + div(u) = -div(h*u)",
      ],
    });
    const initial = { u: "-0.2*skew(grad(height))", h: "-(0.2 + 0.2^2/2)*height^2" };
    const sim = Simulation(problem, { modes: [16, 8], initial });
    await sim.run({ until: 5, dt: 0.05 });
    expect(
      sim.evaluate(`u - (${initial.u})`).norm() + sim.evaluate(`h - (${initial.h})`).norm(),
    ).toBeLessThan(1e-10);
    expectClose(sim.evaluate("ave(u@u)"), (0.04 * 2) / 3, 1e-12);
  });
});

it.each(Object.entries(RUNS))("agrees with Dedalus on %s", (_, { problem, options, dt, steps, results }) => {
  const sim = Simulation(Problem(problem), options);
  for (let k = 0; k < steps; k++) sim.step(dt);
  for (const [text, value] of Object.entries(results)) expectClose(sim.evaluate(text) / value, 1, 1e-10);
});

it.each(GEOMETRIES.filter(({ walls }) => walls.length > 0))(
  "diffuses a vector wave on the $name, between moving walls",
  async ({ space, chart, walls }) => {
    const [a, k] = [
      [0.25, 0.5, 0],
      [0.25, -0.5, space.axes.length === 3 ? 1 : 0],
    ];
    const wave = (...point) =>
      chart(...point).frame.map((e) => dot(e, a) * sin(dot(k, chart(...point).position) + 0.3));
    const problem = Problem({
      space,
      unknowns: { u: "vector" },
      parameters: { wave, rate: dot(k, k) },
      equations: ["dt(u) - lap(u) = 0", ...walls.map((r) => `u(r=${r}) = wave*exp(-rate*t)`)],
    });
    const sim = Simulation(problem, {
      modes: space.names.map((name) => ({ phi: 16, z: 4 })[name] ?? 12),
      scheme: "RK443",
      initial: { u: wave },
    });
    await sim.run({ until: 0.05, dt: 0.005 });
    const point = [0.7, 0.9, 1.1].slice(-space.axes.length);
    expectClose(
      sim.field("u")(...point),
      wave(...point).map((x) => x * exp(-0.05 * dot(k, k))),
      1e-7,
    );
  },
);

it.each(GEOMETRIES)("gives the same bits on threads on the $name", async ({ space, walls }) => {
  const parallel = await threads(3);
  onTestFinished(() => parallel.close());
  const equations = ["dt(u) - 0.1*lap(u) = -u@grad(u)", ...walls.map((r) => `u(r=${r}) = 0`)];
  const problem = Problem({ space, unknowns: { u: "vector" }, equations });
  const [alone, shared] = [{}, { parallel }].map((options) => {
    const sim = Simulation(problem, { modes: 10, initial: { u: "grad(sin(x + y)*cos(y))" }, ...options });
    for (let k = 0; k < 10; k++) sim.step(0.01);
    return sim.field("u").onGrid(...space.points(3));
  });
  expect(shared).toEqual(alone);
});

describe("Simulation on curved spaces", () => {
  it("gives the same flow in an axisymmetric run, with the Coriolis term on either side", () => {
    const run = (modes, implicit, explicit) => {
      const problem = Problem({
        space: BallSpace(),
        unknowns: { u: "vector", p: "scalar", b: "scalar" },
        equations: [
          `dt(u) - 0.1*lap(u) + grad(p) - b*r*er + ${implicit}*cross(ez, u) = cross(u, curl(u)) - ${explicit}*cross(ez, u)`,
          "dt(b) - 0.1*lap(b) = -u@grad(b)",
          "div(u) = 0",
          "u(r=1) = 0",
          "b(r=1) = 0",
          "integ(p) = 0",
        ],
      });
      const sim = Simulation(problem, { modes, scheme: "RK443", initial: { b: "z*(1 - r^2)^3" } });
      for (let k = 0; k < 20; k++) sim.step(0.005);
      return sim.field("u")(0, 1, 0.5);
    };
    const flow = run([1, 8, 14], 1, 0);
    expect(Math.abs(flow[0])).toBeGreaterThan(1e-5);
    expectClose(run([6, 8, 14], 1, 0), flow, 1e-14);
    expectClose(run([1, 8, 14], 0, 1), flow, 1e-8);
  });

  it("drives a pipe at a fixed flow rate to Poiseuille's profile", async () => {
    const equations = [
      "dt(u) - lap(u) + grad(p) - G*ez = -u@grad(u)",
      "div(u) = 0",
      "u(r=1) = 0",
      "integ(p) = 0",
      "ave(ez@u) = 1",
    ];
    const problem = Problem({
      space: CylinderSpace(),
      unknowns: { u: "vector", p: "scalar", G: "constant" },
      equations,
    });
    const sim = Simulation(problem, {
      modes: [4, 4, 10],
      scheme: "SBDF1",
      initial: { u: "(1 - r^2)*(ez + 0.1*ex*cos(z))" },
    });
    await sim.run({ until: 10, dt: 0.25 });
    expectClose([sim.field("G"), sim.field("u")(1, 2, 0.5)], [8, 0, 1.5, 0], 1e-11);
  });

  it("evaluates integrals, restrictions and tasks with the right measure", () => {
    const start = Fun((_, theta, r) => r * r + r * cos(theta), ShellSpace(1, 2));
    const sim = Simulation(heat(ShellSpace(1, 2), "dt(u) = 0"), { modes: [4, 4, 6], initial: { u: start } });
    expectClose([sim.evaluate("integ(u)"), sim.measure(Task.mean("u"))], [(4 * PI * 31) / 5, 93 / 35], 1e-12);
    expectClose(sim.evaluate("integ(dr(u)(r=2), 'phi', 'theta')") / (16 * PI), 1, 1e-13);
    expectClose(sim.evaluate("ave(u, 'phi', 'theta')")(1.5), 2.25, 1e-13);
    expectClose(sim.evaluate("dtheta(u)(phi=1, theta=0.5, r=1.5)"), -1.5 * sin(0.5), 1e-13);
    expectClose(
      sim.measure(Task.profile("u", "r")),
      ShellSpace(1, 2)
        .points([1, 1, 6])[2]
        .map((r) => r * r),
      1e-13,
    );
  });

  it("probes any point, the centre and the poles among them", () => {
    const sim = Simulation(heat(BallSpace(), "dt(u) = 0"), {
      modes: [6, 4, 4],
      initial: { u: "1 + x*z + z" },
    });
    const points = [
      [1, 0.5, 0.25],
      [0, 0, 1],
      [0, 0, 0],
    ];
    const [x, z] = [0.25 * sin(0.5) * cos(1), 0.25 * cos(0.5)];
    expectClose(sim.measure(Task.probes("u", points)), [1 + x * z + z, 2, 1], 1e-13);
    expectClose(sim.measure(Task.probes("ez@grad(u)", points)), [x + 1, 1, 1], 1e-13);
    expectFailure(() => sim.measure(Task.probes("u", [[0, 0, 2]])), "outside-domain", /2/);
  });

  it.each([
    ["degree", SphereSpace(), [8, 6], "z + x*y", (_, ell) => ell < 2, "z"],
    ["order", BallSpace(), [8, 6, 6], "z + x*z + x*y", (m) => (m * m === 1 ? 0.5 : m === 0), "z + x*z/2"],
    [
      "wavenumber",
      CylinderSpace(1, PI),
      [4, 8, 4],
      "x*cos(2*z) + sin(4*z)",
      (_, k) => Math.abs(k) < 3,
      "x*cos(2*z)",
    ],
  ])("filters by %s", async (_, space, modes, start, filter, end) => {
    for (const complex of [false, true]) {
      const factor = complex ? "(1 + 2*i)" : "1";
      const problem = Problem({
        space,
        complex,
        unknowns: { u: "scalar", v: "vector" },
        equations: ["dt(u) = 0", "dt(v) = 0"],
      });
      const sim = Simulation(problem, {
        modes,
        initial: { u: `${factor}*(${start})`, v: `${factor}*grad(${start})` },
      });
      await sim.run({ until: 1, dt: 1, filter: complex ? { u: filter, v: filter } : filter });
      expectClose(sim.evaluate(`integ(abs(u - ${factor}*(${end}))^2)`), 0, 1e-26);
      expect(sim.field("v").sub(sim.field("u").gradient()).norm()).toBeLessThan(1e-12);
    }
  });

  it("shares energy among the harmonics", () => {
    const sphere = Simulation(heat(SphereSpace(), "dt(u) = 0"), {
      modes: [6, 4],
      initial: { u: "1 + z + x*y" },
    });
    const spectrum = (...args) => sphere.measure(Task.spectrum(...args));
    expectClose(spectrum("u"), [1 / 2, 1 / 6, 1 / 30, 0], 1e-14);
    expectClose(spectrum("u", { along: "phi" }), [2 / 3, 0, 1 / 30], 1e-14);
    expectClose(spectrum("grad(u)"), [0, 2 / 6, 6 / 30, 0], 1e-14);
    expectClose(spectrum("u", { against: "lap(u)" }), [0, -2 / 3, -6 / 15, 0], 1e-14);
    expectFailure(() => spectrum("u", { along: ["phi", "theta"] }), "invalid-argument", /one axis/);
    expectFailure(() => spectrum("u", { against: "grad(u)" }), "incompatible", /same components/);

    const pipe = Simulation(heat(CylinderSpace(1, PI), "dt(u) = 0"), {
      modes: [4, 6, 4],
      initial: { u: "1 + x*sin(4*z)" },
    });
    expectClose(pipe.measure(Task.spectrum("u", { along: "z" })), [1 / 2, 0, 1 / 16], 1e-14);
  });

  it.each([DiskSpace(2), AnnulusSpace(1, 2), BallSpace(2), ShellSpace(1, 2)])(
    "has spectra that add up to the mean energy in %s",
    (space) => {
      const problem = Problem({ space, complex: true, unknowns: { u: "scalar" }, equations: ["dt(u) = 0"] });
      const sim = Simulation(problem, { modes: 12, initial: { u: "1 + x*y*y + i*x" } });
      const total = (text) => sim.measure(Task.spectrum(text)).reduce((sum, part) => sum + part);
      for (const text of ["u", "grad(u)", "grad(grad(u))"]) {
        const volume = sim.field("u").mul(0).add(1).norm() ** 2;
        expectClose(total(text) / (sim.evaluate(text).norm() ** 2 / volume / 2), 1, 1e-12);
      }
    },
  );

  it("differentiates each component along the coordinates", () => {
    const problem = Problem({ space: BallSpace(), unknowns: { u: "vector" }, equations: ["dt(u) = 0"] });
    // The components of x ez are r sin θ cos φ (0, -sin θ, cos θ).
    const sim = Simulation(problem, { modes: [6, 4, 4], initial: { u: "x*ez" } });
    const at = (text) => sim.evaluate(`(${text})(phi=1, theta=0.5, r=0.25)`);
    expectClose(at("dtheta(u)"), [0, -0.25 * cos(1) * sin(1), 0.25 * cos(1) ** 2], 1e-14);
    expectClose(at("dphi(er@u)"), -0.125 * sin(1) ** 2, 1e-14);
    expectClose(at("dr(exp(er@u))"), 0.5 * sin(1) * cos(1) * exp(0.125 * sin(1) * cos(1)), 1e-14);
  });

  it("chooses steps by the CFL condition and by error control", async () => {
    const turning = Problem({ space: SphereSpace(2), unknowns: { u: "vector" }, equations: ["dt(u) = 0"] });
    const sim = Simulation(turning, { modes: [18, 9], initial: { u: "3*sin(theta)*ephi" } });
    await sim.run({ iterations: 1, dt: Cfl({ max: 1, safety: 0.5 }) });
    expectClose(sim.time, (0.5 * 2) / (3 * Math.sqrt(72)), 1e-14);
    const decay = Simulation(heat(SphereSpace(), "dt(u) = lap(u)"), {
      modes: [4, 3],
      initial: { u: "x" },
      scheme: "RK443",
    });
    await decay.run({ until: 1, dt: ErrorControl({ tolerance: 1e-8 }) });
    expectClose(decay.field("u")(0, PI / 2), exp(-2), 1e-6);
  });

  it("says what to write in place of a term that cannot be implicit", () => {
    const starting =
      (equation, options = {}) =>
      () =>
        Simulation(heat(DiskSpace(), equation, "u(r=1) = 0"), { modes: [8, 8], ...options });
    expectFailure(
      starting("dt(u) - lap(u) + x*u = 0"),
      "ill-posed",
      /varies along phi.*move the rest to the right side/,
    );
    expectFailure(starting("dt(u) - lap(u) + u*u = 0"), "ill-posed", /must be linear/);
    expectFailure(starting("dt(u) - lap(u) + t*u = 0"), "ill-posed", /constant in time/);
    expectFailure(starting("dt(u) - lap(u) = 0", { scheme: "ETDRK4" }), "incompatible", /RK443/);
    expectFailure(starting("dt(u) - lap(u) = 0", { modes: [8, 8, 8] }), "invalid-argument", /for phi, r/);
    expectFailure(starting("dt(u) - lap(u) = 0", { modes: [1e6, 8] }), "limit", /fewer modes/);
    expectFailure(
      starting("dt(u) - lap(u) = 0", { initial: { u: Fun(1, DiskSpace(2)) } }),
      "incompatible",
      /DiskSpace\(2\)/,
    );
  });

  it("warns of too few modes, and keeps its state when a run blows up", async () => {
    const warnings = [];
    const onWarning = (message) => warnings.push(message);
    const rough = Simulation(heat(SphereSpace(), "dt(u) = 0"), {
      modes: [16, 8],
      initial: { u: "noise(1)" },
      onWarning,
    });
    await rough.run({ iterations: 1, dt: 1 });
    expect(warnings.join()).toMatch(/u is under-resolved/);
    const sim = Simulation(heat(DiskSpace(), "dt(u) = u^2"), { modes: [1, 6], initial: { u: 1 } });
    await expectRejection(sim.run({ until: 5, dt: 0.1 }), "non-finite", /stopped being finite/);
    expect(sim.field("u")(0, 0)).toBeGreaterThan(1);
  });
});

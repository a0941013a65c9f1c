/** Continuation, exponential stepping, norms and complex states on curved spaces. */
import { describe, it } from "vitest";
import * as F from "funspace";
import { expectClose, expectFailure } from "../support/expect.js";

const { BallSpace, DiskSpace, Problem, Simulation, SphereSpace, stability } = F;
const { exp, sin, cos, sqrt, PI } = Math;
const scalar = (space, equations, more = {}) =>
  Problem({ space, unknowns: { u: "scalar" }, equations, ...more });
/** The first zeros of J₀ and J₁ (scipy.special). */
const [J01, J11] = [2.404825557695773, 3.831705970207512];

describe("continuation", () => {
  // Liouville's solution on the disk has e^u = 4 at the centre. The ball's value is Frank-Kamenetskii's (scipy's solve_ivp).
  it.each([
    ["disk", DiskSpace(), 2],
    ["ball", BallSpace(), 3.321992118339],
  ])("finds the fold of Bratu's problem in a %s", (_, space, fold) => {
    const problem = scalar(space, ["lap(u) + a*exp(u) = 0", "u(r=1) = 0"], { parameters: { a: 1.9 } });
    const { folds } = F.continuation(problem, { parameter: "a", to: 4, step: 0.3, maxSteps: 12 });
    expectClose(folds[0].value, fold, 1e-9);
  });
});

describe("ETDRK4", () => {
  it("is exact for heat on a sphere, whatever the step", () => {
    const sim = Simulation(scalar(SphereSpace(), ["dt(u) - lap(u) = 1"]), {
      modes: [8, 8],
      scheme: "ETDRK4",
      initial: { u: "z + x*y" },
    });
    sim.step(0.5);
    expectClose(sim.field("u")(1, 1), 0.5 + exp(-1) * cos(1) + exp(-3) * sin(1) ** 3 * cos(1), 1e-14);
  });

  it("carries a Rossby-Haurwitz wave westward at 2Ω/(ℓ(ℓ + 1) + F)", async () => {
    const problem = scalar(SphereSpace(), ["dt(lap(u) - 4*u) + 2*dphi(u) = -skew(grad(u))@grad(lap(u))"]);
    const sim = Simulation(problem, {
      modes: [16, 8],
      scheme: "ETDRK4",
      initial: { u: "sin(theta)^2*cos(theta)*cos(2*phi)" },
    });
    await sim.run({ until: 1, dt: 0.1 });
    expectClose(sim.field("u")(0.3, 1), sin(1) ** 2 * cos(1) * cos(2 * (0.3 + 1 / 8)), 1e-12);
  });

  it("has the fourth order on a complex field", async () => {
    // The solution is (x + iy) exp(-2it) exp(sin t), as the harmonic has the eigenvalue -2.
    const problem = scalar(SphereSpace(), ["dt(u) - i*lap(u) = cos(t)*u"], { complex: true });
    const errors = [];
    for (const dt of [0.1, 0.05]) {
      const sim = Simulation(problem, { modes: [8, 4], scheme: "ETDRK4", initial: { u: "x + i*y" } });
      await sim.run({ until: 1, dt });
      const { re, im } = sim.field("u")(0, PI / 2);
      errors.push(Math.hypot(re - exp(sin(1)) * cos(2), im + exp(sin(1)) * sin(2)));
    }
    expectClose(Math.log2(errors[0] / errors[1]), 4, 0.2);
  });

  it("is refused where the operator is not diagonal", () => {
    const problem = scalar(DiskSpace(), ["dt(u) - lap(u) = 0", "u(r=1) = 0"]);
    expectFailure(
      () => Simulation(problem, { modes: [8, 8], scheme: "ETDRK4" }).step(1),
      "incompatible",
      /ETDRK4/,
    );
  });
});

describe("complex states", () => {
  const landau = (space, ...walls) =>
    scalar(space, ["dt(u) - lap(u) - u = -abs(u)^2*u", ...walls], { complex: true });

  it("about zero, the cubic term of Ginzburg and Landau leaves the Laplacian's values", () => {
    expectClose(
      stability(landau(DiskSpace(), "u(r=1) = 0"), { wavenumbers: { phi: 0 } }).values[0],
      1 - J01 ** 2,
      1e-9,
    );
  });

  it("about a uniform state of any phase, the phase diffuses and the amplitude also decays at 2", () => {
    const about = { u: "exp(0.7*i)" };
    const sphere = stability(landau(SphereSpace()), { about, wavenumbers: { ell: 2, phi: 1 }, count: 2 });
    expectClose(sphere.values, [-6, -8], 1e-9);
    const disk = stability(landau(DiskSpace(), "dr(u)(r=1) = 0"), {
      about,
      wavenumbers: { phi: 0 },
      count: 3,
    });
    expectClose(disk.values, [0, -2, -(J11 ** 2)], 1e-8);
  });
});

describe("norms", () => {
  const heat = (space, ...walls) => scalar(space, ["dt(u) + u - lap(u) = 0", ...walls]);

  it("a weight of 4 on the response doubles the gain", () => {
    const options = { omega: 0, wavenumbers: { phi: 0 }, response: { fields: ["u"], weights: { u: 4 } } };
    expectClose(F.resolvent(heat(DiskSpace(), "u(r=1) = 0"), options).gains[0], 2 / (1 + J01 ** 2), 1e-9);
  });

  it("a region of a ball gives the gain of the same problem for r u on an interval", () => {
    const part = (axis) => ({ fields: ["u"], region: { [axis]: [0.2, 0.6] } });
    for (const side of ["forcing", "response"]) {
      const ball = F.resolvent(heat(BallSpace(), "u(r=1) = 0"), {
        omega: 1,
        wavenumbers: { ell: 0 },
        [side]: part("r"),
      });
      const line = F.resolvent(heat([0, 1], "u(0) = 0", "u(1) = 0"), { omega: 1, [side]: part("x") });
      expectClose(ball.gains[0] / line.gains[0], 1, 1e-5);
    }
  });

  it("a hemisphere holds half the energy of a response that is nearly uniform", () => {
    const problem = scalar(SphereSpace(), ["dt(u) + 1e-4*u - lap(u) = 0"]);
    const response = { fields: ["u"], region: { theta: [0, PI / 2] } };
    expectClose(
      F.resolvent(problem, { omega: 0, wavenumbers: { phi: 0 }, response }).gains[0] / 1e4,
      sqrt(0.5),
      1e-6,
    );
  });
});

it("a mode of a cylinder starts a run that decays at its rate", async () => {
  const problem = scalar(F.CylinderSpace(1, 2 * PI), ["dt(u) - lap(u) = 0", "u(r=1) = 0"]);
  const wavenumbers = { phi: 1, z: 2 };
  const initial = F.perturbedState(problem, stability(problem, { wavenumbers }).modes[0], { wavenumbers });
  const sim = Simulation(problem, { modes: [8, 8, 16], scheme: "RK443", initial });
  const before = sim.evaluate("integ(u^2)");
  await sim.run({ until: 0.01, dt: 5e-4 });
  expectClose(Math.log(sim.evaluate("integ(u^2)") / before) / 0.02, -4 - J11 ** 2, 1e-5);
});

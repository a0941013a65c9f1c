/** PDEs across breakpoints. Every expected value comes from separation of variables. */
import { expect, it } from "vitest";
import * as F from "funspace";
import { expectClose, expectFailure } from "../../support/expect.js";

const { Fourier, Problem, solveBvp, TensorSpace } = F;
const { PI, cos, cosh, exp, tanh } = Math;
const pose = (x, y, equations, unknowns = { u: "scalar" }) =>
  Problem({ space: TensorSpace(x, y), unknowns, equations });
const WALLS = ["x='left'", "x='right'", "y='left'", "y='right'"];
const SEALED = ["dy(u)(y=0) = 0", "dy(u)(y=1) = 0"];
const TWO_MATERIALS = "div((2 + sign(x))*grad(u)) = 0";

it("a harmonic function crosses breakpoints along both axes", () => {
  const walls = WALLS.map((wall) => `u(${wall}) = (exp(x)*cos(y))(${wall})`);
  const { u } = solveBvp(pose([-1, 0.3, 1], [0, 0.2, 0.7, 1], ["lap(u) = 0", ...walls]));
  expectClose(u(0.5, 0.4), exp(0.5) * cos(0.4), 1e-13);
});

it("a jump in conductivity finds its own breakpoint, and conserves the flux", () => {
  const problem = pose(
    [-1, 1],
    [0, 1],
    [TWO_MATERIALS, "u(x=-1) = 0", "u(x=1) = sin(pi*y)", "u(y=0) = 0", "u(y=1) = 0"],
  );
  expectClose(solveBvp(problem).u(0, 0.5), 0.75 / cosh(PI), 1e-13);
  // This function is harmonic and meets the walls, but its flux jumps.
  const [flux, ...walls] = F.residuals(problem, { u: "sin(pi*y)*sinh(pi*(x + 1))/sinh(2*pi)" });
  expectClose(walls, [0, 0, 0, 0], 1e-13);
  expect(flux).toBeGreaterThan(1e-3);
});

it("fluxes through two materials must balance", () => {
  const bar = (slope) =>
    pose(
      [-1, 1],
      [0, 1],
      [TWO_MATERIALS, `dx(u)(x=-1) = ${slope}`, "dx(u)(x=1) = 1", ...SEALED, "integ(u) = 0"],
    );
  const { u } = solveBvp(bar(3));
  expectClose(u(1, 0.5) - u(-1, 0.2), 4, 1e-13);
  expectFailure(() => solveBvp(bar(1)), "ill-posed", /do not balance/);
});

it("a line source has its Green's function", () => {
  const { u } = solveBvp(
    pose([-1, 1], [0, 1], ["-lap(u) = dx(sign(x))/2*sin(pi*y)", ...WALLS.map((wall) => `u(${wall}) = 0`)]),
  );
  expectClose(u(0, 0.5), tanh(PI) / (2 * PI), 1e-13);
});

it("a conductivity may be nonlinear on one side only", () => {
  // The flux is v below and 2 - v - v² above, where v is the value between.
  const { u } = solveBvp(
    pose(Fourier([0, 2]), [-1, 1], ["div((1 + (1 + sign(y))*u)*grad(u)) = 0", "u(y=-1) = 0", "u(y=1) = 1"]),
  );
  expectClose(u(0.3, 0), Math.sqrt(3) - 1, 1e-13);
});

it("two fluids in shear share their stress", () => {
  const equations = [
    "div((2 + sign(y))*(grad(u) + transpose(grad(u)))) = grad(p)",
    "div(u) = 0",
    "u(y=-1) = 0",
    "u(y=1) = (1 + sin(pi*x)/10)*ex",
    "integ(p) = 0",
  ];
  const { u } = solveBvp(pose(Fourier([0, 2]), [-1, 1], equations, { u: "vector", p: "scalar" }));
  expectClose((u(0.3, 0)[0] + u(1.3, 0)[0]) / 2, 0.75, 1e-12);
});

it("a run conserves a flux that is partly on the right side", async () => {
  const equations = [
    "dt(u) - lap(u) = div((1 + sign(x))/16*grad(u))",
    "u(x=-1) = 0",
    "u(x=1) = 1",
    ...SEALED,
  ];
  const sim = F.Simulation(pose([-1, 0, 1], [0, 1], equations), {
    modes: [10, 8],
    initial: { u: "(1 + x)/2" },
  });
  await sim.run({ until: 10, dt: 0.02 });
  expectClose(sim.field("u")(0, 0.3), 9 / 17, 1e-10);
});

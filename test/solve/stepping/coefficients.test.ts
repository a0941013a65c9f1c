/** Left sides that are singular, rough, in pieces or nonlocal, and axes other than one interval. */
import { describe, it } from "vitest";
import * as F from "funspace";
import { expectClose } from "../../support/expect.js";

const { Chebyshev, Fourier, Problem, Simulation, TensorSpace } = F;
const { PI, exp, sin, cos, sqrt } = Math;
const unit = Chebyshev([0, 1]);
const layer = (z = unit) => TensorSpace({ x: Fourier([0, 2]), z });
const scalar = (space, equations, more = {}) =>
  Problem({ space, unknowns: { u: "scalar" }, equations, ...more });

async function after(problem, modes, initial, until = 0.1, dt = 1e-3) {
  const sim = Simulation(problem, { modes, scheme: "RK443", initial, onWarning() {} });
  await sim.run({ until, dt });
  return sim;
}

describe("singular ends", () => {
  it.each([[["u'(0) = 0"]], [[]]])(
    "a cooling rod follows its Bessel series (scipy), with %j at the axis",
    async (axis) => {
      const sim = await after(scalar(unit, ["dt(u) - u'' - u'/x = 0", ...axis, "u(1) = 0"]), 24, {
        u: "1 - x^2",
      });
      expectClose(sim.evaluate("u(0)"), 0.6148104963586055, 1e-6);
    },
  );

  it("sin(πr)/r decays at the rate π² in a sphere", async () => {
    const start = { u: (x) => (x === 0 ? PI : sin(PI * x) / x) };
    const sim = await after(scalar(unit, ["dt(u) - dx(x^2*u')/x^2 = 0", "u(1) = 0"]), 24, start);
    expectClose(sim.evaluate("u(0.5)"), 2 * exp(-0.1 * PI ** 2), 1e-7);
  });

  it("Legendre's operator needs no condition, and damps P₃ at the rate 12", async () => {
    const sim = await after(scalar([-1, 1], ["dt(u) - dx((1 - x^2)*u') = 0"]), 12, {
      u: "1 + (5*x^3 - 3*x)/2",
    });
    expectClose(sim.evaluate("u(1)"), 1 + exp(-1.2), 1e-7);
  });

  it("a wave along a pipe decays at j₀₁² + π²", async () => {
    const problem = scalar(layer(), ["dt(u) - lap(u) - dz(u)/z = 0", "u(z=1) = 0"]);
    const sim = await after(problem, [4, 24], { u: "cos(pi*x)*(1 - z^2)" });
    expectClose(sim.evaluate("u(x=0, z=0)"), 0.6148104963586055 * exp(-0.1 * PI ** 2), 1e-6);
  });
});

describe("rough coefficients", () => {
  const damped = (term, parameters) =>
    scalar(layer(), [`dt(u) - lap(u) + ${term}*u = 0`, "u(z=0) = 0", "u(z=1) = 0"], { parameters });
  const table = [1, 2, 2.5, 2, 4];
  const N = (z) => {
    const j = Math.min(3, Math.floor(4 * z));
    return table[j] + (4 * z - j) * (table[j + 1] - table[j]);
  };

  it.each([
    ["50*max(z - 0.8, 0)^2", 0.372419405673578, 1e-5],
    ["N(z)", 0.2971143338248072, 1e-4],
  ])("damping by %s matches a sine-Galerkin matrix exponential (numpy)", async (term, value, tolerance) => {
    const sim = await after(damped(term, { N }), [4, 64], { u: "sin(pi*z)" });
    expectClose(sim.evaluate("u(x=0, z=0.5)"), value, tolerance);
  });

  it("stability at a fixed size takes (1 - z)^1.5, and matches sine-Galerkin (scipy)", () => {
    const { values } = F.stability(damped("(1 - z)^1.5", {}), {
      wavenumbers: { x: 1 },
      modes: 64,
      tolerance: 1e-5,
    });
    expectClose(values[0], -11.239680109427146, 1e-5);
  });

  it("solveBvp at a fixed size takes a kinked source", () => {
    const problem = scalar(layer(), ["lap(u) = max(z - 0.8, 0)", "u(z=0) = 0", "u(z=1) = 0"]);
    expectClose(F.solveBvp(problem, { modes: [4, 64] }).u(0, 0.5), -0.004 / 6, 1e-5);
  });
});

describe("breakpoints", () => {
  // With conductivities 1 and 4, equal fluxes give cot μ + 2 cot(μ/2) = 0 for the mode sin μ(x + 1) on the left.
  const mu = 2 * Math.atan(sqrt(5));
  const mode = (x) => (x < 0 ? sin(mu * (x + 1)) / sin(mu) : sin((mu * (1 - x)) / 2) / sin(mu / 2));

  it.each([
    ["given", Chebyshev([-1, 0, 1])],
    ["found", Chebyshev()],
  ])("two materials conserve the flux at a breakpoint that is %s", async (_, space) => {
    const problem = scalar(space, ["dt(u) - dx((2.5 + 1.5*sign(x))*u') = 0", "u(-1) = 0", "u(1) = 0"]);
    const sim = await after(problem, 20, { u: mode });
    expectClose(sim.field("u")(0.5), mode(0.5) * exp(-0.1 * mu ** 2), 1e-8);
  });

  it("a layer of two materials settles to the linear profiles of equal flux", async () => {
    const problem = scalar(layer(Chebyshev([-1, 0, 1])), [
      "dt(u) - div((2 + sign(z))*grad(u)) = 0",
      "u(z=-1) = 0",
      "u(z=1) = 1",
    ]);
    const sim = await after(problem, [8, 10], { u: "(1 + z)/2 + (1 - z^2)*cos(pi*x)" }, 10, 0.1);
    expectClose(sim.evaluate("u(x=0.3, z=0)"), 0.75, 1e-10);
  });

  it("eight elements carry Burgers's travelling front", async () => {
    const space = Chebyshev(Array.from({ length: 9 }, (_, k) => k / 4 - 1));
    const front = "0.5 - tanh(10*(x - 0.5*t))";
    const problem = scalar(space, [
      "dt(u) - 0.05*u'' = -u*u'",
      `u(-1) = (${front})(x=-1)`,
      `u(1) = (${front})(x=1)`,
    ]);
    const sim = await after(problem, 18, { u: "0.5 - tanh(10*x)" }, 0.4);
    expectClose(sim.field("u")(0.26), 0.5 - Math.tanh(0.6), 1e-6);
  });

  it.each([[[0, 1]], [[0, 0.3, 0.6, 1]]])(
    "a free-slip roll at infinite Prandtl number grows at its exact rate on %j",
    async (points) => {
      const walls = ["(ez@u)", "dz(ex@u)", "T"].flatMap((f) => [`${f}(z=0) = 0`, `${f}(z=1) = 0`]);
      const problem = Problem({
        space: layer(Chebyshev(points)),
        unknowns: { u: "vector", p: "scalar", T: "scalar" },
        equations: [
          "grad(p) - lap(u) - 1000*T*ez = 0",
          "div(u) = 0",
          "dt(T) - lap(T) = ez@u",
          ...walls,
          "integ(p) = 0",
          "integ(ex@u) = 0",
        ],
      });
      const sim = await after(problem, [4, 16], { T: "cos(pi*x)*sin(pi*z)" });
      expectClose(sim.evaluate("T(x=0, z=0.5)"), exp(0.1 * (250 / PI ** 2 - 2 * PI ** 2)), 1e-5);
    },
  );
});

describe("unbounded axes", () => {
  it("a coherent state of the harmonic oscillator swings as cos t", async () => {
    const problem = scalar(F.HermiteFunctions(), ["i*dt(u) + u''/2 - x^2*u/2 = 0"], { complex: true });
    const sim = await after(problem, 48, { u: "exp(-(x - 1)^2/2)" }, 1);
    expectClose(sim.evaluate("integ(x*abs(u)^2)/integ(abs(u)^2)"), cos(1), 1e-8);
  });

  it.each([
    ["Laguerre functions", F.LaguerreFunctions(), 160],
    ["a mapped interval", Chebyshev([0, Infinity]), 128],
  ])("heat leaves a half-line as the method of images says, in %s", async (_, space, modes) => {
    const sim = await after(
      scalar(space, ["dt(u) - u'' = 0", "u(0) = 0"]),
      modes,
      { u: "x*exp(-x^2/4)" },
      0.5,
      5e-3,
    );
    expectClose(sim.field("u")(1), exp(-1 / 6) / 1.5 ** 1.5, 1e-7);
  });

  it("a wave in a trap that is periodic along one axis decays at 1 + π²", async () => {
    const problem = scalar(layer(F.HermiteFunctions()), ["dt(u) - lap(u) + z^2*u = 0"]);
    const sim = await after(problem, [4, 16], { u: "cos(pi*x)*exp(-z^2/2)" });
    expectClose(sim.field("u")(0, 0), exp(-0.1 * (1 + PI ** 2)), 1e-7);
  });
});

describe("integrals and constants on the left", () => {
  const sealed = (...axes) => axes.flatMap((a) => [`d${a}(u)(${a}=0) = 0`, `d${a}(u)(${a}=1) = 0`]);

  it.each([
    ["an interval", unit, [16], sealed("x")],
    ["a ring", Fourier([0, 2]), [8], []],
    ["a layer", layer(), [8, 8], sealed("z")],
    ["a square", TensorSpace({ x: unit, z: unit }), [16, 8], sealed("x", "z")],
    ["cosines beside an interval", TensorSpace({ x: F.CosSpace([0, 2]), z: unit }), [8, 8], sealed("z")],
    [
      "cosines beside a square",
      TensorSpace({ x: F.CosSpace([0, 2]), y: unit, z: unit }),
      [8, 6, 6],
      sealed("y", "z"),
    ],
  ])("ave(u) damps the mean alone on %s", async (_, space, modes, walls) => {
    const sim = await after(scalar(space, ["dt(u) - lap(u) + 3*ave(u) = 0", ...walls]), modes, {
      u: "1 + cos(pi*x)",
    });
    expectClose(sim.field("u")(...modes.map(() => 0)), exp(-0.3) + exp(-0.1 * PI ** 2), 1e-7);
  });

  it("a fixed flux through a square duct needs the pressure gradient of the double sine series", async () => {
    const problem = Problem({
      space: TensorSpace({ x: unit, y: unit }),
      unknowns: { u: "scalar", G: "constant" },
      equations: [
        "dt(u) - lap(u) - G = 0",
        "ave(u) = 1",
        ...["x=0", "x=1", "y=0", "y=1"].map((wall) => `u(${wall}) = 0`),
      ],
    });
    let mean = 1 / 12;
    for (let n = 1; n < 2000; n += 2) mean -= (16 * Math.tanh((n * PI) / 2)) / (n * PI) ** 5;
    const sim = await after(problem, [24, 24], { u: "36*x*(1 - x)*y*(1 - y)" }, 1, 0.02);
    expectClose(sim.evaluate("G") * mean, 1, 1e-7);
  });
});

import { describe, expect, it } from "vitest";
import { Chebyshev, Fourier, Problem, Simulation, TensorSpace } from "funspace";
import { expectClose, expectFailure } from "../../support/expect.js";

const { sin, cos, exp, log2, abs, E } = Math;

const ORDERS = Object.entries({
  CNAB1: 1,
  CNAB2: 2,
  MCNAB2: 2,
  CNLF2: 2,
  SBDF1: 1,
  SBDF2: 2,
  SBDF3: 3,
  SBDF4: 4,
  RK111: 1,
  RK222: 2,
  RK443: 3,
  RKSMR: 2,
  ETDRK4: 4,
});

/** A first step of first order would hold the two highest multistep schemes to second order. */
const optionsOf = (scheme) => ({ scheme, ...(/SBDF[34]/.test(scheme) && { starter: "RK443" }) });

const scalar = (space, equations, options, rest = {}) =>
  Simulation(Problem({ space, unknowns: { u: "scalar" }, equations, ...rest }), options);

/** Steps to t = 1 with sizes that swing smoothly by a factor of two. */
function stepUnevenly(sim, count) {
  const time = (k) => k / count + sin((2 * Math.PI * k) / count) / 20;
  for (let k = 0; k < count; k++) sim.step(time(k + 1) - time(k));
}

describe("the order of convergence", () => {
  // Bernoulli's equation: 1/u solves a linear one.
  const bernoulli = (scheme) =>
    scalar(Fourier(), ["dt(u) + u = u*u*cos(t)"], { modes: 1, ...optionsOf(scheme), initial: { u: 0.5 } });
  const errorOf = (sim) => sim.field("u")(0) - 1 / (1.5 * E + (cos(1) - sin(1)) / 2);

  it.each(ORDERS)("of %s is %d, as steps vary smoothly", (scheme, order) => {
    const [coarse, fine] = [200, 400].map((count) => {
      const sim = bernoulli(scheme);
      stepUnevenly(sim, count);
      return errorOf(sim);
    });
    expectClose(log2(coarse / fine), order, 0.1);
  });

  // The leapfrog's parasitic solution grows by the ratio of steps squared, so it needs them smooth.
  it.each(ORDERS.filter(([scheme]) => scheme !== "CNLF2"))(
    "of %s is %d, as steps alternate",
    (scheme, order) => {
      const [coarse, fine] = [100, 200].map((pairs) => {
        const sim = bernoulli(scheme);
        for (let k = 0; k < 2 * pairs; k++) sim.step((k % 2 === 0 ? 0.4 : 0.6) / pairs);
        return errorOf(sim);
      });
      expectClose(log2(coarse / fine), order, 0.1);
    },
  );
});

// Computed with Dedalus 3.0.5, on 32 real Fourier modes with 3/2 padding.
it.each(
  Object.entries({
    CNAB1: 0.627037712695991,
    CNAB2: 0.6262617725841793,
    MCNAB2: 0.6262681794996569,
    CNLF2: 0.6262722620963618,
    SBDF1: 0.6274804369994187,
    SBDF2: 0.626313333567789,
    SBDF3: 0.6263621253436161,
    SBDF4: 0.6263650417434776,
    RK111: 0.6274804369994186,
    RK222: 0.6262629202037227,
    RK443: 0.6262771221999105,
    RKSMR: 0.6262776163727224,
  }),
)("%s starts and varies its steps as in Dedalus", (scheme, value) => {
  const sim = scalar(Fourier(), ["dt(u) - 0.3*u'' = -u*u'"], {
    modes: 32,
    scheme,
    initial: { u: "sin(x) + 0.3*cos(2*x)" },
  });
  for (let k = 0; k < 20; k++) sim.step(0.02 * (1 + 0.3 * sin(k)));
  expectClose(sim.evaluate("u(1)"), value, 1e-13);
});

describe("conditions that move", () => {
  // u = sin(x + t), with a nonlinear term.
  const equations = [
    "dt(u) - u'' = cos(x + t) + u + u*u - sin(x + t)^2",
    "u(0) = sin(t)",
    "(exp(x)*u')(1) = exp(1)*cos(1 + t)",
  ];

  it.each(ORDERS.filter(([scheme]) => scheme !== "ETDRK4"))(
    "hold exactly under %s",
    async (scheme, order) => {
      const sim = scalar([0, 1], equations, { modes: 16, ...optionsOf(scheme), initial: { u: sin } });
      await sim.run({ until: 0.5, dt: 1e-3 });
      expectClose([sim.evaluate("u(0)"), sim.evaluate("u'(1)")], [sin(0.5), cos(1.5)], 1e-13);
      expectClose(sim.field("u")(0.6), sin(1.1), order === 1 ? 1e-3 : 1e-6);
    },
  );
});

describe("inviscid flow", () => {
  const plane = TensorSpace(Fourier(), Fourier());
  // Truncated and dealiased, Euler's equations conserve energy and enstrophy however few the modes.
  const euler = Problem({
    space: plane,
    unknowns: { u: "vector", p: "scalar" },
    equations: ["dt(u) + grad(p) = -u@grad(u)", "div(u) = 0", "ave(p) = 0"],
  });
  const flow = "skew(grad(sin(x)*cos(2*y) + 0.7*cos(3*x + y + 1) + 0.5*sin(x - y)))/3";

  /** The orders at which the drifts of some invariants fall with the step. */
  function driftOrders(start, invariants) {
    const [coarse, fine] = [100, 200].map((count) => {
      const sim = start();
      const before = invariants.map((text) => sim.evaluate(text));
      for (let k = 0; k < count; k++) sim.step(1 / count);
      return invariants.map((text, k) => abs(sim.evaluate(text) - before[k]));
    });
    return coarse.map((drift, k) => log2(drift / fine[k]));
  }

  it.each(ORDERS.filter(([scheme]) => scheme !== "ETDRK4"))(
    "keeps energy and enstrophy under %s to order %d",
    (scheme, order) => {
      const start = () => Simulation(euler, { modes: [10, 10], ...optionsOf(scheme), initial: { u: flow } });
      for (const found of driftOrders(start, ["ave(u@u)", "ave(curl(u)^2)"]))
        expect(found).toBeGreaterThan(order - 0.2);
    },
  );

  it("keeps the invariants of the KdV equation under ETDRK4 to order 4", () => {
    const start = () =>
      scalar(Fourier(), ["dt(u) + 0.02*u''' = -u*u'"], {
        modes: 16,
        scheme: "ETDRK4",
        initial: { u: "sin(x) + cos(2*x)/2" },
      });
    for (const found of driftOrders(start, ["ave(u^2)", "ave(u^3/3 - 0.02*u'^2)"]))
      expect(found).toBeGreaterThan(3.8);
  });
});

describe("ETDRK4", () => {
  it.each([1e-9, 0.2, 0.3, 50])("is exact, in a step of %d, for a force that is quadratic in time", (h) => {
    // With c = 4 + 2i, u = (t² + exp(-ct/2)) exp(2ix) solves this.
    const equations = ["2*dt(u) - u'' + u' = (4*t + (4 + 2*i)*t^2)*exp(2*i*x)"];
    const sim = scalar(
      Fourier(),
      equations,
      { modes: 8, scheme: "ETDRK4", initial: { u: "exp(2*i*x)" } },
      { complex: true },
    );
    sim.step(h);
    const exact = { re: h * h + exp(-2 * h) * cos(h), im: -exp(-2 * h) * sin(h) };
    expectClose(sim.field("u")(0), exact, 1e-14 * (1 + h * h));
  });

  it("steps several unknowns in two dimensions", async () => {
    const problem = Problem({
      space: TensorSpace(Fourier(), Fourier()),
      unknowns: { a: "scalar", b: "scalar" },
      equations: ["dt(b) - lap(b) = a", "dt(a) - lap(a) = -b"],
    });
    const sim = Simulation(problem, { modes: [8, 8], scheme: "ETDRK4", initial: { a: "cos(x - y)" } });
    await sim.run({ until: 1, dt: 0.01 });
    expectClose([sim.field("a")(1, 1), sim.field("b")(1, 1)], [exp(-2) * cos(1), exp(-2) * sin(1)], 1e-9);
  });

  it("refuses a linear part that is not diagonal", () => {
    const start = () => scalar(Chebyshev(), ["dt(u) + u = 0"], { modes: 8, scheme: "ETDRK4" });
    expectFailure(start, "incompatible", /diagonal/);
  });
});

it("only a multistep scheme takes a starter, and only one without history", () => {
  const start = (options) => () => scalar(Fourier(), ["dt(u) = 0"], { modes: 4, ...options });
  expectFailure(start({ starter: "RK443" }), "invalid-argument", /takes no starter/);
  expectFailure(start({ scheme: "SBDF4", starter: "SBDF2" }), "invalid-argument", /one of RK111/);
});

import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Chebyshev, complex, exp, Fourier, Fun, Problem, Simulation, solveBvp, TensorSpace } from "funspace";
import { expectClose, expectFailure } from "../../support/expect.ts";

const scalar = (space, equations, more = {}) =>
  Problem({ space, unknowns: { u: "scalar" }, equations, ...more });
const bratu = (a) => scalar([0, 1], ["u'' + a*exp(u) = 0", "u(0) = 0", "u(1) = 0"], { parameters: { a } });
const BRATU_MIDDLE = 0.1405392144004718;

/** Compares a Fun of one variable with a formula across its domain. */
function expectFunction(u, formula, tolerance) {
  const points = Array.from({ length: 23 }, (_, k) => u.domain.left + (k / 22) * u.domain.length);
  expectClose(
    points.map((x) => u(x)),
    points.map((x) => formula(x)),
    tolerance,
  );
}

describe("nonlinear problems on an interval", () => {
  it("solves Bratu's equation", () => {
    expectClose(solveBvp(bratu(1), { guess: { u: 0 } }).u(0.5), BRATU_MIDDLE, 1e-15);
  });

  it("finds the other solution of Bratu's equation from another guess", () => {
    // u(1/2) = 2 log cosh(θ/4), where θ = √2 cosh(θ/4).
    let theta = 11;
    for (let k = 0; k < 100; k++) theta = 4 * Math.acosh(theta / Math.SQRT2);
    const { u } = solveBvp(bratu(1), { guess: { u: "16*x*(1 - x)" } });
    expectClose(u(0.5), 2 * Math.log(Math.cosh(theta / 4)), 1e-13);
  });

  it.each(["f'' + 2*f'/r + f^3 = 0", "r*f'' + 2*f' + r*f^3 = 0", "(r^2*f')'/r^2 = -f^3"])(
    "solves Lane-Emden as %s",
    (equation) => {
      const problem = Problem({
        space: TensorSpace({ r: [0, 1] }),
        unknowns: { f: "scalar" },
        equations: [equation, "f'(0) = 0", "f(1) = 0"],
      });
      for (const modes of [undefined, 64]) {
        expectClose(
          solveBvp(problem, { guess: { f: (r) => 5 * (1 - r * r) ** 2 }, modes }).f(0),
          6.896848619377,
          1e-11,
        );
      }
    },
  );

  it("recovers from guesses that are too strong", () => {
    const problem = scalar([0, 1], ["x*u'' + 2*u' + x*u^3 = 0", "u'(0) = 0", "u(1) = 0"]);
    for (const u of ["5*(1 - x^2)", "7*(1 - x^2)^2", "7*cos(pi*x/2)"])
      expectClose(solveBvp(problem, { guess: { u } }).u(0), 6.896848619377, 1e-11);
  });

  it("converges from zero through a boundary layer", () => {
    const { u } = solveBvp(
      scalar([-1, 1], ["0.001*u'' + 6*(1 - x^2)*u' + u^2 = 1", "u(-1) = 1", "u(1) = -0.5"]),
    );
    const x = Fun.identity();
    const residual = u
      .derivative(2)
      .mul(0.001)
      .add(x.pow(2).neg().add(1).mul(6).mul(u.derivative()))
      .add(u.pow(2))
      .sub(1);
    expect(residual.norm(Infinity)).toBeLessThan(1e-9);
    expectClose([u(-1), u(1)], [1, -0.5], 1e-13);
  });

  it("needs no conditions for equations without derivatives", () => {
    for (const equations of [
      ["u - x = 0", "v + x = 0"],
      ["u^3 + u = x^3 + x", "exp(v) = exp(-u)"],
    ]) {
      const { u, v } = solveBvp(
        Problem({ space: [-1, 1], unknowns: { u: "scalar", v: "scalar" }, equations }),
      );
      expectFunction(u, (x) => x, 1e-14);
      expectFunction(v, (x) => -x, 1e-14);
    }
  });

  it("keeps to a fixed number of modes", () => {
    const errors = [8, 16, 24].map((modes) => {
      const { u } = solveBvp(bratu(1), { modes });
      expect(u.ncoefficients).toBeLessThanOrEqual(modes);
      return Math.abs(u(0.5) - BRATU_MIDDLE);
    });
    expect(errors[0]).toBeGreaterThan(1e-10);
    expect(errors[1]).toBeLessThan(1e-11);
    expect(errors[2]).toBeLessThan(1e-15);
  });

  it("finds unknown constants", () => {
    const problem = Problem({
      space: [0, 1],
      unknowns: { u: "scalar", k: "constant" },
      equations: ["u'' + k^2*u = 0", "u(0) = 0", "u(1) = 0", "integ(u^2) = 1/2"],
    });
    const { u, k } = solveBvp(problem, { guess: { u: "4*x*(1 - x)", k: 3 } });
    expectClose(k, Math.PI, 1e-14);
    expectFunction(u, (x) => Math.sin(Math.PI * x), 1e-14);
  });

  it("takes nonlocal terms and nonlinear conditions", () => {
    const problem = scalar([0, 1], ["u'' = 3*integ(u)*u(1)/4", "u(0)^3 = 1", "u'(1)*u(1) = 4"]);
    const { u } = solveBvp(problem, { guess: { u: "1 + x^2 + sin(x)/9" } });
    expectFunction(u, (x) => 1 + x * x, 1e-13);
  });

  it("solves periodic problems", () => {
    const { u } = solveBvp(scalar(Fourier(), ["u'' - u - u^3 = -2*cos(x) - cos(x)^3"]));
    expectFunction(u, Math.cos, 1e-14);
  });

  it("follows the breakpoints of the space", () => {
    const { u } = solveBvp(scalar([-1, 0, 1], ["u'' + u^2 = 6*abs(x) + x^6", "u(-1) = 1", "u(1) = 1"]), {
      guess: { u: "x^2" },
    });
    expectFunction(u, (x) => Math.abs(x) ** 3, 1e-13);
  });

  it("solves on the whole line", () => {
    const line = [-Infinity, Infinity];
    const pulse = solveBvp(scalar(line, ["u'' - u - u^3 = -3/cosh(x)^3"]));
    expectClose(pulse.u(0.7), 1 / Math.cosh(0.7), 1e-11);
    const trapped = solveBvp(scalar(line, ["u'' - x^2*u = -exp(-x^2/2)"]));
    expectClose(trapped.u(0.7), Math.exp(-0.245), 1e-12);
  });

  it("takes users' functions and Funs of the unknowns", () => {
    for (const f of [Math.exp, Fun(Math.exp, [-1, 1])]) {
      const problem = scalar([0, 1], ["u'' + f(u) = 0", "u(0) = 0", "u(1) = 0"], { parameters: { f } });
      expectClose(solveBvp(problem).u(0.5), BRATU_MIDDLE, 1e-13);
    }
  });

  it("solves complex problems that hold conj and abs", () => {
    // u = exp(ix) has |u| = 1.
    for (const term of ["abs(u)^2*u", "u*u*conj(u)", "abs(u)*u", "real(u) + i*imag(u)", "u^2*exp(-i*x)"]) {
      const problem = scalar([0, 1], [`u'' + ${term} = 0`, "u(0) = 1", "u(1) = exp(i)"], { complex: true });
      const { u } = solveBvp(problem, { guess: { u: "1 + x*(exp(i) - 1)" }, maxIterations: 6 });
      expectFunction(u, (x) => complex(Math.cos(x), Math.sin(x)), 1e-14);
    }
  });

  it("recovers manufactured solutions", () => {
    const small = fc.double({ min: -1, max: 1, noNaN: true });
    fc.assert(
      fc.property(small, small, small, (a, b, c) => {
        const exact = Fun((x) => a + b * Math.sin(2 * x + c));
        const problem = scalar(
          [-1, 1],
          ["u'' - sinh(u) = w'' - sinh(w)", "u(-1) = w(x=-1)", "u'(1) = w'(1)"],
          { parameters: { w: exact } },
        );
        expect(solveBvp(problem).u.sub(exact).norm(Infinity)).toBeLessThan(1e-12);
      }),
      { numRuns: 12 },
    );
  });
});

describe("initial-value problems", () => {
  it("swings a pendulum through twenty periods", () => {
    // The period at amplitude 2 is 2π over the arithmetic-geometric mean of 1 and cos 1.
    let [a, b] = [1, Math.cos(1)];
    for (let k = 0; k < 9; k++) [a, b] = [(a + b) / 2, Math.sqrt(a * b)];
    const end = (40 * Math.PI) / a;
    const { u } = solveBvp(scalar([0, end], ["u'' + sin(u) = 0", "u(0) = 2", "u'(0) = 0"]));
    expectClose([u(end), u(0.9875 * end)], [2, 0], 1e-10);
  });

  it("keeps its relative accuracy through exponential growth", () => {
    const { u } = solveBvp(scalar([0, 100], ["u' = u", "u(0) = 1"]));
    expectClose(
      [1, 30, 100].map((x) => u(x) / Math.exp(x)),
      [1, 1, 1],
      1e-11,
    );
  });

  it("goes backwards, takes systems, and starts where zero would not do", () => {
    expectFunction(
      solveBvp(scalar([0, 40], ["u' = 1/u", "u(40) = 9"])).u,
      (x) => Math.sqrt(1 + 2 * x),
      1e-12,
    );
    const { u, v } = solveBvp(
      Problem({
        space: [0, 20],
        unknowns: { u: "scalar", v: "scalar" },
        equations: ["u' = -v*(u^2 + v^2)", "v' = u*(u^2 + v^2)", "u(0) = 1", "v(0) = 0"],
      }),
    );
    expectClose([u(20), v(20)], [Math.cos(20), Math.sin(20)], 1e-11);
  });

  it("says where a solution blows up", () => {
    expectFailure(
      () => solveBvp(scalar([0, 2], ["u' = u^2", "u(0) = 1"])),
      "no-convergence",
      /past x = (1|0\.9999)/,
    );
  });
});

describe("problems on tensor spaces", () => {
  it("solves a nonlinear equation on a square", () => {
    const problem = scalar(
      TensorSpace(Chebyshev(), Chebyshev()),
      ["lap(u) - u^3 = -w^3", "u(x=-1) = w(x=-1)", "u(x=1) = w(x=1)", "u(y=-1) = w(y=-1)", "u(y=1) = w(y=1)"],
      { definitions: { w: "exp(x/2)*cos(y/2)" } },
    );
    for (const modes of [undefined, [16, 16]])
      expectClose(solveBvp(problem, { modes }).u(0.3, -0.4), Math.exp(0.15) * Math.cos(0.2), 1e-12);
  });

  const space = TensorSpace({ x: Fourier(), y: Chebyshev() });

  it("finds the steady state of a flow, and the force that gives its flow rate", () => {
    const problem = Problem({
      space,
      unknowns: { u: "vector", p: "scalar", G: "constant" },
      equations: [
        "dt(u) - 0.1*lap(u) + grad(p) - G*ex = -u@grad(u)",
        "div(u) = 0",
        "u(y=-1) = 0",
        "u(y=1) = 0",
        "ave(ex@u) = 2/3",
        "integ(p) = 0",
      ],
    });
    const { u, G } = solveBvp(problem);
    expectClose([u(1, 0.5), G], [[0.75, 0], 0.2], 1e-13);
  });

  it("finishes what a Simulation has begun", () => {
    const problem = scalar(space, ["dt(u) - lap(u) = 3 + 2*cos(x) - u^2", "u(y=-1) = 0", "u(y=1) = 0"]);
    const sim = Simulation(problem, { modes: [32, 32], scheme: "SBDF1" });
    for (let k = 0; k < 5; k++) sim.step(0.2);
    const { u } = solveBvp(problem, { guess: sim, modes: [32, 32] });
    for (let k = 0; k < 100; k++) sim.step(0.2);
    expectClose(u(1, 0.3), sim.field("u")(1, 0.3), 1e-11);
  });
});

describe("a function of Funs", () => {
  it("solves Bratu's equation", () => {
    const { u } = solveBvp(({ u }) => [u.derivative(2).add(exp(u)), u(0), u(1)], {
      guess: { u: Fun(0, [0, 1]) },
    });
    expectClose(u(0.5), BRATU_MIDDLE, 1e-14);
  });

  it("takes numbers as unknowns, and operations that the language lacks", () => {
    // The pantograph equation u′(x) = c u(x/2) has u = Σ (cx)ⁿ/(n! 2^(n(n-1)/2)).
    let [atOne, term] = [0, 1];
    for (let n = 0; n < 20; n++) [atOne, term] = [atOne + term, (term * 1.5) / ((n + 1) * 2 ** n)];
    const half = Fun((x) => x / 2, [0, 1]);
    const { c } = solveBvp(
      ({ u, c }) => [u.derivative().sub(u.compose(half).mul(c)), u(0) - 1, u(1) - atOne],
      { guess: { u: Fun(1, [0, 1]), c: 1 } },
    );
    expectClose(c, 1.5, 1e-13);
  });

  it("refuses too few conditions, too many, and what is no residual", () => {
    const solveWith = (conditions) => () =>
      solveBvp(({ u }) => [u.derivative(2).add(exp(u)), ...conditions(u)], { guess: { u: Fun(0, [0, 1]) } });
    expectFailure(
      solveWith((u) => [u(0)]),
      "ill-posed",
      /another condition/,
    );
    expectFailure(
      solveWith((u) => [u(0), u(1), u(0.5) - 0.2]),
      "no-convergence",
      /./,
    );
    expectFailure(
      solveWith(() => ["u(0) = 0"]),
      "invalid-argument",
      /A residual must be/,
    );
    expectFailure(() => solveBvp(({ u }) => u, { guess: { u: 0 } }), "invalid-argument", /with a Fun/);
  });
});

describe("failures", () => {
  it("reports the residual history where there is no solution", () => {
    expectFailure(() => solveBvp(bratu(4)), "no-convergence", /residual history is 4\.0e\+0, \d/);
    expectFailure(() => solveBvp(bratu(4), { modes: 32 }), "no-convergence", /residual history/);
    expectFailure(() => solveBvp(bratu(1), { maxIterations: 1 }), "no-convergence", /maxIterations/);
  });

  it("refuses singular problems and wrong counts", () => {
    const resonant = scalar([0, Math.PI], ["u'' + u = 1", "u(0) = 0", "u(pi) = 0"]);
    expectFailure(() => solveBvp(resonant), "ill-posed", /singular/);
    expectFailure(() => solveBvp(resonant, { modes: 12 }), "ill-posed", /singular/);
    expectFailure(
      () => solveBvp(scalar([0, 1], ["u'' = exp(u)", "u(0) = 0"])),
      "ill-posed",
      /needs 2 conditions/,
    );
    expectFailure(
      () => solveBvp(scalar([0, 1], ["dt(u) = 1"])),
      "ill-posed",
      /Without its derivatives in time/,
    );
    expectFailure(
      () => solveBvp(scalar([0, 1], ["dt(u) + u = sin(t)"])),
      "invalid-argument",
      /changes in time/,
    );
  });

  it("refuses bad options", () => {
    expectFailure(() => solveBvp(bratu(1), { gues: {} }), "invalid-argument", /"guess"/);
    expectFailure(() => solveBvp(bratu(1), { guess: { v: 0 } }), "invalid-argument", /no unknown "v"/);
    expectFailure(() => solveBvp(bratu(1), { guess: { u: [0, 1] } }), "incompatible", /a scalar/);
    expectFailure(() => solveBvp(bratu(1), { guess: { u: () => NaN } }), "non-finite", /guess/);
    expectFailure(() => solveBvp(bratu(1), { modes: [8, 8] }), "invalid-argument", /modes/);
    expectFailure(
      () => solveBvp(scalar([0, 1], ["u'' = log(u)", "u(0) = 1", "u(1) = 1"]), { guess: { u: "-1 - x" } }),
      "non-finite",
      /about the guess/,
    );
    expectFailure(() => solveBvp({}), "invalid-argument", /Problem/);
  });
});

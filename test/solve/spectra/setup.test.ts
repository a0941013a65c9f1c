import { describe, expect, it } from "vitest";
import { Chebyshev, Fourier, Problem, Simulation, TensorSpace } from "funspace";
import { Lowering } from "../../../src/equations/lower.js";
import { parseExpression } from "../../../src/equations/parser.js";
import { tailsOfState } from "../../../src/solve/discrete/tails.js";
import { readFieldValues } from "../../../src/solve/discrete/values.js";
import { compileGrids, compilePlan } from "../../../src/solve/product/spectra/plan.js";
import { discretiseProduct, estimateMemory } from "../../../src/solve/product/spectra/setup.js";
import { expectClose, expectFailure } from "../../support/expect.js";

const { sin, cos, exp } = Math;

const discretised = (problem, modes) => discretiseProduct(problem, { modes, dealias: 1.5 }, (d) => d);

/** One scalar on a space, with no equations to solve. */
function holding(space, modes, u) {
  const system = discretised(Problem({ space, unknowns: { u: "scalar" }, equations: ["dt(u) = 0"] }), modes);
  const { symbols, layout: d } = system;
  for (const value of readFieldValues(symbols, "initial", { u })) system.assign(value);
  const lowering = new Lowering(symbols);
  const nodes = (text) => lowering.lower(parseExpression(text)).value.components;
  return {
    tails: tailsOfState(system),
    grids: (text, points) => compileGrids(d, lowering.graph, system.state, nodes(text), points),
    numbers(text) {
      const plan = compilePlan(d, lowering.graph, system.state, nodes(text));
      plan.run(0);
      return plan.spectra.map((_, k) => plan.expansion(k, 0, true).coefficients.re[0]);
    },
  };
}

describe("two bounded axes", () => {
  const box = TensorSpace({ x: Chebyshev([0, 1]), y: Fourier(), z: Chebyshev([0, 2]) });
  const field = holding(box, [18, 8, 23], "exp(x)*sin(z)*(2 + cos(y))");

  it("differentiate, integrate and restrict along each", () => {
    const a = exp(0.3) * (2 + cos(1));
    expectClose(
      field.numbers("[dx(dz(u)), dx(u*u), integ(u, 'x'), integ(u, 'z')](x=0.3, y=1, z=0.7)"),
      [a * cos(0.7), 2 * (a * sin(0.7)) ** 2, (Math.E - 1) * sin(0.7) * (2 + cos(1)), a * (1 - cos(2))],
      1e-11,
    );
  });

  it.each([[undefined], [[18, 7, 24]]])("give values on the grid %s", (points) => {
    const { grids, run } = field.grids("dz(u)", points);
    const [xs, ys, zs] = grids.map((grid) => Array.from(grid));
    expect([xs.length, ys.length, zs.length]).toEqual(points ?? [27, 12, 35]);
    expectClose(
      run(0)[0].re,
      xs.flatMap((x) => ys.flatMap((y) => zs.map((z) => exp(x) * cos(z) * (2 + cos(y))))),
      1e-11,
    );
  });
});

it("measures the tail along the axis that is least resolved", () => {
  const layer = TensorSpace({ x: Fourier(), z: Chebyshev() });
  const [wave] = holding(layer, [16, 8], "1 + cos(7*x)/50").tails;
  const [degree] = holding(layer, [16, 8], "1 + cos(6*acos(z))/10 + cos(7*x)/50").tails;
  expect([wave.axis, degree.axis]).toEqual(["x", "z"]);
  expectClose([wave.ratio, degree.ratio], [0.01, 0.1], 1e-14);
  expect(holding(layer, [16, 8], 0).tails).toEqual([]);
});

describe("memory", () => {
  const flow = (axes) =>
    Problem({
      space: TensorSpace({ ...axes, z: Chebyshev() }),
      unknowns: { u: "vector", p: "scalar" },
      equations: [
        "dt(u) - lap(u) + grad(p) = -u@grad(u)",
        "div(u) = 0",
        "u(z=-1) = 0",
        "u(z=1) = 0",
        "integ(p) = 0",
      ],
    });

  it("is estimated within a few percent", () => {
    const measure = (modes) => discretised(flow({ x: Fourier() }), modes).arena.peak;
    expectClose(estimateMemory([256, 96], measure) / measure([256, 96]), 1, 0.03);
  });

  it("is refused whole, where each field alone would fit", () => {
    const problem = flow({ x: Fourier(), y: Fourier() });
    expectFailure(() => Simulation(problem, { modes: [256, 256, 256] }), "limit", /needs about \d\d\.\d GiB/);
  });
});

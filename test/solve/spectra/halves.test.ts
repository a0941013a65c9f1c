import { expect, it } from "vitest";
import { Chebyshev, Fourier, Problem, Simulation, TensorSpace } from "funspace";
import { vector } from "../../../src/core/ndarray.js";
import { halved } from "../../../src/linalg/subproblems/structure.js";
import { expectClose } from "../../support/expect.js";

it.each([
  ["u", "u"],
  ["dz(u)", "-dz(u)"],
  ["(u - dz(u))", "(u + dz(u))"],
  ["(2*u + dx(u))", "(2*u + dx(u))"],
  ["u", "dz(u)"],
  ["(u - dz(u))", "(2*u + dz(u))"],
])(
  "the heat equation with conditions on %s and %s, mirrored or not, has its exact solution",
  (below, above) => {
    const exact = "(exp(-5*t)*sin(x + 2*z + 1))";
    const condition = (form, z) => `(${form})(z=${z}) = (${form.replaceAll("u", exact)})(z=${z})`;
    const problem = Problem({
      space: TensorSpace({ x: Fourier(), z: Chebyshev([0, 1]) }),
      unknowns: { u: "scalar" },
      definitions: { shape: "sin(x + 2*z + 1)" },
      equations: ["dt(u) - lap(u) + 5*u = 5*exp(-5*t)*shape", condition(below, 0), condition(above, 1)],
    });
    for (const count of [18, 19]) {
      const sim = Simulation(problem, { modes: [4, count], scheme: "RK443", initial: { u: "shape" } });
      for (let step = 0; step < 100; step++) sim.step(1e-4);
      expectClose(sim.field("u")(0.3, 0.2), Math.exp(-0.05) * Math.sin(1.7), 1e-9);
    }
  },
);

it("only conditions that mirror each other let a system fall into halves", () => {
  const unknown = { offset: 0, length: 6 };
  const [left, right] = [0, 1].map((offset) => ({ offset, length: 1, dense: 1 }));
  const interior = { offset: 2, length: 4, dense: 0 };
  const block = (equation, entries) => ({
    equation,
    unknown,
    weight: 0,
    factors: vector(Float64Array.of(1)),
    matrix: { entries },
  });
  const end = (equation, x) =>
    block(
      equation,
      Array.from({ length: 6 }, (_, column) => ({ row: 0, column, value: x ** column })),
    );
  const band = block(
    interior,
    [0, 1, 2, 3].map((row) => ({ row, column: row + 2, value: 1 })),
  );
  const split = (x) =>
    halved({ equations: [left, right, interior], unknowns: [unknown] }, [end(left, -1), end(right, x), band]);
  expect(
    split(1)
      .blocks.slice(0, 2)
      .map(({ matrix }) => matrix.entries.map(({ column }) => column)),
  ).toEqual([
    [1, 3, 5],
    [0, 2, 4],
  ]);
  expect(split(0.5)).toBeUndefined();
});

import { describe, expect, it } from "vitest";
import { Chebyshev, complex, Fourier, Fun, Problem, Simulation, TensorSpace } from "funspace";
import { structuralOffsets } from "../../src/equations/structure.js";
import { expectClose, expectFailure } from "../support/expect.js";

const { sin, cos, exp, PI } = Math;
const space = TensorSpace({ x: Fourier(), z: Chebyshev([0, 1]) });
const definition = { space, unknowns: { b: "scalar", u: "vector" }, equations: ["dt(b) = 0", "dt(u) = 0"] };

describe("expressions", () => {
  const parameters = {
    profile: Fun(exp, [0, 1]),
    wave: (x, z) => sin(x) * z,
    cube: (v) => v ** 3,
    gravity: [0, -2],
    pi: 3,
  };
  const sim = Simulation(Problem({ ...definition, parameters }), {
    modes: [16, 24],
    initial: { b: "sin(x)*z^2", u: (x, z) => [z * cos(x), z * z] },
  });
  const [x, z] = [0.7, 0.4];

  it.each([
    ["-2**2 + 2^3^2 - 2**-1 + 8/4/2 - 1.5e1", -4 + 512 - 0.5 + 1 - 15],
    ["pi", 3],
    [
      "grad(u)",
      [
        [-z * sin(x), 0],
        [cos(x), 2 * z],
      ],
    ],
    ["u@grad(u)", [-z * z * cos(x) * sin(x) + z * z * cos(x), 2 * z ** 3]],
    ["transpose(grad(u))@ez", [cos(x), 2 * z]],
    ["[div(u), trace(grad(u)), curl(u)]", [2 * z - z * sin(x), 2 * z - z * sin(x), -cos(x)]],
    ["lap(b)", (2 - z * z) * sin(x)],
    ["skew(u) + cross(ex, u)*gravity", [-z * z, z * cos(x) - 2 * z * z]],
    ["dz(b*b)*dx(b)", 4 * z ** 5 * sin(x) ** 2 * cos(x)],
    ["div(u*b)", z ** 3 * (cos(2 * x) + 4 * sin(x))],
    ["b/(2 + z) + max(z, 2)", (sin(x) * z * z) / (2 + z) + 2],
    [
      "dz(profile)*b + wave + cube(b) + profile(z/2)",
      exp(z) * sin(x) * z * z + sin(x) * z + (sin(x) * z * z) ** 3 + exp(z / 2),
    ],
    ["dx(x*x) + dz(ex@u)(z='right')", 2 * x + cos(x)],
    ["b - ave(b*b, 'x') + integ(b, z)", sin(x) * z * z - z ** 4 / 2 + sin(x) / 3],
    ["integ(b*b)", PI / 5],
  ])("%s", (text, value) => expectClose(sim.evaluate(`(${text})(x=0.7, z=0.4)`), value, 1e-12));

  it("gives a Fun of the coordinates that are left", () => {
    const mean = sim.evaluate("ave(u, 'x')");
    expect(mean.space.names).toEqual(["z"]);
    expectClose(
      [mean(z), sim.evaluate("b(z=1)")(x), sim.field("u")(x, z)],
      [0, z * z, sin(x), z * cos(x), z * z],
      1e-14,
    );
  });

  it("has primes, plain restriction and complex numbers in one dimension", () => {
    const problem = Problem({
      space: [0, 1],
      unknowns: { A: "scalar" },
      equations: ["dt(A) = 0"],
      complex: true,
    });
    const line = Simulation(problem, { modes: 20, initial: { A: "exp(i*x)" } });
    expectClose(line.evaluate("A''(0.5)"), complex(-cos(0.5), -sin(0.5)), 1e-11);
    expectClose(line.evaluate("(A^3/sqrt(A))('right')"), complex(cos(2.5), sin(2.5)), 1e-14);
    for (const text of ["integ(A*conj(A))", "integ(abs(A))", "real(A)(0)"])
      expect(line.evaluate(text)).toBeCloseTo(1, 14);
  });
});

describe("mistakes", () => {
  const pose =
    (equation, rest = {}) =>
    () =>
      Problem({ ...definition, equations: [equation], ...rest });

  it.each([
    ["dt(b) = 2*(b + ", "parse", /found the end/, 15, 1],
    ["dt(b) = 2b", "parse", /To multiply, write \*/, 9, 1],
    ["dt(b) = b $ 1", "parse", /found "\$"/, 10, 1],
    ["dt(b) + b", "parse", /Expected "="/, 9, 1],
    ["dt(b) - lapp(b) = 0", "parse", /Did you mean "lap"/, 8, 4],
    ["dt(b) = constructor", "parse", /"constructor" is not/, 8, 11],
    ["dt(b) = sin", "parse", /is a function/, 8, 3],
    ["dt(u) + b = 0", "incompatible", /Cannot add a scalar to a vector/, 6, 1],
    ["dt(b) = div(b)", "incompatible", /div needs a vector/, 8, 6],
    ["u(z=0) = 1", "incompatible", /left side is a vector/, 0, 10],
    ["b(y=0) = 1", "parse", /not one of the axes x, z/, 2, 1],
    ["b(z=2) = 1", "outside-domain", /2 is outside/, 4, 1],
    ["b' = 1", "parse", /one dimension/, 0, 2],
    ["dt(b) = i*b", "incompatible", /complex: true/, 8, 1],
    ["dt(b) = b/0", "non-finite", /no finite value/, 9, 1],
    ["z = 1", "ill-posed", /no unknown/, 0, 5],
  ])("%s is pointed at", (equation, code, message, column, width) => {
    expectFailure(pose(equation), code, message);
    expectFailure(pose(equation), code, new RegExp(`\\n {${column + 2}}\\^{${width}}$`));
  });

  it.each([
    [pose(`dt(b) = ${"(".repeat(5000)}b${")".repeat(5000)}`), "limit", /nest/],
    [pose(`dt(b) = ${"b*".repeat(5000)}b`), "limit", /nest/],
    [pose("dt(b) = 0", { parameters: { a: NaN } }), "non-finite", /parameter a/],
    [pose("dt(b) = 0", { parameters: { b: 1 } }), "invalid-argument", /both an unknown and a parameter/],
    [pose("dt(b) = f", { parameters: { f: Fun(exp, [5, 6]) } }), "incompatible", /does not match/],
    [pose("dt(b) = 0", { unknowns: { b: "scaler" } }), "invalid-argument", /Did you mean "scalar"/],
    [pose("dt(b) = 0", { params: {} }), "invalid-argument", /Did you mean "parameters"/],
  ])("case %# is refused", expectFailure);
});

it("finds Pryce's offsets for Stokes flow and for the pendulum", () => {
  const _ = -Infinity;
  expect(
    structuralOffsets([
      [2, _, 0],
      [_, 2, 1],
      [0, 1, _],
    ]),
  ).toMatchObject({ equations: [0, 0, 1], unknowns: [2, 2, 1] });
  expect(
    structuralOffsets([
      [2, _, 0],
      [_, 2, 0],
      [0, 0, _],
    ]),
  ).toMatchObject({ equations: [0, 0, 2], unknowns: [2, 2, 0] });
  expect(
    structuralOffsets([
      [1, _],
      [0, _],
    ]),
  ).toBeUndefined();
});

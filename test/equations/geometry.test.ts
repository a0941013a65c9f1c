import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  Chebyshev,
  complex,
  CosSpace,
  Fourier,
  Jacobi,
  Legendre,
  Problem,
  Simulation,
  SinSpace,
  TensorSpace,
} from "funspace";
import { expectClose, expectFailure } from "../support/expect.js";

const { sin, cos, exp, PI } = Math;
const layer = TensorSpace({ x: Fourier(), z: Chebyshev([0, 1]) });

const simulate = (definition, options) =>
  Simulation(Problem({ unknowns: { u: "scalar" }, ...definition }), options);
const steps = (sim, count, dt) => {
  for (let k = 0; k < count; k++) sim.step(dt);
  return sim;
};

describe("axes", () => {
  const [x, y, z] = [Fourier(), Fourier([0, PI]), Chebyshev([0, 1])];

  it.each([
    [{ x, y, z }, false],
    [{ x, z, y }, false],
    [{ z, x, y }, true],
    [{ y, z: Legendre([0, 1]), x }, true],
    [{ x, y, z: Jacobi(0.5, 1.5, [0, 1]) }, false],
    [{ z, y: SinSpace([0, PI]), x }, false],
    [{ y: SinSpace([0, PI]), x, z }, true],
  ])("solve a nonlinear problem in three dimensions, case %#", (axes, isComplex) => {
    const sim = simulate(
      {
        space: TensorSpace(axes),
        complex: isComplex,
        definitions: { exact: "cos(x + 1)*sin(2*y)*exp(z)" },
        equations: [
          "lap(u) - z*u = -(4 + z)*exact + u*dy(u) - exact*dy(exact)",
          "u(z=0) = exact(z=0)",
          "(dz(u) - u)(z=1) = 0",
        ],
      },
      { modes: Object.keys(axes).map((name) => ({ x: 6, y: 7, z: 18 })[name]), initial: { u: "exact" } },
    );
    sim.step(1);
    const [point, value] = [{ x: 0.4, y: 0.5, z: 0.3 }, cos(1.4) * sin(1) * exp(0.3)];
    expectClose(sim.field("u")(...Object.keys(axes).map((name) => point[name])), value, 1e-12);
    expectClose(sim.evaluate("dy(u*u)(x=0.4, y=0.5, z=0.3)"), (4 * value * value * cos(1)) / sin(1), 1e-12);
  });

  it("carry a third component of velocity on two axes", () => {
    // Rotation turns a shear flow at the Coriolis frequency while viscosity damps it.
    const sim = simulate(
      {
        space: layer,
        components: ["x", "y", "z"],
        unknowns: { u: "vector", p: "scalar" },
        equations: [
          "dt(u) - 0.1*lap(u) + 2*cross(ez, u) + grad(p) = cross(u, curl(u))",
          "div(u) = 0",
          "u(z=0) = 0",
          "u(z=1) = 0",
          "integ(p) = 0",
        ],
      },
      { modes: [4, 20], scheme: "RK443", initial: { u: "sin(pi*z)*ex" } },
    );
    const size = exp(-0.01 * PI * PI) * sin(0.3 * PI);
    expectClose(steps(sim, 100, 1e-3).field("u")(1, 0.3), [size * cos(0.2), -size * sin(0.2), 0], 1e-9);
    expectClose(
      sim.evaluate("curl(u)(x=0, z=0)"),
      [sin(0.2), cos(0.2), 0].map((c) => c * PI * exp(-0.01 * PI * PI)),
      1e-8,
    );
    expect(sim.evaluate("dy(u)")).toEqual([0, 0, 0]);
  });

  it("carry a tensor, as in the shear of an Oldroyd-B fluid", () => {
    const sim = simulate(
      {
        space: layer,
        unknowns: { C: "tensor" },
        definitions: { G: "grad(3*z*ex)" },
        equations: ["dt(C) + C - C@G - transpose(G)@C = ex*ex + ez*ez"],
      },
      { modes: [4, 4], scheme: "SBDF1" },
    );
    expectClose(
      steps(sim, 3, 1e9).field("C")(1, 0.5),
      [
        [19, 3],
        [3, 1],
      ],
      1e-13,
    );
  });
});

describe("sine and cosine axes", () => {
  it("give the convection of a whole period from half of it", () => {
    const equations = [
      "dt(b) - 0.05*lap(b) - ez@u = -u@grad(b)",
      "dt(u) - 0.05*lap(u) + grad(p) - 9*b*ez = -u@grad(u)",
      "div(u) = 0",
      "integ(p) = 0",
    ];
    const run = (z, b, modes) =>
      steps(
        simulate(
          {
            space: TensorSpace({ x: Fourier([0, 3]), z }),
            unknowns: { b, u: "vector", p: "scalar" },
            equations,
          },
          { modes, initial: { b: "sin(pi*z)*cos(2*pi*x/3 + 1) + sin(2*pi*z)/3" } },
        ),
        30,
        0.02,
      );
    const [half, whole] = [
      run(CosSpace([0, 2]), { kind: "scalar", parity: { z: "odd" } }, [16, 8]),
      run(Fourier([0, 2]), "scalar", [16, 16]),
    ];
    for (const text of ["u", "b", "p", "curl(u)", "grad(u)", "u*b"]) {
      const [a, b] = [half, whole].map((sim) => sim.evaluate(text)(0.7, 0.3));
      expectClose(a, b, 1e-12);
    }
    expect(half.evaluate("ave(b*ez@u)")).toBeGreaterThan(0.01);
    expectClose(half.evaluate("(ez@u)(z=1)").norm(), 0, 1e-15);
  });

  it("hold the Taylor-Green vortex in a box with free-slip walls", () => {
    const sim = simulate(
      {
        space: TensorSpace(CosSpace(), CosSpace()),
        unknowns: { u: "vector", p: "scalar" },
        equations: ["dt(u) - 0.1*lap(u) + grad(p) = -u@grad(u)", "div(u) = 0", "integ(p) = 0"],
      },
      { modes: [5, 6], scheme: "RK443", initial: { u: (x, y) => [sin(x) * cos(y), -cos(x) * sin(y)] } },
    );
    expectClose(
      steps(sim, 50, 0.002).field("u")(1, 2),
      [sin(1) * cos(2), -cos(1) * sin(2)].map((c) => c * exp(-0.02)),
      1e-11,
    );
    expectClose(sim.field("p")(1, 2), ((cos(2) + cos(4)) / 4) * exp(-0.04), 1e-4);
  });

  it("stand beside a bounded axis, where the mean lacks the odd components", () => {
    const equations = [
      "dt(u) - lap(u) + grad(p) = -u@grad(u)",
      "div(u) = 0",
      "u(z=0) = 0",
      "u(z=1) = sin(x)*ex",
      "integ(p) = 0",
    ];
    const [half, whole] = [
      [CosSpace(), 8],
      [Fourier(), 16],
    ].map(([x, count]) => {
      const space = TensorSpace({ x, z: Chebyshev([0, 1]) });
      const sim = simulate(
        { space, unknowns: { u: "vector", p: "scalar" }, equations },
        { modes: [count, 16] },
      );
      return steps(sim, 5, 0.01).field("u")(1, 0.7);
    });
    expectClose(half, whole, 1e-13);
    expect(half[1]).toBeGreaterThan(0.01);
  });

  it("need no gauge for a sine series, and project a source that is not one", () => {
    const sim = simulate({ space: SinSpace([0, 2]), equations: ["-u'' = 2"] }, { modes: 200 });
    // The sine coefficients of x(1 - x) fall as 8/(πk)³.
    expectClose(steps(sim, 1, 1).field("u")(0.3), 0.21, 1e-5);
  });

  it("track parity through products, derivatives and functions", () => {
    const sim = simulate(
      { space: SinSpace(), equations: ["dt(u) = 0"], parameters: { f: (v) => v * v * v } },
      { modes: 40, initial: { u: "sin(x)" } },
    );
    const [s, c] = [sin(1), cos(1)];
    expectClose(
      sim.evaluate("[tanh(u), cos(u), f(u)', (u*cos(x))', u/(2 + u')](1)"),
      [Math.tanh(s), cos(s), 3 * s * s * c, cos(2), s / (2 + c)],
      1e-12,
    );
    for (const text of ["u + 1", "exp(u)", "x*u", "u + u'"])
      expectFailure(() => sim.evaluate(text), "incompatible", /neither even nor odd in x/);
  });

  it.each([
    ["dt(u) + u' = 0", "incompatible", /even in x to terms that are odd/],
    ["dt(u) = u*u", "incompatible", /lacks the parity in x/],
    ["dt(u) = u + u*u'*u", "incompatible", /lacks the parity in x/],
    ["u(0) = 0", "invalid-argument", /sine or cosine axis/],
  ])("refuse %s", (equation, code, message) =>
    expectFailure(() => simulate({ space: SinSpace(), equations: [equation] }, { modes: 8 }), code, message),
  );
});

describe("unknowns on fewer axes", () => {
  const channel = [
    "dt(u) - 0.5*lap(u) + grad(p) + G*ex = -u@grad(u)",
    "div(u) = 0",
    "u(z=0) = 0",
    "u(z=1) = 0",
    "integ(p) = 0",
  ];
  const unknowns = { u: "vector", p: "scalar", G: "constant" };

  it("hold a flow rate with the pressure gradient of Poiseuille flow", () => {
    const sim = simulate(
      { space: layer, unknowns, equations: [...channel, "ave(ex@u) = 1"] },
      {
        modes: [8, 24],
        scheme: "SBDF2",
        initial: { u: "ex*pi/2*sin(pi*z) + skew(grad(sin(x)*(z*(1 - z))^2))" },
      },
    );
    expectClose(steps(sim, 1, 0.02).evaluate("ave(ex@u)"), 1, 1e-14);
    expectClose([steps(sim, 100, 0.02).field("G"), ...sim.field("u")(1, 0.3)], [-6, 6 * 0.21, 0], 1e-11);
  });

  it("carry a surface wave at the frequency of its dispersion relation", () => {
    const sim = simulate(
      {
        space: layer,
        unknowns: { phi: "scalar", h: { kind: "scalar", axes: ["x"] } },
        equations: ["lap(phi) = 0", "dz(phi)(z=0) = 0", "dt(h) - dz(phi)(z=1) = 0", "dt(phi)(z=1) + 9*h = 0"],
      },
      { modes: [8, 20], scheme: "RK443", initial: { h: (x) => cos(2 * x) } },
    );
    expectClose(
      steps(sim, 200, 1e-3).field("h")(0.5),
      cos(1) * cos(0.2 * Math.sqrt(18 * Math.tanh(2))),
      1e-8,
    );
  });

  it("couple a mean profile to a field", () => {
    const sim = simulate(
      {
        space: layer,
        unknowns: { b: "scalar", U: { kind: "scalar", axes: ["z"] } },
        equations: ["dz(dz(U)) = 4*ave(b*sin(x), 'x')", "U(z=0) = 0", "U(z=1) = 1", "b - U = sin(x)"],
      },
      { modes: [8, 8], initial: { b: "sin(x)" } },
    );
    sim.step(1);
    expect(sim.field("U").space.names).toEqual(["z"]);
    expectClose([sim.field("U")(0.3), sim.field("b")(1, 0.3)], [0.09, 0.09 + sin(1)], 1e-14);
  });

  it.each([
    [Fourier(), []],
    [Chebyshev([0, 2 * PI]), ["u'(0) = 0", "u'('right') = 0"]],
  ])("evolve a number beside a field on %s", (space, walls) => {
    const sim = simulate(
      {
        space,
        unknowns: { u: "scalar", a: "constant" },
        equations: ["dt(u) - u'' - a = 0", "dt(a) = -ave(u)", ...walls],
      },
      { modes: 24, scheme: "RK443", initial: { u: "cos(x)", a: 1 } },
    );
    steps(sim, 100, 1e-3);
    expectClose([sim.field("a"), sim.field("u")(1)], [cos(0.1), sin(0.1) + exp(-0.1) * cos(1)], 1e-9);
  });

  it.each([
    [channel, {}, "ill-posed", /determine|needs/],
    [
      [...channel, "(ex@u)(z=0.5) = 1"].filter((text) => text !== "integ(p) = 0"),
      {},
      "ill-posed",
      /G needs an equation/,
    ],
    [[...channel, "ave(ex@u) = 1"], { G: "z" }, "incompatible", /may vary along z/],
  ])("case %# is refused", (equations, initial, code, message) =>
    expectFailure(
      () => simulate({ space: layer, unknowns, equations }, { modes: [8, 8], initial }),
      code,
      message,
    ),
  );
});

describe("dealiasing", () => {
  it.each([1.5, "2/3"])("by %s makes a product the truncation of the exact one", (dealias) =>
    fc.assert(
      fc.property(
        fc.constantFrom(Fourier(), Chebyshev(), CosSpace(), SinSpace()),
        fc.integer({ min: 3, max: 40 }),
        fc.nat(),
        (space, modes, seed) => {
          const definition = {
            space,
            unknowns: { u: "scalar", v: "scalar" },
            equations: ["dt(u) = 0", "dt(v) = 0"],
          };
          const sim = simulate(definition, {
            modes,
            dealias,
            initial: { u: `noise(${seed})`, v: `noise(${seed + 1})` },
          });
          const [product, exact] = [sim.evaluate("u*v"), sim.field("u").mul(sim.field("v"))].map((f) =>
            f.coefficients(),
          );
          expectClose(
            product,
            product.map((_, k) => exact[k] ?? 0),
            1e-13,
          );
        },
      ),
      { numRuns: 40 },
    ),
  );

  it("may differ by axis", () => {
    const square = (dealias) =>
      simulate(
        { space: TensorSpace(Fourier(), Fourier()), equations: ["dt(u) = 0"], complex: true },
        { modes: [8, 8], dealias, initial: { u: "exp(3*i*y)" } },
      ).evaluate("u*u")(0, 0.3);
    expectClose([square([1, 1.5]), square([1.5, 1])], [0, complex(cos(0.6), -sin(0.6))], 1e-14);
    for (const dealias of [[1.5], "3/2", 0.5])
      expectFailure(() => square(dealias), "invalid-argument", /dealias must be/);
  });
});

import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  Chebyshev,
  complex,
  CosSpace,
  Expression,
  Fourier,
  FunspaceError,
  GridFunction,
  Problem,
  Simulation,
  TensorSpace,
} from "funspace";
import { expectClose, expectFailure } from "../support/expect.js";

const { sin, cos } = Math;
const space = TensorSpace({ x: Fourier(), z: Chebyshev([0, 1]) });
const definition = { space, unknowns: { b: "scalar", u: "vector" }, equations: ["dt(b) = 0", "dt(u) = 0"] };
const start = (rest, options) =>
  Simulation(Problem({ ...definition, ...rest }), { modes: [12, 12], ...options });

describe("operators on any index", () => {
  const sim = start({ definitions: { T: "[[1, 2], [3, 4]]*x*z^2", R: "[1, 2]*[3, 5]*[7, 11]" } });

  it.each([
    ["div(T)", [7, 10]],
    ["div(T, 1)", [5, 11]],
    ["skew(T)", [-3, -4, 1, 2]],
    ["skew(T, 1)", [-2, 1, -4, 3]],
    ["component(T, 'z')", [3, 4]],
    ["component(T, z, 1)", [2, 4]],
    ["component(R, 'x', 2)", [21, 35, 42, 70]],
    ["transpose(R, 0, 2)", [21, 42, 35, 70, 33, 66, 55, 110]],
    ["z(z='center')", 0.5],
  ])("%s", (text, value) => expectClose(sim.evaluate(`(${text})(x=1, z=1)`), value, 1e-12));
});

describe("definitions", () => {
  it("serve in equations, initial values, other definitions and results", () => {
    const sim = start(
      { definitions: { flux: "-rate*b", rate: "2*z" }, equations: ["dt(b) - flux = 0", "dt(u) = 0"] },
      { scheme: "SBDF1", initial: { b: "1 + rate" } },
    );
    sim.step(1);
    expectClose(sim.evaluate("flux(x=0, z=0.25)"), -0.5, 1e-14);
  });

  const chain = Object.fromEntries(
    Array.from({ length: 2000 }, (_, k) => [`a${k}`, k < 1999 ? `a${k + 1}` : "1"]),
  );
  it.each([
    [{ a: "c + 1", c: "2*a" }, "parse", /a is defined in terms of itself/],
    [{ unused: "b + u" }, "incompatible", /Cannot add.*\n {2}b \+ u\n {4}\^$/],
    [{ b: "1" }, "invalid-argument", /both an unknown and a definition/],
    [{ a: 1 }, "invalid-argument", /a string or an Expression/],
    [chain, "limit", /nest 200 deep/],
  ])("case %# is refused", (definitions, code, message) =>
    expectFailure(() => Problem({ ...definition, definitions }), code, message),
  );
});

describe("typed expressions", () => {
  const [b, u] = [Expression("b"), Expression("u", "vector")];

  it("print as the text that one would write", () => {
    expect(u.derivative("t").sub(u.laplacian().mul(0.1)).equals(u.dot(u.gradient()).neg())).toBe(
      "dt(u) - lap(u)*0.1 = -(u@grad(u))",
    );
    expect(String(u.component("z").mul(b).average("x").at({ z: "left" }))).toBe(
      "ave(component(u, 'z')*b, 'x')(z='left')",
    );
    expect(String(b.add(1).at({ z: -1 }).mul(complex(1, -2)))).toBe("(b + 1)(z=-1)*(1 + -2*i)");
  });

  it("go wherever text does", () => {
    const wave = Expression("x").apply("sin");
    const sim = start(
      {
        definitions: { twice: b.mul(2) },
        equations: [b.derivative("t").equals(wave), u.derivative("t").equals(0)],
      },
      { initial: { b: wave, u: [wave, 1] } },
    );
    sim.step(1);
    expectClose(
      sim.evaluate(Expression("twice").add(u.divergence()).at({ x: 1, z: 0 })),
      4 * sin(1) + cos(1),
      1e-14,
    );
  });

  it("keep their meaning through printing", () => {
    const operations = {
      add: (p, q) => p + q,
      sub: (p, q) => p - q,
      mul: (p, q) => p * q,
      div: (p, q) => p / q,
      pow: (p, q) => p ** q,
      neg: (p) => -p,
    };
    const { tree } = fc.letrec((tie) => ({
      tree: fc.oneof(
        { maxDepth: 3 },
        fc.constantFrom(-2, 2, 3).map((value) => ({ value, built: Expression(String(value)) })),
        fc
          .tuple(fc.constantFrom(...Object.keys(operations)), tie("tree"), tie("tree"))
          .map(([name, p, q]) => ({
            value: Number.isFinite(p.value + q.value) ? operations[name](p.value, q.value) : NaN,
            built: p.built[name](q.built),
          })),
      ),
    }));
    const sim = start({}, { modes: [1, 1] });
    fc.assert(
      fc.property(tree, ({ value, built }) => {
        fc.pre(Math.abs(value) < 1e6);
        expectClose(sim.evaluate(built), value, 1e-9 * (1 + Math.abs(value)));
      }),
    );
  });

  it.each([
    [() => b.add("u"), "invalid-argument", /An operand must be/],
    [() => b.mul(NaN), "non-finite", /An operand/],
    [() => b.derivative("x) + (y"), "invalid-argument", /a word/],
    [() => Expression("b +"), "parse", /found the end/],
    [() => Array.from({ length: 99 }).reduce((sum) => sum.add(sum), b), "limit", /characters/],
  ])("case %# is refused", expectFailure);
});

describe("whole-array functions", () => {
  it("see the grid in the order of the axes, and join the rest of an expression", () => {
    const shift = GridFunction(([values], { shape: [, n], time }) =>
      values.map((_, k) => values[k - (k % n) + ((k + n / 2) % n)] + time),
    );
    const ramp = GridFunction((_, { grids: [z, x] }) =>
      Array.from(z).flatMap((height) => Array.from(x, () => height)),
    );
    const sim = Simulation(
      Problem({
        space: TensorSpace({ z: Chebyshev([0, 1]), x: Fourier() }),
        unknowns: { b: "scalar" },
        parameters: { shift, ramp },
        equations: ["dt(b) = ramp"],
      }),
      { modes: [7, 8], initial: { b: "z*sin(x)" } },
    );
    sim.step(2);
    // Half a period on, b = z (2 + sin x) is z (2 - sin x).
    expectClose(
      sim.evaluate("z*dz(shift(b*b)) + shift(b)")(0.3, 1),
      2 * (0.3 * (2 - sin(1))) ** 2 + 0.3 * (2 - sin(1)) + 2,
      1e-13,
    );
  });

  it.each([
    [() => [1], "dt(b) = f(b)", "invalid-argument", /f returned \[1\], not an array of 324 numbers/],
    [([v]) => v.fill(NaN), "dt(b) = f(b)", "non-finite", /b/],
    [([v]) => v, "dt(b) + f(b) = 0", "invalid-argument", /nonlinear/],
  ])("case %# is refused", (f, equation, code, message) =>
    expectFailure(
      () => start({ parameters: { f: GridFunction(f) }, equations: [equation, "dt(u) = 0"] }).step(1),
      code,
      message,
    ),
  );
});

describe("noise", () => {
  const forced = (where, force, options) =>
    Simulation(
      Problem({ space: where, unknowns: { b: "scalar" }, equations: [`dt(b) = ${force}`] }),
      options,
    );

  it("is independent and standard normal at the points of the smallest grid", () => {
    const cube = TensorSpace({ x: Fourier(), z: Chebyshev(), y: Fourier() });
    const values = forced(cube, "0", { modes: [31, 20, 15], initial: { b: "noise(7)" } })
      .field("b")
      .values();
    const mean = (f) => values.reduce((sum, v, k) => sum + f(v, k), 0) / values.length;
    const neighbours = [1, 15, 300].map((step) => mean((v, k) => v * values[(k + step) % values.length]));
    // Four standard errors of the least certain, the fourth moment over 7.
    expectClose(
      [mean((v) => v), mean((v) => v * v), mean((v) => v ** 4) / 7, ...neighbours],
      [0, 1, 3 / 7, 0, 0, 0],
      6 / Math.sqrt(values.length),
    );
  });

  it("depends on the seed and the step, and not on dealiasing or the stage", () => {
    const after = (force, options) => {
      const sim = forced(space, force, { modes: [8, 8], ...options });
      return [1, 2].map(() => (sim.step(1), sim.field("b")(1, 0.3)));
    };
    const [first, second] = after("noise(1)", { scheme: "SBDF1" });
    expectClose(after("noise(1)", { scheme: "RK443", dealias: 2 }), [first, second], 1e-13);
    expect(Math.abs(second - 2 * first)).toBeGreaterThan(1e-3);
    expect(Math.abs(after("noise(2)")[0] - first)).toBeGreaterThan(1e-3);
  });

  it.each([4, 64])("gives a variance equal to the time, if white, in %d steps", (count) => {
    const sim = forced(Fourier(), "whitenoise(3)", { modes: 4000 });
    for (let k = 0; k < count; k++) sim.step(2 / count);
    expectClose(sim.evaluate("ave(b*b)"), 2, 4 * 2 * Math.sqrt(2 / 4000));
  });
});

describe("any text", () => {
  const words = "b u T G x z t i pi ex ez f g s 0 1 2 0.5 1e308 1e-320 64 'x' 'left' noise(1)".split(" ");
  const functions =
    "dt dx dz grad div curl lap skew trace transpose component cross integ ave sin log abs max noise whitenoise f g b".split(
      " ",
    );
  const { text } = fc.letrec((tie) => ({
    text: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom(...words),
      fc
        .tuple(tie("text"), fc.constantFrom(..."+-*/@^".split("")), tie("text"))
        .map((parts) => `(${parts.join("")})`),
      fc
        .tuple(fc.constantFrom(...functions), fc.array(tie("text"), { minLength: 1, maxLength: 2 }))
        .map(([f, args]) => `${f}(${args.join()})`),
      fc
        .tuple(tie("text"), fc.constantFrom("x", "z"), tie("text"))
        .map(([f, axis, at]) => [f, "(", axis, "=", at, ")"].join("")),
      fc.array(tie("text"), { maxLength: 2 }).map((entries) => `[${entries.join()}]`),
    ),
  }));
  const damaged = fc
    .tuple(text, fc.nat(40), fc.nat(3), fc.string({ unit: "binary", maxLength: 2 }))
    .map(([s, at, cut, put]) => s.slice(0, at) + put + s.slice(at + cut));
  const soup = fc
    .array(fc.constantFrom(...words, ...functions, ..."()[],='\"+-*/@^. ".split("")))
    .map((parts) => parts.join(""));
  const rest = {
    unknowns: { b: "scalar", u: "vector", G: "constant" },
    parameters: { f: (v) => v, g: GridFunction((_, { shape }) => new Float64Array(shape[0] * shape[1])) },
    definitions: { T: "grad(u)", s: "b*b" },
  };

  /** Whether the work succeeds. Any error but the library's own fails the test. */
  function succeeds(work) {
    try {
      work();
      return true;
    } catch (error) {
      if (error instanceof FunspaceError) return false;
      throw error;
    }
  }

  it("gives a problem or a FunspaceError", () => {
    const side = fc.oneof(text, damaged, soup, fc.string({ unit: "binary" }));
    const outcomes = fc
      .sample(fc.tuple(side, side), 3000)
      .map(([left, right]) =>
        succeeds(() => Problem({ ...definition, ...rest, equations: [`${left}=${right}`] })),
      );
    expect(new Set(outcomes)).toEqual(new Set([true, false]));
  });

  it.each([Fourier(), CosSpace()])("gives a step or a FunspaceError, along %s", (x) => {
    const layer = TensorSpace({ x, z: Chebyshev([0, 1]) });
    const outcomes = fc.sample(fc.tuple(text, fc.boolean()), 600).map(([term, isImplicit]) => {
      const equations = [isImplicit ? `dt(b) + ${term} = 0` : `dt(b) = ${term}`, "dt(u) = 0", "dt(G) = 0"];
      return succeeds(() =>
        start({ ...rest, space: layer, equations }, { modes: [4, 4], initial: { b: 1 } }).step(0.1),
      );
    });
    expect(outcomes.filter(Boolean).length).toBeGreaterThan(50);
  });
});

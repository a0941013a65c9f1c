import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  abs,
  complex,
  conj,
  cos,
  exp,
  Fourier,
  Fun,
  imag,
  log,
  real,
  sin,
  sqrt,
  TensorSpace,
} from "funspace";
import { between, numbers } from "../support/arbitraries.js";
import { EPS, expectClose, expectFailure } from "../support/expect.js";

const x = Fun.identity();

it("integrates sin x² + cos² x, and finds its roots and maximum", () => {
  const t = Fun.identity([0, 10]);
  const h = sin(t.pow(2)).add(cos(t).pow(2));
  const roots = h.roots();
  expect(roots).toHaveLength(32);
  expectClose(
    [h.integral(), roots[0], roots[31], h.maximum().value],
    [5.8119072126115303, 1.7851803265953402, 9.9866237482617359, 1.999727448949959],
    1e-12,
  );
});

describe("arithmetic", () => {
  it("acts on values", () => {
    fc.assert(
      fc.property(numbers(1, 6), between(-1, 1), (c, t) => {
        const f = Fun.fromCoefficients([-1, 1], c);
        const g = exp(x).add(7).add(f);
        const [a, b] = [f(t), g(t)];
        const results = [
          f.sub(g),
          f.div(g),
          g.pow(-1.5),
          f.pow(3),
          log(g),
          sqrt(g),
          abs(g.neg()),
          Fun(Math.atan, [0, 20]).compose(g),
        ];
        expectClose(
          results.map((h) => h(t)),
          [a - b, a / b, b ** -1.5, a ** 3, Math.log(b), Math.sqrt(b), b, Math.atan(b)],
          216 * 4 * EPS,
        );
      }),
    );
  });

  it("keeps polynomials exact and real Funs real", () => {
    expect([...x.pow(2).coefficients()].map((c) => Math.round(c * 1e15) / 1e15)).toEqual([0.5, 0, 0.5]);
    expect([x.mul(2).isComplex, x.mul(complex(0, 1)).isComplex]).toEqual([false, true]);
  });

  it("works on complex Funs", () => {
    const z = exp(x.mul(complex(0, 3)));
    expectClose([real(z)(0.2), imag(conj(z))(0.2), abs(z)(0.2)], [Math.cos(0.6), -Math.sin(0.6), 1], 8 * EPS);
    expectClose(z.inner(z.mul(complex(0, 1))), complex(0, 2), 8 * EPS);
    expectClose([z.norm(1), z.norm(), z.add(1).norm(Infinity)], [2, Math.SQRT2, 2], 16 * EPS);
  });

  it("stops being periodic when it must", () => {
    const wave = Fun((t) => 1 + Math.cos(t), Fourier());
    const [primitive, sum] = [wave.antiderivative(), wave.add(Fun.identity(Fourier()))];
    expect([primitive, sum, wave.sub(1).antiderivative()].map((f) => f.domain.isPeriodic)).toEqual([
      false,
      false,
      true,
    ]);
    expectClose([primitive(5), sum(5)], [5 + Math.sin(5), 6 + Math.cos(5)], 32 * EPS);
  });

  it("restricts and chops", () => {
    const f = Fun(Math.exp, [0, 4]);
    expectClose(f.restrict([1, 2]).integral(), Math.exp(2) - Math.E, 4 * 55 * EPS);
    expect([...Fun.fromCoefficients([-1, 1], [1, 0, 3, 1e-9, 0]).chop(1e-8).coefficients()]).toEqual([
      1, 0, 3,
    ]);
  });

  it.each([
    [() => x.add(Fun.identity([0, 1])), "incompatible", /\[-1, 1\] and \[0, 1\] differ/],
    [() => x.mul(Fun((a, b) => a * b)), "incompatible", /differ/],
    [() => Fun((t) => [t, 1]).add(x), "incompatible", /scalar values/],
    [() => x.restrict([0, 2]), "outside-domain", /2 is outside/],
    [() => x.div(0), "non-finite", /zero/],
    [() => x.mul(1e200).pow(2), "non-finite", /too large/],
    [() => x.add("1"), "invalid-argument", /a Fun or a number/],
    [() => x.norm(3), "invalid-argument", /1, 2 or Infinity/],
    [() => x.derivative(-1), "invalid-argument", /order/],
    [() => x.sub(x).roots(), "ill-posed", /zero everywhere/],
    [() => x.mul(complex(0, 1)).maximum(), "invalid-argument", /real/],
  ])("case %# is refused", expectFailure);
});

describe("roots", () => {
  it("are those from which a polynomial was built", () => {
    fc.assert(
      fc.property(
        fc.uniqueArray(fc.integer({ min: -12, max: 12 }), { minLength: 1, maxLength: 6 }),
        (tenths) => {
          const all = tenths.map((k) => k / 10).sort((a, b) => a - b);
          const f = all.reduce((product, root) => product.mul(x.sub(root)), Fun(1));
          expectClose(
            f.roots(),
            all.filter((root) => Math.abs(root) <= 1),
            1e-11,
          );
        },
      ),
    );
  });

  it("number hundreds, ends included", () => {
    expectClose(
      Fun((t) => Math.sin(100 * Math.PI * t)).roots(),
      Array.from({ length: 201 }, (_, k) => k / 100 - 1),
      4 * EPS,
    );
  });

  it("appear once each, whatever their multiplicity", () => {
    expectClose(Fun((t) => (t * t - 2) ** 2, [-2, 2]).roots(), [-Math.SQRT2, Math.SQRT2], 1e-7);
    expectClose(x.sub(0.3).pow(3).roots(), [0.3], 1e-5);
    expectClose(
      Fun((t) => Math.cos(20 * t) ** 2).roots(),
      Array.from({ length: 12 }, (_, k) => ((k - 5.5) * Math.PI) / 20),
      1e-8,
    );
    expectClose(x.pow(2).sub(1e-12).roots(), [-1e-6, 1e-6], 1e-9);
    expect(x.pow(2).add(1e-12).roots()).toEqual([]);
  });

  it("survive a negligible leading coefficient", () => {
    const f = Fun.fromCoefficients([0, 1], [0.61394304729989, 0, -1, 0, -0.0018460972984156861, -4e-16]);
    expectClose(f.roots(), [0.05077908989032339, 0.9492209101096766], 2 * EPS);
  });

  it("of a periodic Fun count its ends as one, and of a complex Fun need both parts", () => {
    expectClose(Fun(Math.sin, Fourier()).roots(), [0, Math.PI], 4 * EPS);
    expectClose(Fun((t) => complex(t * t - 0.25, Math.sin(t - 0.5))).roots(), [0.5], 4 * EPS);
  });
});

describe("extrema and norms", () => {
  it("may lie at the ends of an awkward interval", () => {
    const [a, b] = [283.72074879785936, 335.0101119042838];
    const f = Fun((t) => 1e5 / (t * t + 1), [a, b]);
    expect([f.maximum().at, f.minimum().at]).toEqual([a, b]);
    expectClose([f.maximum().value, f.minimum().value], [1.2422597389131185, 0.8910053229138635], 8 * EPS);
  });

  it("match those of a sine", () => {
    const f = Fun((t) => Math.sin(t) - 0.5, [0, Math.PI]);
    expectClose([f.maximum().at, f.norm(Infinity)], [Math.PI / 2, 0.5], 1e-8);
    expectClose(
      [f.norm(1), f.norm()],
      [2 * Math.sqrt(3) - 2 - Math.PI / 6, Math.sqrt(0.75 * Math.PI - 2)],
      8 * EPS,
    );
  });
});

describe("in two dimensions", () => {
  const g = Fun((a, b) => Math.cos(a * b));

  it("integrates, differentiates and composes", () => {
    expectClose(g.integral(), 3.7843322814687321, 8 * EPS);
    expectClose(g.derivative([0, 1])(0.3, 0.7), -0.3 * Math.sin(0.21), 200 * EPS);
    expectClose(exp(g).div(g)(0.3, 0.7), Math.exp(Math.cos(0.21)) / Math.cos(0.21), 32 * EPS);
    expectClose(
      g
        .restrict([
          [0, 1],
          [0, 1],
        ])
        .integral(),
      3.7843322814687321 / 4,
      8 * EPS,
    );
  });

  it("finds extrema inside, on ridges and on edges", () => {
    const valley = Fun((a, b) => 100 * (b - a * a) ** 2 + (a - 0.5) ** 2).minimum();
    expectClose(valley.at, [0.5, 0.25], 1e-10);
    expectClose([g.maximum().value, g.minimum().value], [1, Math.cos(1)], 8 * EPS);
    const edge = Fun((a, b) => Math.sin(a + 1) * b, TensorSpace(Fourier(), [0, 2])).maximum();
    expectClose([...edge.at, edge.value], [Math.PI / 2 - 1, 2, 2], 1e-12);
  });

  it("has norms", () => {
    const bowl = Fun((a, b) => a * a + b * b - 0.25);
    expectClose([bowl.norm(1), bowl.norm(Infinity)], [5 / 3 + Math.PI / 16, 1.75], 1e-13);
    expectClose(Fun((a, b) => a * b).norm(), 2 / 3, 4 * EPS);
  });
});

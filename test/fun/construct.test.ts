import { inspect } from "node:util";
import { describe, expect, it } from "vitest";
import { Chebyshev, complex, Fourier, Fun, TensorSpace } from "funspace";
import { noise } from "../support/arbitraries.js";
import { EPS, expectClose, expectFailure } from "../support/expect.js";

describe("adaptive construction", () => {
  it("finds the Bessel coefficients of exp, and no more than matter", () => {
    const c = Fun(Math.exp).coefficients();
    expectClose(
      c.subarray(0, 3),
      [1.2660658777520084, 2 * 0.565159103992485, 2 * 0.1357476697670383],
      2 * EPS,
    );
    expect(c.length).toBe(15);
  });

  it("gives exactly one coefficient for each T_n, however it aliases", () => {
    for (let n = 0; n <= 200; n++) {
      const c = Fun((x) => Math.cos(n * Math.acos(x))).coefficients();
      expect([c.length, c.filter((term) => term !== 0).length]).toEqual([n + 1, 1]);
      expectClose(c[n], 1, (n + 1) * EPS);
    }
  });

  it("finds a narrow bump", () => {
    const f = Fun((x) => Math.exp(-12 * (x + 4.9) ** 2), [-12, 12]);
    expect(f.ncoefficients).toBeLessThan(600);
    expectClose(f.integral(), 0.5116633539732443, 8 * EPS);
  });

  it("knows zero at once", () => {
    const f = Fun(Math.exp);
    for (const zero of [Fun(() => 0), Fun(0), f.sub(f)]) expect([...zero.coefficients()]).toEqual([0]);
  });

  it.each([1e-100, 1, 1e100])("does not depend on a scale of %d", (s) => {
    const [tall, wide] = [Fun((x) => s * Math.sin(5 * x)), Fun((x) => Math.sin((5 * x) / s), [-s, s])];
    expectClose([tall(0.3) / s, wide(0.3 * s)], [Math.sin(1.5), Math.sin(1.5)], 8 * EPS);
    expectClose(tall.norm() / s, Math.sqrt(1 - Math.sin(10) / 10), 8 * EPS);
    expectClose(
      wide.roots().map((x) => x / s),
      [-Math.PI / 5, 0, Math.PI / 5],
      8 * EPS,
    );
  });

  it("orders Fourier coefficients as 1, sin, cos", () => {
    const f = Fun((t) => 1 + 2 * Math.sin(t) + 3 * Math.cos(t) + 4 * Math.sin(2 * t), Fourier());
    expectClose(f.coefficients(), [1, 2, 3, 4], 8 * EPS);
    expectClose(f(-20), 1 - 2 * Math.sin(20) + 3 * Math.cos(20) - 4 * Math.sin(40), 100 * EPS);
  });

  it("makes complex, vector-valued and bivariate Funs", () => {
    expectClose(
      Fun((x) => complex(Math.cos(x), Math.sin(x)))(0.5),
      complex(Math.cos(0.5), Math.sin(0.5)),
      2 * EPS,
    );
    expectClose(Fun((x) => [x, Math.exp(x)])(0.5), [0.5, Math.exp(0.5)], 4 * EPS);
    const g = Fun((x, y) => Math.sin(30 * x) * y);
    expect(g.coefficients().shape[1]).toBe(2);
    expectClose(g.evaluate([0.1, 0.2], [0.5, -1]), [Math.sin(3) / 2, -Math.sin(6)], 60 * EPS);
  });

  it("honours length, tolerance and maxLength", () => {
    const runge = (x) => 1 / (1 + 25 * x * x);
    for (const space of [Chebyshev(), Fourier()])
      expect(Fun(Math.cos, space, { length: 20 }).ncoefficients).toBe(20);
    const loose = Fun(runge, [-1, 1], { tolerance: 1e-6 });
    expect(loose.ncoefficients).toBeLessThan(100);
    expectClose(loose(0.1), 0.8, 1e-6);
    expect(Fun(Math.exp, [-1, 1], { maxLength: 15 }).ncoefficients).toBe(15);
    expectFailure(() => Fun(runge, [-1, 1], { maxLength: 100 }), "unresolved", /100 coefficients/);
  });

  it("interpolates an even number of periodic values, Nyquist term included", () => {
    const values = noise(8);
    const f = Fun.fromValues(Fourier(), values);
    expectClose(f.evaluate(Fourier().points(8)), values, 8 * EPS);
    expectClose(f.derivative()(1), (f(1 + 1e-6) - f(1 - 1e-6)) / 2e-6, 1e-8);
  });

  it("sums long series at many points as it does at one", () => {
    for (const space of [Chebyshev([0, 2 * Math.PI]), Fourier()]) {
      const xs = noise(3000).map((x) => Math.PI * (x + 1));
      const f = Fun((x) => Math.sin(300 * x), space);
      expectClose(
        f.evaluate(xs),
        xs.map((x) => Math.sin(300 * x)),
        4 * 2000 * EPS,
      );
    }
  });
});

describe("a Fun", () => {
  it("is immutable", () => {
    const given = [1, 2, 3];
    const f = Fun.fromCoefficients(Chebyshev(), given);
    given[0] = 9;
    f.coefficients().fill(0);
    f.values().fill(0);
    expect(f(1)).toBe(6);
    expect([f, f.space, f.domain].every(Object.isFrozen)).toBe(true);
  });

  it("prints its space and coefficients", () => {
    expect(inspect(Fun((x) => x * x))).toBe("Fun(Chebyshev([-1, 1]), 3 coefficients: [0.5, 0, 0.5])");
  });

  it("extrapolates only when asked", () => {
    const f = Fun((x) => x * x);
    expectClose([f.extrapolate(2), ...[0.5, 1].map(f)], [4, 0.25, 1], 8 * EPS);
    expectFailure(() => f(2), "outside-domain", /2 is outside the domain \[-1, 1\]/);
    expectFailure(() => f.evaluate([0, -3]), "outside-domain", /-3/);
  });
});

describe("bad input", () => {
  it.each([
    [() => Fun(Math.log), "non-finite", /NaN at x = -0\.0/],
    [() => Fun((x, y) => (y > 0.9 ? Infinity : x)), "non-finite", /Infinity at x = .*, y = 0\.99/],
    [() => Fun((x) => Math.sign(x - 0.3)), "unresolved", /near x = 0\.3/],
    [() => Fun(Math.abs), "unresolved", /not resolved/],
    [() => Fun(Math.exp, Fourier()), "unresolved", /not periodic/],
    [() => Fun((x, y) => Math.sin(1e9 * x * y)), "unresolved", /1024 × 1024/],
    [() => Fun((t) => Math.sin(t - Math.PI) + Math.sin(-t - Math.PI), [0, 1]), "unresolved", /option scale/],
    [() => Fun(() => "1"), "invalid-argument", /returned "1"/],
    [() => Fun(Math.exp, [0, 1], { tolerence: 1e-3 }), "invalid-argument", /Did you mean "tolerance"/],
    [() => Fun(Math.exp, [0, 1], { length: 1e12 }), "limit", /GiB/],
    [() => Fun.fromCoefficients([0, 1], [1, NaN]), "non-finite", /entry 1/],
    [() => Fun.fromValues(TensorSpace([0, 1], [0, 1]), [1, 2, 3]), "invalid-argument", /shape/],
    [() => Fun(Math.exp)(NaN), "non-finite", /NaN/],
    [() => Fun(Math.exp)(0, 0), "invalid-argument", /1 coordinate/],
  ])("case %# is refused", expectFailure);

  it("is no longer noise once its scale is given", () => {
    const f = Fun((t) => Math.sin(t - Math.PI) + Math.sin(-t - Math.PI), [0, 1], { scale: 1 });
    expect(f.ncoefficients).toBe(1);
    expectClose(f(0.5), 0, EPS);
  });
});

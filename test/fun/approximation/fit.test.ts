import fc from "fast-check";
import { expect, test } from "vitest";
import { Chebyshev, complex, Fourier, Fun, TensorSpace } from "funspace";
import { noise, numbers } from "../../support/arbitraries.js";
import { expectClose, expectFailure } from "../../support/expect.js";

const equispaced = (n, a = -1, b = 1) => Array.from({ length: n }, (_, k) => a + ((b - a) * k) / (n - 1));
const runge = (x) => 1 / (1 + 25 * x * x);
const errorOf = (fit, f) => fit.sub(Fun(f, fit.domain)).norm(Infinity);

test("a polynomial is recovered from scattered points, with its length or without", () => {
  fc.assert(
    fc.property(numbers(1, 10), (c) => {
      const [p, xs] = [Fun.fromCoefficients([0, 2], c), noise(60, 99).map((s) => s + 1)];
      for (const options of [{ length: c.length }, {}])
        expect(Fun.fit(xs, p.evaluate(xs), [0, 2], options).sub(p).norm()).toBeLessThan(1e-13);
    }),
  );
});

test("the least-squares line through three points", () => {
  const line = Fun.fit([0, 1, 2], [0, 0, 3], Chebyshev([0, 2]), { length: 2 });
  expectClose([line(0), line(2)], [-0.5, 2.5], 1e-15);
  expectClose(Fun.fit([0, 1, 2], [0, 1, 4])(1.5), 2.25, 1e-15);
});

test("equispaced data converge where interpolation diverges", () => {
  const errors = [41, 201, 1001].map((n) => errorOf(Fun.fit(equispaced(n), equispaced(n).map(runge)), runge));
  expect(errors[0]).toBeLessThan(0.1);
  expect(errors[1]).toBeLessThan(1e-3);
  expect(errors[2]).toBeLessThan(1e-8);
  expect(errorOf(Fun.fit(equispaced(50), equispaced(50).map(Math.exp)), Math.exp)).toBeLessThan(1e-13);
});

test("noise is smoothed, at any scale", () => {
  const [xs, jitter] = [equispaced(500), noise(500, 12345)];
  for (const unit of [1, 1e100, 1e-100]) {
    const fit = Fun.fit(
      xs.map((x) => x * unit),
      xs.map((x, k) => (Math.sin(3 * x) + 0.01 * jitter[k]) / unit),
    );
    expect(fit.ncoefficients).toBeLessThan(20);
    expect(errorOf(fit.mul(unit), (x) => Math.sin((3 * x) / unit))).toBeLessThan(0.005);
  }
});

test("complex values, periodic spaces and two variables", () => {
  const [xs, ys] = [noise(80, 777), noise(80, 31337)];
  const wave = Fun.fit(
    xs,
    Array.from(xs, (x) => complex(Math.cos(Math.PI * x), 2)),
    Fourier([-1, 1]),
  );
  expectClose(wave(0.25), complex(Math.SQRT1_2, 2), 1e-14);
  const surface = Fun.fit(
    [xs, ys],
    xs.map((x, k) => x * x * ys[k]),
    TensorSpace([-1, 1], [-1, 1]),
    { length: [3, 2] },
  );
  expectClose(surface(0.5, 0.4), 0.1, 1e-14);
});

test("data that determine no fit are refused", () => {
  expectFailure(() => Fun.fit([0, 1], [1, 2], [0, 1], { length: 3 }), "ill-posed", /2 points cannot/);
  expectFailure(
    () => Fun.fit([0, 0, 1, 1], [1, 2, 3, 4], [0, 1], { length: 3 }),
    "ill-posed",
    /do not determine/,
  );
  expectFailure(
    () => Fun.fit(equispaced(90), equispaced(90), [-1, 1], { length: 90 }),
    "ill-posed",
    /smaller length/,
  );
  expectFailure(() => Fun.fit([0, 2], [1, 2], [0, 1]), "outside-domain", /2 is outside/);
  expectFailure(() => Fun.fit([0, 1], [1, NaN]), "non-finite", /entry 1/);
  expectFailure(() => Fun.fit([0, 1], [1, 2, 3]), "invalid-argument", /one for each value/);
});

import fc from "fast-check";
import fftw from "fftw-js";
import { describe, it } from "vitest";
import { permute } from "../../src/core/axes.js";
import { vector } from "../../src/core/ndarray.js";
import { toCoefficients, toValues } from "../../src/transforms/arrays.js";
import { noise } from "../support/arbitraries.js";
import { EPS, expectClose } from "../support/expect.js";

/** The coefficients by their defining sums. */
function direct(kind, { re, im }) {
  const n = re.length;
  return Array.from({ length: kind === "real" ? Math.floor(n / 2) + 1 : n }, (_, k) => {
    const sum = { re: 0, im: 0 };
    re.forEach((x, j) => {
      if (kind === "cosine") {
        sum.re += ((k === 0 ? 1 : 2) / n) * x * Math.cos((Math.PI * ((k * (2 * j + 1)) % (4 * n))) / (2 * n));
        return;
      }
      const [angle, y] = [(-2 * Math.PI * ((j * k) % n)) / n, im ? im[j] : 0];
      sum.re += (x * Math.cos(angle) - y * Math.sin(angle)) / n;
      sum.im += (x * Math.sin(angle) + y * Math.cos(angle)) / n;
    });
    return sum;
  });
}

const sample = (kind, shape) => {
  const size = shape.reduce((a, b) => a * b);
  return { shape, re: noise(size, 7), im: kind === "complex" ? noise(size, 11) : null };
};

describe.each(["real", "complex", "cosine"])("the %s transform", (kind) => {
  it("matches its definition, and inverts, at every small length and some large ones", () => {
    for (const n of [...Array.from({ length: 70 }, (_, k) => k + 1), 96, 125, 127, 243, 384, 514, 1000]) {
      const values = sample(kind, [n]);
      const coefficients = toCoefficients(kind, values, 0);
      expectClose(coefficients, direct(kind, values), 8 * EPS);
      expectClose(toValues(kind, coefficients, 0, n), values, 4 * EPS * Math.log2(2 * n));
    }
  });

  it("acts on each line alone, along any axis", () => {
    const shapes = fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 3, maxLength: 3 });
    fc.assert(
      fc.property(shapes, fc.nat(2), (shape, axis) => {
        const values = sample(kind, shape);
        const order = [...[0, 1, 2].filter((k) => k !== axis), axis];
        const [lines, n] = [permute(values, order), shape[axis]];
        const line = (k) =>
          vector(lines.re.subarray(k * n, (k + 1) * n), lines.im?.subarray(k * n, (k + 1) * n));
        const expected = Array.from({ length: values.re.length / n }, (_, k) => direct(kind, line(k)));
        expectClose(permute(toCoefficients(kind, values, axis), order), expected, 8 * EPS);
      }),
    );
  });

  it("keeps a large line's rounding out of a small one", () => {
    const small = sample(kind, [48]);
    const join = (plane) => plane && Float64Array.of(...plane.map((x) => 1e30 * x), ...plane);
    const { re, im } = toCoefficients(kind, { shape: [2, 48], re: join(small.re), im: join(small.im) }, 1);
    expectClose(
      vector(re.subarray(re.length / 2), im?.subarray(re.length / 2)),
      direct(kind, small),
      8 * EPS,
    );
  });
});

it("agrees with FFTW to its single precision", () => {
  const n = 4096;
  const values = noise(n);
  const theirs = new fftw.FFT(n).forward(Float32Array.from(values));
  const expected = Array.from({ length: n / 2 + 1 }, (_, k) => ({
    re: theirs[2 * k] / n,
    im: theirs[2 * k + 1] / n,
  }));
  expectClose(toCoefficients("real", vector(values), 0), expected, 1e-7);
});

import fc from "fast-check";
import { expect, it } from "vitest";
import {
  Chebyshev,
  Circle,
  complex,
  Derivative,
  exp,
  floor,
  Fourier,
  Fun,
  SequenceSpace,
  TensorSpace,
} from "funspace";
import { plot, plotCoefficients, plotCurve, plotEigenvalues, plotGains, plotSparsity } from "funspace/plot";
import { expectClose } from "../support/expect.js";
import { read } from "./reading.js";

/** Paths keep a thousandth of a pixel, which is this much of a range of a few units. */
const DIGITS = 1e-4;
const x = Fun.identity();

function expectGraph(points, f, tolerance = DIGITS) {
  expect(points.length).toBeGreaterThan(50);
  expectClose(
    points.map(([, y]) => y),
    points.map(([t]) => f(t)),
    tolerance,
  );
}

it("a graph agrees with its axes at any scale and offset", () => {
  const power = fc.integer({ min: -200, max: 200 });
  fc.assert(
    fc.property(
      power,
      fc.integer({ min: -9, max: 9 }),
      fc.integer({ min: -1000, max: 1000 }),
      (p, q, shift) => {
        const [height, width] = [10 ** p, 10 ** q];
        const f = Fun.fromCoefficients([shift * width, (shift + 2) * width], [0, 0, height]);
        const [line] = read(plot(f)).lines;
        expectGraph(
          line.map(([t, y]) => [t / width - shift - 1, y / height]),
          (s) => 2 * s * s - 1,
        );
      },
    ),
    { numRuns: 25 },
  );
});

it("a long Fun keeps its envelope and a narrow spike its height, in a small file", () => {
  const wave = plot(Fun((t) => Math.sin(20_000 * t)));
  const [line] = read(wave).lines;
  const tops = Array.from({ length: 100 }, (_, k) =>
    Math.max(...line.filter(([t]) => Math.floor(50 * (t + 1)) === k).map(([, y]) => y)),
  );
  expectClose(
    tops,
    tops.map(() => 1),
    0.02,
  );
  expect(wave.toSvg().length).toBeLessThan(100_000);
  const [spike] = read(plot(Fun((t) => 1 / (1 + 1e6 * (t - 0.3) ** 2)))).lines;
  expectClose(Math.max(...spike.map(([, y]) => y)), 1, 0.02);
});

it("pieces are not joined, and jumps are dotted", () => {
  const { lines, rules } = read(plot(floor(x.mul(2))));
  expect(lines).toHaveLength(4);
  lines.forEach((line, k) => expectGraph(line, () => k - 2));
  expectClose(rules("1,3"), [-0.5, 0, 0.5], DIGITS);
});

it("a pole is dashed, and does not set the scale", () => {
  const { lines, rules, ticks } = read(plot(Fun.identity([0, 1]).pow(-1)));
  expectClose(rules("5,4"), [0], DIGITS);
  expect(ticks[1].at(-1)[1]).toBeLessThan(50);
  expectGraph(
    lines[0].filter(([t]) => t > 0.1),
    (t) => 1 / t,
    1e-3,
  );
  expect(lines[0][0][1]).toBeGreaterThan(1000);
});

it.each([0.2, 5])("an infinite domain is shown as far as a bump of width %d reaches", (width) => {
  const bump = (t) => Math.exp(-((t / width) ** 2));
  const { lines, texts } = read(plot(Fun(bump, [-Infinity, Infinity])));
  expectGraph(lines[0], bump);
  expectClose([lines[0][0][0] / width, lines[0].at(-1)[0] / width], [-3, 3], 1);
  expect(texts).toContain("−∞ ← x → ∞");
});

it("a range repeats a period, a sequence is dots, and roots are ringed", () => {
  const [line] = read(plot(Fun(Math.sin, Fourier()), { xRange: [-7, 13] })).lines;
  expectGraph(line, Math.sin);
  expectClose([line[0][0], line.at(-1)[0]], [-7, 13], DIGITS);
  expectClose(
    read(plot(Fun.fromCoefficients(SequenceSpace(), [3, 1, 2]))).dots.slice(0, 3),
    [
      [0, 3],
      [1, 1],
      [2, 2],
    ],
    DIGITS,
  );
  expectClose(
    read(plot(x.pow(2).sub(0.25), { roots: true })).dots,
    [
      [-0.5, 0],
      [0.5, 0],
    ],
    DIGITS,
  );
});

it("a complex Fun is two graphs, or a curve that is to scale", () => {
  const { lines, texts } = read(plot(exp(x.mul(complex(0, 1)))));
  [Math.cos, Math.sin].forEach((f, k) => expectGraph(lines[k], f));
  expect(texts).toEqual(expect.arrayContaining(["Re f", "Im f"]));

  const curve = read(plotCurve(Fun.identity(Circle(complex(1, 2), 3))));
  expectGraph(
    curve.lines[0].map(([re, im]) => [re, Math.hypot(re - 1, im - 2)]),
    () => 3,
  );
  const [across, up] = curve.ticks.map(([[p, a], [q, b]]) => (q - p) / (b - a));
  expectClose(across / up, -1, 0.005);
});

it("coefficients show their decay, along each axis", () => {
  // (1 - r x)/(1 - 2 r x + r²) = Σ r^k T_k(x).
  const poisson = (r, t) => (1 - r * t) / (1 - 2 * r * t + r * r);
  const { dots } = read(
    plotCoefficients(Fun((a, b) => poisson(0.1, a) * poisson(0.01, b), TensorSpace([-1, 1], [-1, 1]))),
    { isLog: true },
  );
  const second = dots.findLastIndex(([k]) => k < 0.5);
  expectClose(
    [dots[5], dots[second + 3]],
    [
      [5, -5],
      [3, -6],
    ],
    DIGITS,
  );
  expect(read(plotCoefficients(Fun(0))).dots).toEqual([]);
});

it("eigenvalues, gains and sparsity stand where they should", () => {
  expectClose(
    read(plotEigenvalues({ values: [complex(-1, 2), 3] })).dots,
    [
      [-1, 2],
      [3, 0],
    ],
    DIGITS,
  );
  const gains = read(plotGains([2, 1], [{ gains: [1000, 10] }, { gains: [100, 1] }]), { isLog: true });
  expectClose(
    gains.lines,
    [
      [
        [1, 2],
        [2, 3],
      ],
      [
        [1, 0],
        [2, 1],
      ],
    ],
    DIGITS,
  );
  expect(read(plotGains([0, 1], [{ growth: 1 }, { growth: 2 }])).texts).toContain("growth");
  // The second derivative takes T_k to a multiple of C_(k-2)^(2).
  expectClose(
    read(plotSparsity(Derivative(2).on(Chebyshev()), { size: 5 })).cells,
    [
      [2, 0],
      [3, 1],
      [4, 2],
    ],
    DIGITS,
  );
});

/** Low-rank functions with features that a coarse grid of pivots misses, against their formulas. */
import { it } from "vitest";
import { LowRankFun, TensorSpace } from "funspace";
import { expectClose } from "../../support/expect.js";

const { PI } = Math;
const bump = (r2) => Math.exp(-r2 / Math.max(1 - r2, 0));

it.each([
  ["a sharp peak", (x, y) => 1 / (1 + 1e5 * (x * x + y * y)), 1, [0, 0], 1e-9],
  ["a multiquadric", (x, y) => Math.hypot(x, y, 0.01), 2, [0, 0], 1e-11],
  ["a compact bump at an edge", (x, y) => bump((x + PI) ** 2 + y * y), PI, [-2.5, 0.5], 1e-10],
])("%s", (_, f, half, point, tolerance) => {
  expectClose(LowRankFun(f, TensorSpace([-half, half], [-half, half]))(...point), f(...point), tolerance);
});

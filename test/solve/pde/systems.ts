/** Systems for the tests, written as sums of derivatives with coefficients. */
import { Chebyshev, Fun, TensorSpace } from "funspace";
import { toExpansion, toFun } from "../../../src/fun/object.js";
import { pdeSolver } from "../../../src/solve/product/box/solve.js";

export const square = TensorSpace(Chebyshev(), Chebyshev());

/** A weight times an unknown, differentiated along each of some axes. */
export const term = (unknown, weight, axes = [], ...steps) => ({
  unknown,
  weight: typeof weight === "number" ? { re: weight, im: 0 } : weight,
  steps: [...axes.map((axis) => ({ kind: "derivative", axis })), ...steps],
});

export const at = (axis, x) => ({ kind: "restriction", axis, at: x });

export const expansion = (space, f) => toExpansion(typeof f === "function" ? Fun(f, space) : f, space);

export const times = (space, f) => ({ kind: "multiplication", by: expansion(space, f) });

export const laplacian = (space, unknown = 0, weight = 1) =>
  space.axes.map((_, axis) => term(unknown, weight, [axis, axis]));

export const integral = (space, unknown = 0) => [
  term(unknown, 1, [], ...space.axes.map((_, axis) => ({ kind: "integral", axis }))),
];

/** One equation for each face, from a function of its axis and position. */
export const onFaces = (space, equation) =>
  space.axes.flatMap(({ domain }, axis) => domain.boundary.map((x) => equation(axis, x)));

/** Pairs of an equation and its right side, for the value of an unknown on every face. */
export const dirichlet = (space, f, unknown = 0) =>
  onFaces(space, (axis, x) => [[term(unknown, 1, [], at(axis, x))], f]);

/** The same for its derivative across every face, given the gradient. */
export const neumann = (space, gradient, unknown = 0) =>
  onFaces(space, (axis, x) => [[term(unknown, 1, [axis], at(axis, x))], gradient[axis]]);

export const systemOf = (space, unknowns, pairs) => ({
  space,
  unknowns,
  equations: pairs.map(([terms]) => terms),
});

export function solveAll(space, unknowns, pairs, options = {}) {
  const rights = pairs.map(([, f]) => expansion(space, f));
  return pdeSolver(systemOf(space, unknowns, pairs))
    .solve(rights, options)
    .map((f) => toFun(f));
}

export const solveOne = (space, pairs, options = {}) => solveAll(space, ["u"], pairs, options)[0];

/** The largest error at the corners of the domain and at some points inside. */
export function errorOf(u, exact) {
  const errors = [0, 0.13, 0.5, 0.81, 1].flatMap((s) =>
    [0, 0.37, 0.94, 1].map((t) => {
      const point = u.space.axes.map(({ domain }, k) => domain.left + [s, t, (s + t) / 2][k] * domain.length);
      const [a, b] = [u(...point), exact(...point)].map((z) =>
        typeof z === "number" ? { re: z, im: 0 } : z,
      );
      return Math.hypot(a.re - b.re, a.im - b.im);
    }),
  );
  return Math.max(...errors);
}

/** -ν lap u + grad p = f and div u = g, for the unknowns u, v and p. */
export const stokes = (space, [f0, f1, g], viscosity = 1) => [
  [[...laplacian(space, 0, -viscosity), term(2, 1, [0])], f0],
  [[...laplacian(space, 1, -viscosity), term(2, 1, [1])], f1],
  [[term(0, 1, [0]), term(1, 1, [1])], g],
];

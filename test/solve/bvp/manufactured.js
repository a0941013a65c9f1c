// Seeded boundary-value problems with a known solution. Each has a monotone operator, and so no other.
import * as F from "funspace";

const { exp, sin, cos, PI } = Math;

/** Park and Miller's generator, with the ways to draw from it. */
function drawsOf(seed) {
  let state = (seed * 7919 + 12_345) % 2_147_483_647;
  const next = () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
  next();
  const between = (a, b) => a + (b - a) * next();
  const pick = (...items) => items[Math.floor(next() * items.length)];
  return { between, pick, unit: () => pick(1, 10 ** between(-3, 3), 10 ** between(-12, 12)) };
}

/** An equation of order 1 to 4 for w = sin(k s + c) + exp(b s), on 0 ≤ s ≤ 1. */
function onInterval({ between, pick }, L) {
  const [order, k, c, b] = [
    pick(1, 2, 2, 2, 3, 4),
    pick(between(0, 6), between(6, 60)),
    between(0, 6),
    between(-8, 3),
  ];
  const exact = (n) => `(${k ** n}*sin(${k}*s + ${c + (n * PI) / 2}) + ${b ** n}*exp(${b}*s))`;
  const value = (n, s) => k ** n * sin(k * s + c + (n * PI) / 2) + b ** n * exp(b * s);
  const own = (n) => `(L^${n}*u${"'".repeat(n)}/A)`;
  const small = 10 ** between(order > 2 ? -3 : -4, 0);
  const positive = () =>
    pick("1", `(2 + sin(${between(0, 12)}*s))`, "exp(2*s)", "1/(1 + 9*s^2)", "(1 + abs(s - 0.3))");
  const terms = [
    [`${[0, 1, -1, -1, 1][order] * small}*${order > 2 ? 1 : positive()}`, order],
    [positive(), 0],
  ];
  if (order === 2) terms.push([`${between(-1, 1)}`, 1]);
  const at = (n, end) => [`${own(n)}(x=${end * L})`, value(n, end)];
  const robin = (end) =>
    [0, 1].map((k) =>
      k === 0
        ? `${at(0, end)[0]} + ${2 * end - 1}*${at(1, end)[0]}`
        : value(0, end) + (2 * end - 1) * value(1, end),
    );
  const conditions = [
    () => [at(0, 0)],
    () => [0, 1].map((end) => pick(at(0, end), at(1, end), robin(end))),
    () => [at(0, 0), at(1, 0), at(0, 1)],
    () => [0, 1].flatMap((end) => [at(0, end), at(pick(1, 2), end)]),
  ][order - 1]();
  return {
    space: F.Chebyshev(pick([0, L], [0, L], [0, 0.6 * L, L])),
    definitions: { s: "x/L", W: exact(0) },
    sides: [own, exact].map((of) => terms.map(([factor, n]) => `${factor}*${of(n)}`).join(" + ")),
    conditions: conditions.map(([left, right]) => `${left} = ${right}`),
    points: [0.013, 0.37, 0.91].map((s) => [[s * L], value(0, s)]),
  };
}

/** Helmholtz's equation for w = 2 + cos(k s + c) exp(b t), in two Cartesian coordinates s and t. */
function onPlane({ between, pick }, L, shape) {
  const [k, c, b] = [pick(0, 1, 2, 5, 9), between(0, 6), between(-3, 3)];
  const [segment, polar] = [F.Chebyshev([0, L]), (phi, r) => [(r / L) * cos(phi), (r / L) * sin(phi)]];
  const {
    space,
    walls,
    toPlane = (x, y) => [x / L, y / L],
    factors = ["1", "(1 + t^2)"],
  } = {
    layer: () => ({
      space: F.TensorSpace({ x: F.Fourier([0, 2 * PI * L]), y: segment }),
      walls: ["y='left'", "y='right'"],
    }),
    square: () => ({
      space: F.TensorSpace({ x: segment, y: segment }),
      walls: ["x='left'", "x='right'", "y='left'", "y='right'"],
    }),
    disk: () => ({
      space: F.DiskSpace(L),
      walls: ["r='right'"],
      toPlane: polar,
      factors: ["1", "(1 + s^2 + t^2)", "(2 + s)"],
    }),
    annulus: () => ({ space: F.AnnulusSpace(L / 2, L), walls: ["r='left'", "r='right'"], toPlane: polar }),
  }[shape]();
  const [small, factor] = [10 ** between(-2, 0), pick(...factors)];
  const value = ([s, t]) => 2 + cos(k * s + c) * exp(b * t);
  return {
    space,
    definitions: { s: "x/L", t_: "y/L", W: `2 + cos(${k}*s + ${c})*exp(${b}*t_)` },
    sides: [
      `${-small}*L^2*lap(u)/A + ${factor}*u/A`,
      `${-small * (b * b - k * k)}*(W - 2) + ${factor}*W`,
    ].map((side) => side.replaceAll(/\bt\b/g, "t_")),
    conditions: walls.map((wall) => `u(${wall}) = A*W(${wall})`),
    points: [0.13, 0.77]
      .map((share) => space.axes.map(({ domain }) => domain.left + share * domain.length))
      .map((point) => [point, value(toPlane(...point))]),
  };
}

/** A problem, and the largest error of a solution relative to the size of the true one. */
export function manufactured(seed) {
  const draws = drawsOf(seed);
  const [A, E, L] = [draws.unit(), draws.unit(), draws.unit()];
  const shape = draws.pick(
    ...Array.from({ length: 8 }, () => "interval"),
    "layer",
    "square",
    "disk",
    "annulus",
  );
  const { space, definitions, sides, conditions, points } =
    shape === "interval" ? onInterval(draws, L) : onPlane(draws, L, shape);
  const cubic = draws.pick(0, 0, shape === "interval" ? 0.1 : 0);
  const equations = [`E*(${sides[0]} + ${cubic}*(u/A)^3) = E*(${sides[1]} + ${cubic}*W^3)`, ...conditions];
  const size = Math.max(1, ...points.map(([, value]) => Math.abs(value)));
  return {
    problem: F.Problem({
      space,
      unknowns: { u: "scalar" },
      parameters: { A, E, L },
      definitions,
      equations: draws.pick(equations, equations.toReversed()),
    }),
    errorOf: ({ u }) => Math.max(...points.map(([point, value]) => Math.abs(u(...point) / A - value))) / size,
  };
}

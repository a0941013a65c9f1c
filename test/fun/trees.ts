/** Random expression trees over the elementary functions, and the comparison of their Funs with direct evaluation. */
import * as F from "funspace";

const EPS = Number.EPSILON;
const SAMPLES = 1000;

/** Seeded numbers in [0, 1), by a Weyl sequence that is mixed with multiplications and shifts. */
function generator(seed) {
  let state = Math.imul(seed, 0x2545f491);
  return () => {
    state = (state + 0x9e3779b9) | 0;
    let z = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    z = Math.imul(z ^ (z >>> 15), 0x735a2d97);
    return ((z ^ (z >>> 15)) >>> 0) / 2 ** 32;
  };
}

const ANYWHERE = ["sin", "cos", "exp", "tanh", "atan", "sinh", "cosh", "asinh", "abs"];
/** These have a domain, into which an argument is usually brought by a function that reaches its edge. */
const RESTRICTED = {
  sqrt: ["abs", "exp", "square"],
  log: ["abs", "exp", "cosh"],
  asin: ["sin", "tanh"],
  acos: ["cos", "tanh"],
  atanh: ["tanh"],
  acosh: ["cosh"],
  tan: ["sin", "tanh"],
};
const BINARY = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  div: (a, b) => a / b,
  pow: Math.pow,
  max: Math.max,
  min: Math.min,
};

/** A tree is "x", a number, or a name followed by its arguments. One branch of it has the full depth. */
function grow(random, depth) {
  const pick = (list) => list[Math.floor(random() * list.length)];
  const number = () =>
    pick([1, 2, -1, 0.5, Number((6 * random() - 3).toFixed(2)) || 3, 10 ** pick([-3, -1, 1])]);
  if (depth === 0) return "x";
  const choice = random();
  if (choice < 0.3 || (choice < 0.42 && depth < 2)) return [pick(ANYWHERE), grow(random, depth - 1)];
  if (choice < 0.42) {
    const name = pick(Object.keys(RESTRICTED));
    const [guard, inner] = [pick(RESTRICTED[name]), grow(random, depth - 2)];
    return [name, random() < 0.1 ? inner : guard === "square" ? ["pow", inner, 2] : [guard, inner]];
  }
  if (choice < 0.5) return ["pow", grow(random, depth - 1), pick([2, 2, 3, 4, -1])];
  const operands = [
    grow(random, depth - 1),
    random() < 0.4 ? number() : grow(random, Math.floor(random() * depth)),
  ];
  const name = pick(["add", "add", "sub", "sub", "mul", "mul", "mul", "div", pick(["max", "min"])]);
  return [name, ...(random() < 0.5 ? operands : operands.toReversed())];
}

export const textOf = (tree) =>
  Array.isArray(tree) ? `${tree[0]}(${tree.slice(1).map(textOf).join(", ")})` : String(tree);

/** The value at a point in plain floating point, and a bound on its error from the ends of an interval about each argument. */
export function evaluate(tree, x, spread = EPS * Math.abs(x)) {
  if (!Array.isArray(tree)) return tree === "x" ? [x, spread] : [tree, 0];
  const f = BINARY[tree[0]] ?? Math[tree[0]];
  const args = tree.slice(1).map((arg) => evaluate(arg, x, spread));
  const values = args.map(([value]) => value);
  const value = f(...values);
  const changes = args.map(([own, error], k) => {
    const sides = [own - error, own + error].map((moved) => Math.abs(f(...values.with(k, moved)) - value));
    return Math.max(
      ...sides.filter((change) => !Number.isNaN(change)),
      Number.isFinite(error) ? 0 : Infinity,
    );
  });
  return [value, changes.reduce((sum, change) => sum + change, EPS * Math.abs(value) + Number.MIN_VALUE)];
}

/** A tree as a plain function. */
function functionOf(tree) {
  if (!Array.isArray(tree)) return tree === "x" ? (x) => x : () => tree;
  const [f, a, b] = [BINARY[tree[0]] ?? Math[tree[0]], ...tree.slice(1).map(functionOf)];
  return b ? (x) => f(a(x), b(x)) : (x) => f(a(x));
}

function funOf(tree, x) {
  if (!Array.isArray(tree)) return tree === "x" ? x : F.Fun(tree, x.domain);
  const [name, ...args] = [tree[0], ...tree.slice(1).map((arg) => funOf(arg, x))];
  return F[name] ? F[name](...args) : args[0][name](args[1]);
}

/** Whether a tree is finite on an interval, and has no sine or cosine there of more waves than the samples can follow. */
function isFair(tree, [left, right]) {
  if (!Array.isArray(tree)) return true;
  const [f, most] = /^(sin|cos)$/.test(tree[0])
    ? [functionOf(tree[1]), 500]
    : [functionOf(tree), Number.MAX_VALUE];
  const points = Array.from(
    { length: SAMPLES },
    (_, k) => left + ((right - left) * (k + 0.01)) / (SAMPLES - 0.98),
  );
  return (
    tree.slice(1).every((arg) => isFair(arg, [left, right])) && points.every((x) => Math.abs(f(x)) <= most)
  );
}

/** The problem of a seed: a tree six deep in x/unit, times a scale, on an interval. One in four is made in one step. */
export function problemOf(seed) {
  const random = generator(seed);
  const [unit, scale] = [30, 250].map((most) =>
    random() < 0.6 ? 1 : 10 ** Math.round(most * (2 * random() - 1)),
  );
  const length = Number((10 ** (1.7 * random() - 0.5)).toPrecision(2));
  const left = random() < 0.3 ? 0 : Number((length * (random() - 0.8) + 4 * random() - 2).toFixed(1));
  const scaled = (tree) =>
    tree === "x" ? ["div", "x", unit] : Array.isArray(tree) ? tree.map(scaled) : tree;
  let tree = grow(random, 6);
  while (!isFair(tree, [left, left + length])) tree = grow(random, 6);
  const inner = unit === 1 ? tree : scaled(tree);
  return {
    tree: scale === 1 ? inner : ["mul", inner, scale],
    domain: [left * unit, (left + length) * unit],
    isDirect: random() < 0.25,
  };
}

/** Values must be right to this share of their size, or to the accuracy that the Fun states, times the second. */
const [TOLERANCE, UNDERSTATED] = [1e-11, 100];

function valueFault(f, samples) {
  const sizes = samples.map(({ value }) => Math.abs(value)).filter(Number.isFinite);
  const size = Math.max(...sizes);
  const values = f.evaluate(samples.map(({ x }) => x));
  const allowed = Math.max(TOLERANCE * size, UNDERSTATED * f.accuracy);
  const k = samples.findIndex(({ value, error }, i) => Math.abs(values[i] - value) > allowed + 100 * error);
  return k < 0
    ? undefined
    : `at ${samples[k].x} it is ${values[k]}, not ${samples[k].value}; its accuracy is ${f.accuracy}`;
}

/** Each clear change of sign must hold a root, and the function must vanish at each root, within its errors. */
function rootFault(roots, tree, samples, length) {
  const clear = samples.filter(({ value, error }) => Math.abs(value) > 100 * error);
  const slack = 1e-9 * length;
  for (const [k, { x, value }] of clear.slice(1).entries()) {
    const before = clear[k];
    if (value > 0 === before.value > 0 || roots.some((root) => root >= before.x - slack && root <= x + slack))
      continue;
    // A jump or a pole also changes the sign, but bisection then finds no small value.
    let [low, high] = [before.x, x];
    for (let step = 0; step < 60; step++) {
      const middle = low / 2 + high / 2;
      [low, high] = evaluate(tree, middle)[0] > 0 === value > 0 ? [low, middle] : [middle, high];
    }
    if (Math.abs(evaluate(tree, low)[0]) < 1e-6 * Math.min(Math.abs(value), Math.abs(before.value)))
      return `it misses the root ${low}`;
  }
  const isRoot = (root) => {
    const near = [-1, -0.01, 0, 0.01, 1]
      .map((step) => evaluate(tree, root + step * slack))
      .filter(([value]) => !Number.isNaN(value));
    const sizes = near.map(([value]) => Math.abs(value));
    return (
      near.length < 3 ||
      near.some(([value, error]) => Math.abs(value) <= 100 * error || value > 0 !== near[0][0] > 0) ||
      Math.min(...sizes) < 0.9 * Math.max(...sizes)
    );
  };
  const wrong = roots.find((root) => !isRoot(root));
  return wrong === undefined ? undefined : `${wrong} is no root: the value is ${evaluate(tree, wrong)[0]}`;
}

function attempt(work) {
  try {
    return work();
  } catch (error) {
    if (error instanceof F.FunspaceError) return error;
    throw error;
  }
}

/** The verdict on one seed: "right", "wrong", "refused" or "roots refused". */
export function trial(seed) {
  const { tree, domain, isDirect } = problemOf(seed);
  const length = domain[1] - domain[0];
  const samples = Array.from({ length: SAMPLES }, (_, k) => {
    const x = domain[0] + (length * (k + 0.3183)) / SAMPLES;
    const [value, error] = evaluate(tree, x);
    return { x, value, error };
  });
  const f = attempt(() =>
    isDirect ? F.Fun(functionOf(tree), domain, { splitting: true }) : funOf(tree, F.Fun.identity(domain)),
  );
  if (f instanceof Error) return { verdict: "refused", detail: f.message };
  const miss = attempt(() => valueFault(f, samples));
  if (miss) return { verdict: miss instanceof Error ? "refused" : "wrong", detail: miss.message ?? miss };
  const roots = attempt(() => f.roots());
  if (roots instanceof Error) return { verdict: "roots refused", detail: roots.message };
  const fault = rootFault(roots, tree, samples, length);
  return { verdict: fault ? "wrong" : "right", detail: fault };
}

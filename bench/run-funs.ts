/** Times some work on Funs, checks the answers, and prints the seconds as JSON. Its argument multiplies every size. */
import { Fun } from "funspace";
import { check, typical, worstError } from "./measure.js";

const scale = Number(process.argv[2]);
const k = 1000 * scale;
const chirp = (x: number): number => Math.sin(x) + Math.sin(scale * x * x);
const wave = Fun((x) => Math.cos(k * x));
const points = Float64Array.from({ length: 100_000 * scale }, (_, j) => Math.sin(j));
const work = {
  construct: () => Fun(chirp, [0, 10]),
  square: () => wave.mul(wave),
  roots: () => wave.roots(),
  evaluate: () => wave.evaluate(points),
};

const count = 2 * Math.round(k / Math.PI);
check("The chirp", Math.abs(work.construct()(7.3) - chirp(7.3)), 1e-12 * scale);
check("The square", Math.abs(work.square()(0.3) - Math.cos(0.3 * k) ** 2), 1e-11 * scale);
check("The number of roots", Math.abs(work.roots().length - count), 0);
check(
  "The roots",
  worstError(work.roots(), (j) => (Math.PI * (j - (count - 1) / 2)) / k),
  1e-13,
);
check(
  "The values",
  worstError(work.evaluate(), (j) => Math.cos(k * points[j])),
  1e-11 * scale,
);
// The engine compiles in stages, and takes about a second to reach the last.
console.log(
  JSON.stringify(Object.fromEntries(Object.entries(work).map(([name, task]) => [name, typical(task, 1)]))),
);

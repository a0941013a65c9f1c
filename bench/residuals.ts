/** What the acceptance test costs, beside the solve that it ends. */
import {
  BallSpace,
  Chebyshev,
  DiskSpace,
  Fourier,
  Problem,
  residuals,
  solveBvp,
  TensorSpace,
} from "funspace";
import { check, duration, typical } from "./measure.js";
import { printTable } from "./table.js";

const unknowns = { u: "scalar" } as const;
const vanishing = (...walls: string[]): string[] => walls.map((wall) => `u(${wall}) = 0`);

const PROBLEMS: Readonly<Record<string, Problem<typeof unknowns>>> = {
  "Airy's equation, ε = 1e-6": Problem({
    space: [-1, 1],
    unknowns,
    equations: ["1e-6*u'' = x*u", "u(-1) = 1", "u(1) = 0"],
  }),
  "Bratu's problem": Problem({
    space: [0, 1],
    unknowns,
    equations: ["u'' + 3*exp(u) = 0", ...vanishing("0", "1")],
  }),
  "Blasius's layer": Problem({
    space: [0, Infinity],
    unknowns,
    equations: ["u''' + u*u''/2 = 0", "u(0) = 0", "u'(0) = 0", "u'(x='right') = 1"],
  }),
  "Poisson's equation on a square": Problem({
    space: TensorSpace([-1, 1], [-1, 1]),
    unknowns,
    equations: ["lap(u) = exp(x*y)", ...vanishing("x=-1", "x=1", "y=-1", "y=1")],
  }),
  "a nonlinear layer": Problem({
    space: TensorSpace({ x: Fourier(), z: Chebyshev() }),
    unknowns,
    equations: ["lap(u) + u^2 = cos(x)", ...vanishing("z=-1", "z=1")],
  }),
  "Poisson's equation on a disk": Problem({
    space: DiskSpace(),
    unknowns,
    equations: ["lap(u) = exp(3*x)", ...vanishing("r=1")],
  }),
  "Bratu's problem in a ball": Problem({
    space: BallSpace(),
    unknowns,
    equations: ["lap(u) + exp(u) = 0", ...vanishing("r=1")],
  }),
};

export function acceptance(): void {
  const rows = Object.entries(PROBLEMS).map(([name, problem]) => {
    const solution = solveBvp(problem);
    // The corners of the square leave the largest residual.
    check(name, Math.max(...residuals(problem, solution)), 1e-5);
    const [solve, test] = [typical(() => solveBvp(problem)), typical(() => residuals(problem, solution))];
    return [name, duration(solve), duration(test), `${Math.round((100 * test) / solve)}%`];
  });
  printTable(["problem", "solveBvp", "residuals", "share"], rows);
}

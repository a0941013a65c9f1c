/** The answers to the forms for a function and for a boundary-value problem. */
import { Problem, solveBvp } from "funspace";
import type { Complex, Fun } from "funspace";
import { plot, plotCoefficients } from "funspace/plot";
import type { Entries, Picture, Result } from "../messages.js";
import { assignmentsOf, funOf, intervalOf, linesOf } from "./reading.js";

const MOST_ROOTS = 50;

export const sizeFor = (width: number): { width: number; height: number } => ({
  width,
  height: Math.min(340, Math.max(220, Math.round(0.55 * width))),
});

/** Fourteen digits, without the zeros that end them. */
export function digitsOf(value: number | Complex): string {
  if (typeof value === "number") return String(Number(value.toPrecision(14)));
  return `${digitsOf(value.re)} ${value.im < 0 ? "-" : "+"} ${digitsOf(Math.abs(value.im))}i`;
}

function picturesOf(
  funs: Readonly<Record<string, Fun<number | Complex>>>,
  width: number,
  roots = false,
): Picture[] {
  const [names, all] = [Object.keys(funs), Object.values(funs)];
  const options = { ...sizeFor(width), ...(names.length > 1 && { labels: names }) };
  return [
    { svg: plot(all, { ...options, roots }).toSvg(), description: `The graph of ${names.join(" and ")}` },
    { svg: plotCoefficients(all, options).toSvg(), description: "The sizes of the Chebyshev coefficients" },
  ];
}

function rootsOf(f: Fun<number | Complex>): [string, string] {
  const roots = f.roots();
  const listed = roots.slice(0, MOST_ROOTS).map(digitsOf).join(", ");
  return [`Roots (${roots.length})`, roots.length > MOST_ROOTS ? `${listed}, …` : listed || "none"];
}

export function describeFunction(entries: Entries, width: number): Result {
  const f = funOf(entries.formula, intervalOf(entries));
  const [{ length }, isZero] = [f.pieces(), f.norm() === 0];
  return {
    kind: "result",
    facts: [
      ["Coefficients", `${f.ncoefficients}${length > 1 ? ` in ${length} pieces` : ""}`],
      ["Integral", digitsOf(f.integral())],
      isZero ? ["Roots", "every point"] : rootsOf(f),
    ],
    pictures: picturesOf({ f }, width, !isZero),
  };
}

export function solveProblem(entries: Entries, width: number): Result {
  const [from, to] = intervalOf(entries);
  const names = entries.unknowns.split(/[\s,]+/).filter((name) => name !== "");
  const unknowns = Object.fromEntries(names.map((name) => [name, "scalar"] as const));
  const problem = Problem({ space: [from, to], unknowns, equations: linesOf(entries.equations) });
  const solution = solveBvp(problem, { guess: assignmentsOf(entries.guess) });
  const middle = (from + to) / 2;
  return {
    kind: "result",
    facts: Object.entries(solution).flatMap(([name, u]) => [
      [`Coefficients of ${name}`, String(u.ncoefficients)] as const,
      [`${name}(${digitsOf(middle)})`, digitsOf(u(middle))] as const,
    ]),
    pictures: picturesOf(solution, width),
  };
}

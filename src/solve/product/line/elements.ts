/**
 * Spectral elements on a mesh that adapts to the solution. They take over from adaptive QR where one series would be
 * too long for a narrow band, as in a thin nonlinear layer, or would never converge, as at a singular end.
 */
import { resize } from "../../../core/axes.js";
import * as C from "../../../core/complex.js";
import { format } from "../../../core/complex.js";
import { fail } from "../../../core/errors.js";
import { EPSILON } from "../../../core/limits.js";
import { entryAt, largest } from "../../../core/ndarray.js";
import { counted } from "../../../core/wording.js";
import { between, type Interval } from "../../../domains/interval.js";
import { trim } from "../../../fun/expansion.js";
import { joinPieces } from "../../../fun/parts.js";
import type { AccuracyOptions } from "../../discrete/accuracy.js";
import { naturalSizes, scalesOf } from "../../discrete/units.js";
import {
  bisect,
  breakpointsOf,
  canSplit,
  halves,
  MOST_ELEMENTS,
  sampledSeries,
  spaceOn,
  tailOfSeries,
} from "../../linearised/bisection.js";
import type { Right } from "../../linearised/deltas.js";
import type { State } from "../../linearised/system.js";
import { isNumber, numberOf } from "../../linearised/values.js";
import { collocate, type Collocated, POINTS } from "./collocation.js";
import { extrapolated } from "./extrapolation.js";
import { refuseSingular } from "./factor.js";
import type { Expanded, ExpandedSystem } from "./leibniz.js";

/** The first mesh resolves the coefficients and sources so far, which is enough for the solution to show the rest. */
const SEEN = 1e-8;
/** The relative tails that count as rounding, and that an element may keep when it cannot be halved. Both are empirical. */
const [ROUNDING, SINGULAR] = [8 * EPSILON, 1e-9];
/** A solution that rounding changes by this share has hardly a digit to trust. */
const UNDETERMINED = 1e-4;

function firstMesh(
  { space, equations, conditions }: ExpandedSystem,
  rights: readonly Right[],
  known: readonly Interval[] | undefined,
  seen: number,
): { mesh: Interval[]; breakpoints: number[] } {
  const { left, right, length } = space.axes[0].domain;
  const terms = [...equations, ...conditions].flatMap(({ terms: own }): Expanded[] => own);
  // The highest coefficient of a term has been through no derivative, so it has the least noise.
  const data = [
    ...new Set([
      ...(known ? [] : terms.map(({ coefficients }) => coefficients[coefficients.length - 1])),
      ...rights,
    ]),
  ].filter((f) => !isNumber(f));
  const sources = rights.flatMap(({ deltas = [], coefficients }) =>
    deltas.flatMap(({ at, order, strength }) =>
      C.abs(strength) > seen * largest(coefficients) * length ** (order + 1) ? [at] : [],
    ),
  );
  const ends = [...new Set([left, ...sources, ...(known ?? []).map((element) => element.right), right])].sort(
    (a, b) => a - b,
  );
  const breakpoints = breakpointsOf(data);
  const roots = ends.slice(1).map((end, k) => between(ends[k], end));
  return {
    mesh: bisect(space, roots, breakpoints, data.map(sampledSeries), seen).map(({ element }) => element),
    breakpoints,
  };
}

/** For each row, the size of its term in each unknown, with the functions first; and that order of the unknowns. */
function termSizes({ space, orders, equations, conditions }: ExpandedSystem): {
  terms: number[][];
  order: number[];
} {
  const order = [...orders.keys()].sort((j, k) => Number(orders[j] < 0) - Number(orders[k] < 0));
  const rate = 2 / space.axes[0].domain.length;
  const terms = [...equations, ...conditions].map(({ terms: own }) =>
    order.map((j) =>
      Math.max(
        0,
        ...own.flatMap(({ unknown, coefficients }) =>
          unknown === j ? coefficients.map((a, k) => largest(a.coefficients) * rate ** k) : [],
        ),
      ),
    ),
  );
  return { terms, order };
}

/** Each solve starts from the mesh of the one before. */
export function elementSolver(
  system: ExpandedSystem,
  { tolerance = 0, maxLength = POINTS * MOST_ELEMENTS }: AccuracyOptions,
): (rights: readonly Right[]) => State {
  const { space, orders, equations } = system;
  const { terms, order } = termSizes(system);
  const naturalOf = (sizes: readonly number[]): number[] => {
    const natural = naturalSizes(
      terms,
      order.map((j) => sizes[j]),
      equations.length,
    );
    return sizes.map((_, j) => natural[order.indexOf(j)]);
  };
  const stateOn = (mesh: readonly Interval[], solution: Collocated["solution"]): State =>
    solution.map((parts, j) => {
      if (orders[j] < 0) return numberOf(entryAt(parts[0], 0));
      const level = (EPSILON / 4) * Math.max(...parts.map((part) => largest(part)));
      return joinPieces(
        parts.map((coefficients, e) =>
          trim({ space: spaceOn(mesh[e], space.names[0]), coefficients }, level),
        ),
      );
    });
  let [known, units]: [Interval[] | undefined, number[]] = [undefined, naturalOf(orders.map(() => 1))];
  return (rights) => {
    const { mesh: first, breakpoints } = firstMesh(system, rights, known, Math.max(SEEN, 10 * tolerance));
    for (let mesh = first; ;) {
      const { solution, rounding } = collocate(system, rights, mesh, units);
      const [sizes, errors] = [solution, rounding].map((all) =>
        all.map((parts) => Math.max(...parts.map((part) => largest(part)))),
      );
      const natural = naturalOf(sizes);
      const scales = scalesOf(sizes, natural);
      const tails = mesh.map((_, e) =>
        Math.max(
          0,
          ...solution.map((parts, j) => {
            const tail = orders[j] < 0 ? 0 : tailOfSeries(parts[e]);
            return tail <=
              Math.max(
                ROUNDING * scales[j],
                30 * tailOfSeries(resize(rounding[j][e], [Math.max(3, parts[e].re.length)])),
              )
              ? 0
              : tail / scales[j];
          }),
        ),
      );
      // Far from resolved, an error in one element spreads to all. Those with the largest tails go first.
      const splittable = tails.filter((_, e) => canSplit(mesh[e], space.axes[0].domain));
      const level = Math.max(tolerance / 10, 1e-6 * Math.max(0, ...splittable));
      const finer = mesh.flatMap((element, e) =>
        tails[e] > level && canSplit(element, space.axes[0].domain)
          ? halves(element, breakpoints)
          : [element],
      );
      const [worst, allowed] = [tails.indexOf(Math.max(...tails)), Math.max(tolerance, SINGULAR)];
      // The error that a last element spreads over the others can be many times its tail.
      const ends = ([0, 1] as const).filter((end) => tails[end * (mesh.length - 1)] > allowed / 1000);
      if (
        finer.length === mesh.length &&
        ends.length > 0 &&
        tails.slice(1, -1).every((tail) => tail <= allowed)
      ) {
        const limit = extrapolated(
          space,
          mesh,
          ends,
          (own) => stateOn(own, collocate(system, rights, own, units).solution),
          allowed,
        );
        if (limit) return limit;
      }
      if (finer.length * POINTS > maxLength || (finer.length === mesh.length && tails[worst] > allowed))
        fail(
          "unresolved",
          `The solution is not resolved by ${counted(mesh.length, "piece")}, and is roughest near ${space.names[0]} = ${format(mesh[worst].left, 6)}. ` +
            "It may be singular there. Check the conditions, or try the options maxLength and tolerance.",
        );
      if (finer.length === mesh.length) {
        if (errors.some((error, j) => !(error <= UNDETERMINED * scales[j]))) refuseSingular();
        known = mesh;
        return stateOn(mesh, solution);
      }
      [mesh, units] = [finer, scales.map((size, j) => size || units[j])];
    }
  };
}

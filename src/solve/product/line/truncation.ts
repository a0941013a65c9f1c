/** A coupled system cut to a finite size, as a pencil αM + βL. */
import { concatenate, profileAlong, sliceAlong } from "../../../core/axes.js";
import * as C from "../../../core/complex.js";
import { type Complex, narrow } from "../../../core/complex.js";
import { checkLength } from "../../../core/limits.js";
import { type NdArray, reshape, scaled, tabulate, vector, zeros } from "../../../core/ndarray.js";
import { uniformAt } from "../../../core/random.js";
import { add, scale } from "../../../fun/algebra.js";
import { type Expansion, withLengths } from "../../../fun/expansion.js";
import { widthOf } from "../../../linalg/banded.js";
import {
  type Bordered,
  borderedAdjointTimes,
  borderedTimes,
  combineBordered,
  denseOfBordered,
  prependToBordered,
  selectBordered,
} from "../../../linalg/bordered.js";
import { addRows, scaleRows, stackRows } from "../../../linalg/dense-rows.js";
import { addScaled, joinColumns, scatter, selectRows } from "../../../linalg/dense/matrix.js";
import { bandedLu } from "../../../linalg/finite/factors.js";
import type { Blocks } from "../../../linalg/interlace.js";
import { after, scaling, sum } from "../../../operators/action.js";
import type { Pencil, Weights } from "../../discrete/pencil.js";
import { keptLengths, withRowsRestored } from "../../discrete/truncation.js";
import { disparateUnits } from "./balance.js";
import { type Census, openPieces, takeCensus } from "./counting.js";
import { checkConditionCount, type CoupledSides } from "./factor.js";
import {
  assemble,
  type CoupledSolution,
  type CoupledSystem,
  equationColumn,
  rangesOf,
  sidesColumn,
  unknownsIn,
} from "./system.js";

/** With a gauge it has more rows than columns, and `solve` is exact only for a consistent right-hand side. */
export interface CoupledPencil extends Pencil {
  readonly rowCount: number;
  readonly isComplex: boolean;
  /** The largest entry in each row. */
  readonly rowSizes: () => Float64Array;
  /** A right-hand side as a vector. */
  readonly rows: (sides: CoupledSides) => NdArray;
  /** The part of each equation in a vector of rows, as coefficients in the equation's range. */
  readonly equationsOf: (y: NdArray) => Expansion[];
  readonly vectorOf: (unknowns: CoupledSolution) => NdArray;
  readonly solutionOf: (x: NdArray) => CoupledSolution;
}

/** βL + αM. The two have the same unknowns and groups of conditions. */
function weighted(
  stiffness: CoupledSystem,
  mass: CoupledSystem | undefined,
  weights: Weights,
): CoupledSystem {
  const factors = [weights.stiffness, weights.mass].map(narrow);
  const mix = <T>(
    terms: Blocks<T>,
    times: (term: T, factor: number | Complex) => T,
    plus: (a: T, b: T) => T,
  ): T | undefined => {
    const [a, b] = terms.map((term, k) => term && times(term, factors[k]));
    return a && b ? plus(a, b) : (a ?? b);
  };
  const { spaces, constants = 0 } = stiffness;
  return {
    spaces,
    constants,
    equations: stiffness.equations.map((equation, i) => {
      const both = [equation, mass?.equations[i]];
      return {
        blocks: spaces.map((_, j) =>
          mix(
            both.map((part) => part?.blocks[j]),
            (action, factor) => after(scaling(action.range, factor), action),
            sum,
          ),
        ),
        constants: Array.from({ length: constants }, (_, k) =>
          mix(
            both.map((part) => part?.constants?.[k]),
            scale,
            add,
          ),
        ),
      };
    }),
    conditions: stiffness.conditions.map((condition, i) => {
      const both = [condition, mass?.conditions[i]];
      return {
        count: condition.count,
        blocks: spaces.map((_, j) =>
          mix(
            both.map((part) => part?.blocks[j]),
            scaleRows,
            addRows,
          ),
        ),
        constants: mix(
          both.map((part) => part?.constants),
          scaled,
          (a, b) => addScaled(a, 1, b),
        ),
      };
    }),
  };
}

/**
 * The indices below `first`, and after them those of the first entries of interlaced parts. Each part has a length for
 * each of its pieces, which are interlaced too.
 */
function keptIndices(first: number, lengths: readonly (readonly number[])[]): number[] {
  const [parts, pieces] = [lengths.length, lengths[0].length];
  const isKept = (k: number): boolean =>
    Math.floor(k / (parts * pieces)) < lengths[k % parts][Math.floor(k / parts) % pieces];
  const all = Array.from({ length: first + parts * pieces * Math.max(...lengths.flat()) }, (_, k) => k);
  return all.filter((k) => k < first || isKept(k - first));
}

/** How many coefficients each unknown and each equation keeps on each piece, beside some rows for conditions. */
function truncate(
  system: CoupledSystem,
  { offsets }: Census,
  conditions: number,
  modes: number,
): [number[][], number[][]] {
  const { spaces, equations, constants = 0 } = system;
  const [space] = spaces;
  const whole = spaces.map(() => space.canonical.gridSize(modes));
  const [columns, rows] = space.domain.isPeriodic
    ? [whole, whole]
    : keptLengths(offsets, modes, space.pieces.length);
  const orders = equations.map(({ blocks }) => Math.max(...blocks.map((block) => block?.order ?? 0)));
  const missing = columns.reduce((count, length, j) => count + length - rows[j], constants - conditions);
  const { length } = space.pieces;
  // The rows that stand in for conditions belong to the pieces whose ends lack them.
  const found = length > 1 && missing > 0 ? openPieces(system) : [];
  const open = found.length > 0 ? found : [...space.pieces.keys()];
  const shared = (whole: number, extra: number): number[] =>
    space.pieces.map(
      (_, p) => whole / length + (open.includes(p) ? Math.ceil((extra - open.indexOf(p)) / open.length) : 0),
    );
  return [
    columns.map((count) => shared(count, 0)),
    withRowsRestored(rows, orders, missing).map((count, i) => shared(rows[i], count - rows[i])),
  ];
}

const withoutTerms = (system: CoupledSystem): CoupledSystem => ({
  ...system,
  equations: system.equations.map(() => ({ blocks: [] })),
  conditions: system.conditions.map(({ count }) => ({ count, blocks: [] })),
});

/** The largest entry in each row of two matrices. */
function rowSizesOf(matrices: readonly Bordered[]): Float64Array {
  const [first, second] = matrices.map(({ border, band }) =>
    Float64Array.from([border, band.entries].flatMap((part) => Array.from(profileAlong(part, 0)))),
  );
  return first.map((size, i) => Math.max(size, second[i]) || 1);
}

/** Columns with no pattern, to the scale of each row, that make the matrix square. Consistent data give them no weight. */
const slackColumns = (height: number, count: number, sizes: () => Float64Array): NdArray =>
  reshape(vector(tabulate(height * count, (k) => (sizes()[Math.floor(k / count)] ?? 0) * uniformAt(0, k))), [
    height,
    count,
  ]);

/** An arbitrary point, at which a regular pencil is not singular. */
const GENERIC: Weights = { stiffness: C.ONE, mass: { re: 0.37, im: 0.61 } };

/** The pencils of a system L and, if given, a system M with the same unknowns and groups of conditions. */
export function coupledPencils(
  stiffness: CoupledSystem,
  mass?: CoupledSystem,
): (modes: number) => CoupledPencil {
  const whole = weighted(stiffness, mass, mass ? GENERIC : { stiffness: C.ONE, mass: C.ZERO });
  const census = takeCensus(whole);
  const ranges = rangesOf(whole);
  const assembly = assemble(whole, ranges);
  checkConditionCount(whole, census, assembly);
  const parts = [stiffness, mass ?? withoutTerms(stiffness)].map((system) => assemble(system, ranges, whole));
  const depth = Math.max(...parts.map(({ conditions, head }) => conditions.count + head.count));
  const conditionCount = assembly.conditions.count;
  const { spaces, constants = 0 } = whole;

  const natural = mass && disparateUnits(stiffness);
  return (modes) => {
    checkLength(modes * spaces[0].pieces.length * spaces.length * (depth + widthOf(assembly.band)));
    const [lengths, rowLengths] = truncate(whole, census, conditionCount, modes);
    const [columns, rows] = [keptIndices(constants, lengths), keptIndices(conditionCount, rowLengths)];
    const [width, height] = [columns, rows].map((indices) => indices[indices.length - 1] + 1);
    const [l, m] = parts.map(({ conditions, head, band }) =>
      selectBordered(stackRows([conditions, head]), band, depth, rows, columns),
    );
    const matrix = ({ stiffness: beta, mass: alpha }: Weights): Bordered =>
      combineBordered(narrow(beta), l, narrow(alpha), m);
    const [size, surplus] = [columns.length, rows.length - columns.length];
    const units =
      natural &&
      columns.map((k) => natural[k < constants ? spaces.length + k : (k - constants) % spaces.length]);
    let sizes: Float64Array | undefined;
    const rowSizes = (): Float64Array => (sizes ??= rowSizesOf([l, m]));
    const slack = slackColumns(conditionCount + 4 * spaces.length, surplus, rowSizes);
    const solutionOf = (x: NdArray): CoupledSolution => {
      const { functions, constants: values } = unknownsIn(whole, scatter(x, columns, width));
      return {
        functions: functions.map((f, j) => withLengths(f, [lengths[j][0] * lengths[j].length])),
        constants: values,
      };
    };
    return {
      size,
      rowCount: rows.length,
      rowSizes,
      isComplex: parts.some(
        ({ conditions, head, band }) => conditions.isComplex || head.isComplex || band.isComplex,
      ),
      apply(weights, x, adjoint) {
        const times = adjoint ? borderedAdjointTimes : borderedTimes;
        return [weights.stiffness, weights.mass].reduce(
          (y, z, k) => (C.isZero(z) ? y : addScaled(y, adjoint ? C.conj(z) : z, times([l, m][k], x))),
          zeros([adjoint ? size : rows.length]),
        );
      },
      factor(weights) {
        const { border, band } = prependToBordered(slack, matrix(weights));
        const factors = bandedLu(
          band,
          border,
          units && tabulate(rows.length, (k) => units[k - surplus] ?? 1),
        );
        return {
          pivotRatio: factors.pivotRatio,
          solve: (b) => sliceAlong(factors.solve(b), 0, surplus, size),
          solveAdjoint: (x) => factors.solveAdjoint(concatenate([zeros([surplus]), x])),
        };
      },
      matrices: () => ({
        stiffness: joinColumns([denseOfBordered(l), sliceAlong(slack, 0, 0, rows.length)]),
        mass: sliceAlong(denseOfBordered(m), 1, 0, rows.length),
      }),
      rows: (sides) => selectRows(sliceAlong(sidesColumn(assembly, ranges, sides), 0, 0, height), rows),
      equationsOf: (y) =>
        unknownsIn({ ...whole, spaces: ranges, constants: conditionCount }, scatter(y, rows, height))
          .functions,
      vectorOf: ({ functions, constants: values }) =>
        selectRows(
          sliceAlong(concatenate([values, equationColumn(spaces, functions)]), 0, 0, width),
          columns,
        ),
      solutionOf,
      fieldsOf: (x) => solutionOf(x).functions,
    };
  };
}

/**
 * Not every subproblem has every unknown and equation. One that does not vary along an axis has only wavenumber 0
 * there, and a sine series has every wavenumber but 0. So subproblems fall into classes, by which wavenumbers vanish.
 */
import { fail } from "../../../core/errors.js";
import { tabulate, vector } from "../../../core/ndarray.js";
import type { NdArray } from "../../../core/ndarray.js";
import { componentFields, componentParities, fieldNames } from "../../../equations/symbols.js";
import type { Symbols } from "../../../equations/symbols.js";
import type { Vacancy } from "../../../linalg/subproblems/solver.js";
import type { RowSegment, Segment } from "../../../linalg/subproblems/structure.js";
import type { Extent } from "./equations.js";
import type { SpectralLayout } from "./layout.js";

/** The class of each subproblem: a bit for each axis along which its wavenumber is not 0. */
export function classesOf(d: SpectralLayout): Float64Array {
  return d.across.reduce((classes, direction) => {
    const { re } = d.symbol(direction, (k) => ({ re: k === 0 ? 0 : 1 << direction.axis, im: 0 }));
    return classes.map((bits, subproblem) => bits + re[subproblem]);
  }, new Float64Array(d.subproblems));
}

export const isPresent = ({ axes, odd }: Extent, waves: number): boolean =>
  (waves & ~axes) === 0 && (odd & ~waves) === 0;

/** 1 for the subproblems that have an unknown or equation, and 0 for the others. */
export const presenceOf = (d: SpectralLayout, extent: Extent): NdArray =>
  vector(classesOf(d).map((waves) => Number(isPresent(extent, waves))));

const countOf = (segments: readonly Segment[]): number =>
  segments.reduce((sum, { length }) => sum + length, 0);

/** What each class of subproblems lacks, among some coupled equations and components. */
export function vacanciesOf(
  d: SpectralLayout,
  symbols: Symbols,
  rows: readonly { readonly row: Extent; readonly segment: RowSegment }[],
  components: ReadonlyMap<number, Segment>,
): Vacancy[] {
  const [classes, fields, parities] = [classesOf(d), componentFields(symbols), componentParities(symbols)];
  return [...new Set(classes)].flatMap((waves) => {
    const absent = [...components].filter(
      ([k]) => !isPresent({ axes: fields[k].axes, odd: parities[k] }, waves),
    );
    if (absent.length === 0) return [];
    const unknowns = absent.map(([, segment]) => segment);
    const equations = rows.filter(({ row }) => !isPresent(row, waves)).map(({ segment }) => segment);
    if (countOf(equations) < countOf(unknowns)) {
      const names = fieldNames(
        symbols,
        absent.map(([k]) => k),
      );
      fail(
        "ill-posed",
        `${names} needs an equation whose left side has the same axes and parity, as an average over the other axes has.`,
      );
    }
    return [
      { equations, unknowns, factors: vector(tabulate(d.subproblems, (p) => Number(classes[p] === waves))) },
    ];
  });
}

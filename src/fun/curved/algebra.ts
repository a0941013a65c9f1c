/** Pointwise arithmetic on the fields of a curved space. */
import { fail } from "../../core/errors.js";
import { sameShape, tabulate, vector } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { Basis } from "../../spaces/curved/basis.js";
import type { Geometry } from "../../spaces/curved/space.js";
import { checkSamples } from "../construct.js";
import { approximateField, integralOver, project, resized, sizeOfField, valuesOf } from "./field.js";
import type { CurvedField } from "./field.js";

/** A real field, or the real and imaginary parts of a complex one. Those of a Fun are `aligned`. */
export type Parts = readonly CurvedField[];

export const rankName = (rank: number): string =>
  ["a scalar", "a vector"][rank] ?? `a tensor of rank ${rank}`;

export const scaledField = (f: CurvedField, factor: number): CurvedField => ({
  ...f,
  data: f.data.map((c) => factor * c),
});

export const constantField = (space: Geometry, value: number): CurvedField =>
  project(
    new Basis(
      space,
      space.axes.map(() => 1),
    ),
    0,
    (grids) =>
      tabulate(
        grids.reduce((n, grid) => n * grid.length, 1),
        () => value,
      ),
  );

const largestSizes = (fields: Parts): number[] =>
  fields[0].basis.sizes.map((_, axis) => Math.max(...fields.map(({ basis }) => basis.sizes[axis])));

/** The field whose component k is a function of the components of others, which `entry(field, component)` reads. */
export function pointwiseField(
  fields: Parts,
  rank: number,
  scale: number,
  value: (k: number, entry: (field: number, component: number) => number) => number,
): CurvedField {
  const [{ basis }] = fields;
  const sample = (grids: readonly Float64Array[]): Float64Array => {
    const inputs = fields.map((f) => valuesOf(f, grids).re);
    const size = inputs[0].length / basis.components(fields[0].rank);
    let point = 0;
    const entry = (field: number, component: number): number => inputs[field][component * size + point];
    const values = tabulate(basis.components(rank) * size, (at) => {
      point = at % size;
      return value(Math.floor(at / size), entry);
    });
    const shape = [values.length / size, ...grids.map(({ length }) => length)];
    return checkSamples("The result", basis.space, grids, { ...vector(values), shape }).re;
  };
  const least = largestSizes(fields).map((size) => Math.ceil(1.25 * size) + 6);
  return approximateField("The result", basis.space, rank, sample, { scale, least });
}

/** A real or complex multiple, by the one number in an array. */
export function scaledParts([f, g]: Parts, { re: [re], im }: NdArray): Parts {
  if (!im) return (g ? [f, g] : [f]).map((part) => scaledField(part, re));
  if (!g) return [scaledField(f, re), scaledField(f, im[0])];
  return [sumOfFields(re, f, -im[0], g), sumOfFields(im[0], f, re, g)];
}

/** Some fields in one basis and at one level. */
export function aligned(fields: Parts): Parts {
  const lowered = (f: CurvedField): CurvedField =>
    f.level === 0
      ? f
      : pointwiseField([f], f.rank, Math.max(...fields.map(sizeOfField)), (k, entry) => entry(0, k));
  const alike = fields.every(({ level }) => level === fields[0].level) ? fields : fields.map(lowered);
  const basis = new Basis(fields[0].basis.space, largestSizes(alike));
  return alike.map((f) => (sameShape(f.basis.sizes, basis.sizes) ? f : resized(f, basis)));
}

/** a f + b g. */
function sumOfFields(a: number, f: CurvedField, b: number, g: CurvedField): CurvedField {
  const [first, { data }] = aligned([f, g]);
  return { ...first, data: first.data.map((c, k) => a * c + b * data[k]) };
}

export function sumOfParts(a: Parts, b: Parts): Parts {
  if (a[0].rank !== b[0].rank)
    fail("incompatible", `Cannot add ${rankName(b[0].rank)} to ${rankName(a[0].rank)}.`);
  return (a.length > b.length ? a : b).map((f, p) => (a[p] && b[p] ? sumOfFields(1, a[p], 1, b[p]) : f));
}

/** The terms weight · a[i] · b[j] of a component of a product. */
export type ProductTerms = (component: number) => (readonly [weight: number, i: number, j: number])[];

export function productOfParts(a: Parts, b: Parts, rank: number, termsOf: ProductTerms): Parts {
  const terms = Array.from({ length: a[0].basis.components(rank) }, (_, k) => termsOf(k));
  const product = (f: CurvedField, g: CurvedField): CurvedField =>
    pointwiseField([f, g], rank, sizeOfField(f) * sizeOfField(g), (k, entry) =>
      terms[k].reduce((total, [weight, i, j]) => total + weight * entry(0, i) * entry(1, j), 0),
    );
  const first = b.map((g) => product(a[0], g));
  if (a.length === 1) return first;
  const [im, negated] = b.map((g) => product(a[1], g));
  return sumOfParts(first, [scaledField(negated ?? im, negated ? -1 : 0), im]);
}

/** Between walls, the higher levels hold powers of 1/r, whose integrals take more points the nearer the centre is. */
export const pointsForLevels = ({ extent: { inner = 0, outer } }: Geometry): number =>
  inner > 0 ? Math.ceil(12 * Math.sqrt(outer / inner)) : 0;

/** The integral of the product of two real fields, summed over their components. */
export function innerOfFields(f: CurvedField, g: CurvedField): number {
  const { space } = f.basis;
  const sizes = largestSizes([f, g]);
  const counts = new Basis(space, sizes).gridSizes(sizes.map(() => 1));
  return integralOver(
    space,
    counts.map(
      (count, axis) =>
        count + (space.names[axis] === "r" && f.level + g.level > 0 ? pointsForLevels(space) : 0),
    ),
    (grids) => {
      const [a, b] = [f, g].map((field) => valuesOf(field, grids).re);
      const sums = new Float64Array(a.length / f.basis.components(f.rank));
      a.forEach((value, at) => (sums[at % sums.length] += value * b[at]));
      return sums;
    },
  );
}

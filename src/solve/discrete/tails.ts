/** How far the spectra of a state have fallen by their ends. */
import { stridesIn } from "../../core/axes.js";
import { largest, sizeOf, vector } from "../../core/ndarray.js";
import { unitScale } from "../../linalg/dense/runs.js";
import type { Discretisation, ModeLabels } from "./discretisation.js";

/** That of one field, along the axis where it has fallen least. */
export interface Tail {
  readonly field: string;
  readonly axis: string;
  /** The largest coefficient among the highest modes, over the largest of all. */
  readonly ratio: number;
  /** The largest coefficient of all, which tells a field of rounding errors from one that matters. */
  readonly size: number;
}

/** The tail is the top eighth of the modes, but at least two, since a symmetry may empty every other one. */
const TAIL = 1 / 8;
/** Axes with fewer wavenumbers or degrees than this have no tail to speak of. */
const FEWEST = 6;

/** The largest modulus of a spectrum at each degree. */
function profileOf(
  numbers: Float64Array,
  shape: readonly number[],
  { degree, count }: ModeLabels,
): Float64Array {
  const [[, rows, columns], [a, b, c]] = [shape, stridesIn(degree, shape)].map((list) =>
    [1, 1, ...list].slice(-3),
  );
  const [squares, degrees] = [new Float64Array(count), degree.re];
  const unit = unitScale(largest(vector(numbers)));
  for (let i = 0, at = 0; at < numbers.length; i++) {
    for (let j = 0; j < rows; j++) {
      for (let k = 0, own = i * a + j * b; k < columns; k++, at += 2, own += c) {
        const square = (unit * numbers[at]) ** 2 + (unit * numbers[at + 1]) ** 2;
        if (square > squares[degrees[own]]) squares[degrees[own]] = square;
      }
    }
  }
  return squares.map((square) => Math.sqrt(square) / unit);
}

export function tailsOfState(d: Discretisation): Tail[] {
  const { symbols, spectrumBytes, arena, state, pencil } = d;
  const labels = d.labels();
  return symbols.fields.flatMap(({ name, first, shape, axes }) => {
    const tails = labels.flatMap((along, axis) => {
      let [size, tail] = [0, 0];
      for (let k = first; k < first + sizeOf(shape); k++) {
        const count = pencil.kept(k, axis) ?? along.count;
        const start = count < FEWEST ? Infinity : count - Math.max(2, TAIL * count);
        profileOf(arena.view(state + k * spectrumBytes, spectrumBytes / 8), d.held.shape, along).forEach(
          (modulus, degree) => {
            size = Math.max(size, modulus);
            if (degree >= start) tail = Math.max(tail, modulus);
          },
        );
      }
      [size, tail] = d.ranks.max(size, tail);
      return size > 0 && axes & (1 << axis)
        ? [{ field: name, axis: d.space.names[axis], ratio: tail / size, size }]
        : [];
    });
    return tails.sort((p, q) => q.ratio - p.ratio).slice(0, 1);
  });
}

/** Forcings as rows of the matrices, and back: a vector of rows as the function that it is the inner product with. */
import { fail } from "../../core/errors.js";
import { sizeOf, zeros } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import type { Expansion } from "../../fun/expansion.js";
import { innerProduct, selectRows } from "../../linalg/dense/matrix.js";
import { write } from "../../linalg/dense/runs.js";
import type { Matrices } from "../linearised/matrices.js";
import type { Modes, Perturbations } from "../linearised/perturbations.js";
import type { State } from "../linearised/system.js";
import { numberOf } from "../linearised/values.js";

export function checkForced(p: Perturbations, components: readonly number[]): void {
  const loose = components.find((j) => p.equationOf[j] < 0);
  if (loose !== undefined)
    fail("invalid-argument", `${p.names[loose]} has no equation of its own to be forced in.`);
}

/**
 * The forcings of some components by short series. The highest rows of truncated equations hold truncation error,
 * so `modes` should be well short of the size of the matrices.
 */
export class Forcings {
  readonly #p: Perturbations;
  /** For each component that is forced, the nonzero rows of each basis function, and the inverse of their Gram matrix. */
  readonly #parts = new Map<
    number,
    { columns: { indices: number[]; values: NdArray }[]; project: (moments: NdArray) => NdArray }
  >();

  constructor(p: Perturbations, matrices: Matrices, components: readonly number[], modes: Modes) {
    this.#p = p;
    const nothing = p.names.map(() => numberOf(0));
    for (const j of components) {
      const [space, lengths] = [p.spaceOf(j), p.lengthsAt(j, modes)];
      const columns = Array.from({ length: sizeOf(lengths) }, (_, k) => {
        const coefficients = zeros(lengths);
        coefficients.re[k] = 1;
        const rows = matrices.rows(p.rightsOf(nothing.with(j, { space, coefficients })));
        const indices: number[] = [];
        for (let i = 0; i < rows.re.length; i++) if (rows.re[i] !== 0 || rows.im?.[i]) indices.push(i);
        return { indices, values: selectRows(rows, indices) };
      });
      this.#parts.set(j, { columns, project: p.projection(j, modes) });
    }
  }

  /** The series with the given inner products with the basis functions. */
  withMoments(moments: State): State {
    return moments.map((f, j): Expansion => {
      const part = this.#parts.get(j);
      return part ? { space: this.#p.spaceOf(j), coefficients: part.project(f.coefficients) } : numberOf(0);
    });
  }

  /** The φ whose L2 inner product with any forcing f is yᴴ rows(f). */
  dualOf(y: NdArray): State {
    const moments = this.#p.names.map((_, j) => {
      const columns = this.#parts.get(j)?.columns ?? [];
      const coefficients = zeros([columns.length], true);
      columns.forEach(({ indices, values }, k) =>
        write(coefficients, k, innerProduct(values, selectRows(y, indices))),
      );
      return { space: this.#p.spaceOf(j), coefficients };
    });
    return this.withMoments(moments);
  }
}

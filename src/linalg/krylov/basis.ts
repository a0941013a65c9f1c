/** Matrices known only by their products with vectors, and the orthonormal bases that Krylov methods grow from them. */
import { stack, unstack } from "../../core/axes.js";
import * as C from "../../core/complex.js";
import type { Complex } from "../../core/complex.js";
import { fail } from "../../core/errors.js";
import { checkLength } from "../../core/limits.js";
import { scaled, vector } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { normals } from "../../core/random.js";
import type { RandomStream } from "../../core/random.js";
import { innerProduct, multiply, norm, transpose } from "../dense/matrix.js";
import { addRun, workingCopy } from "../dense/runs.js";

/** A real or complex linear map of vectors. It must accept complex vectors even if it is real. */
export interface LinearMap {
  readonly rows: number;
  readonly columns: number;
  readonly apply: (x: NdArray) => NdArray;
}

export interface MapWithAdjoint extends LinearMap {
  readonly applyAdjoint: (y: NdArray) => NdArray;
}

export class Basis {
  vectors: NdArray[] = [];
  readonly #length: number;
  readonly #stream: RandomStream;

  /** A basis of up to `capacity` vectors of the given length. */
  constructor(length: number, capacity: number, stream: RandomStream) {
    checkLength(length * capacity);
    this.#length = length;
    this.#stream = stream;
  }

  /**
   * Appends the part of w that is orthogonal to the basis, and gives the coordinates of w. If there is no
   * such part, the last coordinate is zero and a random vector is appended instead, unless the basis is complete.
   */
  extend(w: NdArray): Complex[] {
    const isComplex = this.vectors.some((v) => v.im !== null);
    const rest = workingCopy(w, isComplex);
    const coordinates = this.vectors.map(() => C.ZERO);
    let length = norm(rest);
    if (!Number.isFinite(length)) fail("non-finite", "The operator gave a vector that is NaN or infinite.");
    // Gram-Schmidt is repeated while it cancels (Daniel, Gragg, Kaufman and Stewart 1976).
    for (let pass = 0; pass < 3 && length > 1e-290 && this.vectors.length < this.#length; pass++) {
      this.#project(rest, coordinates);
      const before = length;
      length = norm(rest);
      if (length > Math.SQRT1_2 * before) {
        this.vectors.push(scaled(rest, 1 / length));
        return [...coordinates, { re: length, im: 0 }];
      }
    }
    if (this.vectors.length < this.#length) this.extendAtRandom();
    else this.#project(rest, coordinates);
    return [...coordinates, C.ZERO];
  }

  extendAtRandom(): void {
    this.extend(vector(normals(this.#stream, this.#length)));
  }

  #project(rest: NdArray, coordinates: Complex[]): void {
    this.vectors.forEach((v, k) => {
      const part = innerProduct(v, rest);
      addRun(this.#length, -part.re, -part.im, v, 0, rest, 0);
      coordinates[k] = C.add(coordinates[k], part);
    });
  }

  /** The combinations of the first vectors that have the columns of Y as coordinates. */
  combine(y: NdArray): NdArray[] {
    const rows = multiply(transpose(y), stack(this.vectors.slice(0, y.shape[0])));
    return Array.from({ length: rows.shape[0] }, (_, k) => unstack(rows, k));
  }
}

/**
 * The dynamics on the states that meet all constraints and conditions, as a small dense matrix. Those states are the
 * range of T = (σM + L)⁻¹ M, less the components without derivatives in time, which M ignores. For a flow that is a
 * third of the unknowns, and it has no infinite eigenvalues.
 */
import { stack } from "../../core/axes.js";
import { ONE, toComplex } from "../../core/complex.js";
import { type NdArray, vector, zeros } from "../../core/ndarray.js";
import { normals, randomStream } from "../../core/random.js";
import { conjugate, multiply, scatter, selectRows, transpose } from "../../linalg/dense/matrix.js";
import { Basis } from "../../linalg/krylov/basis.js";
import { MASS } from "../discrete/pencil.js";
import type { Dynamics, Modes } from "../linearised/perturbations.js";

/** T V = V H on the prognostic components, for a basis V. An eigenvalue μ of H is a growth rate σ - 1/μ. */
export interface Reduced {
  readonly matrix: NdArray;
  /** The columns of T V, with all their components. */
  readonly images: readonly NdArray[];
}

/** New directions shorter than this, relative to the first, are rounding errors or decay too fast to matter. */
const NEGLIGIBLE = 1e-11;

/** The range is found by applying T to random vectors until nothing new turns up, which misses no repeated eigenvalue. */
export function reduced(p: Dynamics, modes: Modes, shift: number): Reduced {
  const matrices = p.matrices(modes);
  const marks = p.names.map((_, j) => {
    const coefficients = zeros(p.lengthsAt(j, modes));
    coefficients.re.fill(Number(p.prognostic.includes(j)));
    return { space: p.spaceOf(j), coefficients };
  });
  const places = Array.from(matrices.vectorOf(marks).re).flatMap((mark, k) => (mark === 0 ? [] : [k]));
  const factors = matrices.factor({ mass: toComplex(shift), stiffness: ONE });
  const image = (v: NdArray): NdArray =>
    factors.solve(matrices.apply(MASS, scatter(v, places, matrices.size)));

  const stream = randomStream(0);
  const basis = new Basis(places.length, places.length, stream);
  for (let longest = 0; basis.vectors.length < places.length;) {
    const { re: length } =
      basis.extend(selectRows(image(vector(normals(stream, places.length))), places)).at(-1) ?? ONE;
    longest = Math.max(longest, length);
    if (length > NEGLIGIBLE * longest) continue;
    basis.vectors.pop();
    break;
  }
  if (basis.vectors.length === 0) return { matrix: zeros([0, 0]), images: [] };
  const images = basis.vectors.map(image);
  return {
    matrix: multiply(
      conjugate(stack(basis.vectors)),
      transpose(stack(images.map((x) => selectRows(x, places)))),
    ),
    images,
  };
}

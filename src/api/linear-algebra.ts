/** Banded matrices, matrix-free operators and their decompositions. */
export type { KrylovOptions } from "../linalg/krylov/restarts.js";
export { BandedMatrix } from "../solve/linear-algebra/banded-matrix.js";
export type { BandedFactors } from "../solve/linear-algebra/banded-matrix.js";
export { arnoldi, lanczosSvd, randomisedSvd } from "../solve/linear-algebra/decompositions.js";
export type { ArnoldiOptions, Eigenpairs, SingularTriplets } from "../solve/linear-algebra/decompositions.js";
export { LinearOperator } from "../solve/linear-algebra/linear-operator.js";

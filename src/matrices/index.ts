/** Banded matrices, matrix-free operators and their decompositions. */
export type { KrylovOptions } from "../linalg/krylov/restarts.js";
export { BandedMatrix } from "./banded-matrix.js";
export type { BandedFactors } from "./banded-matrix.js";
export { arnoldi, lanczosSvd, randomisedSvd } from "./decompositions.js";
export type { ArnoldiOptions, Eigenpairs, SingularTriplets } from "./decompositions.js";
export { LinearOperator } from "./linear-operator.js";

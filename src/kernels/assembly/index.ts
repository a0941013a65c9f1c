// The module's exports. It has no state and allocates nothing: every address comes from the caller.
export { factorSubproblem } from "./almost-banded";
export { addMatrixProduct, addScaledSubproblems, backSubstitute } from "./banded";
export { arcCosines, sumCells } from "./cells";
export { fft } from "./fft";
export { addRecords, realTimesComplex, scaleComplex } from "./harmonics";
export { transformLines } from "./lines";
export {
  addProduct,
  addScaled,
  allFinite,
  complexProduct,
  fill,
  product,
  quotient,
  scale,
} from "./pointwise";
export { sumChebyshev, sumFourier, sumRecurrence } from "./series";
export { solveSubproblems } from "./substitution";

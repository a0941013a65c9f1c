/** Quadrature, best and rational approximation, random functions, and functions of two variables. */
export { aaa } from "../fun/approximation/aaa.js";
export type { AaaOptions, Rational } from "../fun/approximation/aaa.js";
export { convolve } from "../fun/approximation/convolution.js";
export type { FitOptions } from "../fun/approximation/fit.js";
export { minimax } from "../fun/approximation/minimax.js";
export type { Minimax } from "../fun/approximation/minimax.js";
export { inverse } from "../fun/approximation/monotone.js";
export { randomFun, sample } from "../fun/approximation/random.js";
export type { RandomFunOptions } from "../fun/approximation/random.js";
export { commonZeros } from "../fun/bivariate/common-zeros.js";
export { LowRankFun } from "../fun/bivariate/low-rank.js";
export { coefficientFuns, ProductFun } from "../fun/bivariate/product.js";
export { gaussHermite, gaussJacobi, gaussLaguerre } from "../transforms/gauss.js";
export type { GaussRule, UnboundedGaussRule } from "../transforms/gauss.js";

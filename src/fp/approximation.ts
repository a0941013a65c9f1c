/** Fits, best approximations, random functions and functions of two variables, data-last. */
import * as Aaa from "../fun/approximation/aaa.js";
import * as Convolution from "../fun/approximation/convolution.js";
import type { FitOptions } from "../fun/approximation/fit.js";
import * as Remez from "../fun/approximation/minimax.js";
import * as Monotone from "../fun/approximation/monotone.js";
import * as Random from "../fun/approximation/random.js";
import * as Zeros from "../fun/bivariate/common-zeros.js";
import { LowRankFun } from "../fun/bivariate/low-rank.js";
import { Fun } from "../fun/fun.js";
import type { EntryOf, Numbers, PointOf, Widened } from "../fun/fun.js";
import type { Promote, Scalar } from "../fun/types.js";
import type { IntervalLike } from "../domains/interval.js";
import type { Coordinates, Grid } from "../spaces/space.js";
import type { AxisLike, SpaceLike } from "../spaces/tensor.js";
import { attempt } from "./attempt.js";
import type { Result } from "./attempt.js";

type Surface = Fun<number, number[]> | LowRankFun;

/** [points, values] ↦ their least-squares fit. */
export const fit =
  (space?: AxisLike, options?: FitOptions) =>
  <A extends Numbers>([xs, ys]: readonly [ArrayLike<number>, A]): Result<Fun<EntryOf<A>>> =>
    attempt(() => Fun.fit(xs, ys, space, options));

/** f ↦ its best polynomial of a degree. */
export const minimax =
  (degree: number) =>
  (f: Fun): Result<Remez.Minimax> =>
    attempt(() => Remez.minimax(f, degree));

/** Function or Fun ↦ a rational approximation. */
export const aaa =
  (domain?: IntervalLike, options?: Aaa.AaaOptions) =>
  <V extends Scalar>(f: (x: number) => V): Result<Aaa.Rational<Widened<V> & Scalar>> =>
    attempt(() => Aaa.aaa(f, domain, options));

/** Monotone Fun ↦ its inverse. */
export const inverse =
  (options?: Monotone.InverseOptions) =>
  (f: Fun): Result<Fun> =>
    attempt(() => Monotone.inverse(f, options));

/** f ↦ its convolution with another Fun. */
export const convolve =
  <W extends Scalar>(other: Fun<W>) =>
  <V extends Scalar>(f: Fun<V>): Result<Fun<Promote<V, W> & Scalar>> =>
    attempt(() => Convolution.convolve(f, other));

/** Density ↦ points drawn from it. */
export const sample =
  (count: number, options?: { readonly seed?: number }) =>
  <P extends Coordinates>(density: Fun<number, P>): Result<Grid<P>> =>
    attempt(() => Random.sample(density, count, options));

/** Space or domain ↦ a smooth random function on it. */
export const randomFun =
  (options?: Random.RandomFunOptions) =>
  <S extends SpaceLike>(space: S): Result<Fun<number, PointOf<S>>> =>
    attempt(() => Random.randomFun(space, options));

/** Function or Fun of two variables ↦ its low-rank form. */
export const lowRank =
  (space?: SpaceLike, options?: Parameters<typeof LowRankFun>[2]) =>
  <V extends Scalar>(f: (x: number, y: number) => V): Result<LowRankFun<Widened<V> & Scalar>> =>
    attempt(() => LowRankFun(f, space, options));

/** f ↦ the zeros that it shares with another function of two variables. */
export const commonZeros =
  (other: Surface) =>
  (f: Surface): Result<[number, number][]> =>
    attempt(() => Zeros.commonZeros(f, other));

/** The Cauchy and Hilbert transforms, by quadrature after the nearest value has been subtracted. */
import { checkFinite, refuse } from "../../core/checks.js";
import * as C from "../../core/complex.js";
import type { Complex } from "../../core/complex.js";
import { BINARY } from "../../core/elementary.js";
import { fail } from "../../core/errors.js";
import { EPSILON } from "../../core/limits.js";
import {
  entryAt,
  firstNonFinite,
  largest,
  magnitudes,
  mapPlanes,
  scaled,
  tabulate,
  zeros,
} from "../../core/ndarray.js";
import { apply } from "../../core/pointwise.js";
import { toNdArray } from "../../core/values.js";
import { cutsOf, insideOf } from "../../domains/cuts.js";
import { pieceAt } from "../../domains/interval.js";
import { naturalAxis, withAxes } from "../../spaces/tensor.js";
import { convert } from "../conversion.js";
import { isComplexValued, valuesOnGrid } from "../expansion.js";
import type { Expansion } from "../expansion.js";
import { formulaOf, seriesFormula, takesFormula } from "../formula.js";
import { quadrature } from "../integrals.js";
import { accuracyOf } from "../noise.js";
import { expansionOf, toFun } from "../object.js";
import { pullBack } from "../parts.js";
import { holds } from "../patches.js";
import type { Estimate } from "../probes.js";
import { sizesAt } from "../series-roots.js";
import type { Fun, Scalar } from "../types.js";
import { scalarOperand } from "./operands.js";

/** The stretches into which a contour is divided, so that none turns by as much as π as seen from a point. */
const STRETCHES = 16;
/** Towards a point near the contour, each panel is this many times shorter than the one before. */
const GRADING = 16;

/**
 * ∫ f(s)/(s - z) ds. Around the parameter t₀ of the point nearest to z, the constant f(t₀) is integrated exactly, as
 * a sum of logarithms; what is left is bounded, however near z is. For z on a real domain it is the principal value.
 */
function cauchyIntegral(f: Expansion, z: Complex, isPrincipal: boolean): Complex {
  const { contour } = f.space.axes[0].domain;
  const { domain } = pullBack(f).space.axes[0];
  const { at, tangent, nearest } = contour?.path ?? {
    at: C.toComplex,
    tangent: () => C.ONE,
    nearest: ({ re }: Complex) => re,
  };
  const guess = nearest(z);
  const { left, right } = domain.pieces[pieceAt(domain, guess)];
  const foot = Math.max(left, Math.min(right, guess));
  const gap = C.abs(C.sub(at(foot), z)) / C.abs(tangent(foot));
  if (!isPrincipal && gap <= 4 * EPSILON * Math.abs(foot))
    fail(
      "outside-domain",
      `The point ${C.format(z)} is on ${String(f.space.domain)}, where the Cauchy transform jumps. Move it to one side.`,
    );
  const reach = domain.isBounded
    ? domain.right - domain.left
    : Math.max(Math.abs(domain.pieces[0].scale), Math.abs(foot) / 2);
  const [from, to] = [Math.max(domain.left, foot - reach), Math.min(domain.right, foot + reach)];
  const value = valuesOnGrid(f, [[foot]]);
  const nearby = gap < reach / STRETCHES && firstNonFinite(value) < 0 ? value : zeros([1]);
  const cuts = [
    foot,
    ...tabulate(contour ? STRETCHES + 1 : 2, (k) => from + ((to - from) * k) / (contour ? STRETCHES : 1)),
  ];
  for (let width = gap; width > 0 && width < reach; width *= GRADING) cuts.push(foot - width, foot + width);
  if (!domain.isBounded) cuts.push(...domain.pieces.map(({ shift }) => shift));
  const parts = domain.pieces.flatMap((piece) =>
    cutsOf(
      piece,
      cuts.toSorted((a, b) => a - b),
    ),
  );
  /** Where a part ends: exactly where the next starts, unless the contour has a gap there. */
  const endAt = (t: number): Complex => {
    const [own, next] = [
      at(t - EPSILON * Math.abs(t)),
      at(t === domain.right && contour?.isClosed ? domain.left : t),
    ];
    return contour && C.abs(C.sub(own, next)) > 1e-12 * contour.path.size ? own : next;
  };
  const series = (domain.isBounded ? seriesFormula(f) : formulaOf(f)).sampler(true);
  return parts.reduce((sum, part) => {
    const offset = holds([from, to], insideOf(part)) && part.isBounded ? nearby : zeros([1]);
    const integrand = (t: Float64Array): Estimate => {
      const [values, kernel] = [
        series(t),
        toNdArray(
          "A kernel",
          Array.from(t, (point) => C.div(tangent(point), C.sub(at(point), z))),
        ),
      ];
      const errors = magnitudes(kernel).map(
        (size, i) => size * ((values.errors?.[i] ?? 0) + EPSILON * largest(offset)),
      );
      return { ...apply(BINARY.mul, apply(BINARY.add, values, scaled(offset, -1)), kernel), errors };
    };
    const [start, end] = [at(part.left), endAt(part.right)].map((point) => C.sub(point, z));
    // The two logarithms of 0 in a principal value cancel.
    const turn = isPrincipal
      ? C.toComplex(Math.log((C.abs(end) || 1) / (C.abs(start) || 1)))
      : C.log(C.div(end, start));
    const exact = largest(offset) > 0 ? C.mul(C.toComplex(entryAt(offset, 0)), turn) : C.ZERO;
    return C.add(
      C.add(sum, exact),
      C.toComplex(entryAt(quadrature(integrand, part, accuracyOf(f).size / (reach + gap)), 0)),
    );
  }, C.ZERO);
}

function operandOf(owner: string, fun: unknown): Expansion {
  const f = expansionOf(fun);
  return f && takesFormula(f) ? f : refuse(`The argument of ${owner}`, "a scalar Fun of one variable", fun);
}

/** The function z ↦ (1/2πi) ∫ f(s)/(s - z) ds, off the interval or contour of a Fun. */
export function cauchyTransform(fun: Fun<Scalar>): (z: Scalar) => Complex {
  const f = operandOf("cauchyTransform", fun);
  return (z) => {
    const point = C.isScalar(z) ? entryAt(toNdArray("A point", z), 0) : refuse("A point", "a number", z);
    return C.div(cauchyIntegral(f, C.toComplex(point), false), { re: 0, im: 2 * Math.PI });
  };
}

/**
 * The function x ↦ (1/π) p.v. ∫ f(s)/(x - s) ds of any real x, for a Fun that counts as zero outside its real domain.
 * For a periodic Fun the integral runs over all periods, which takes cos to sin.
 */
export function hilbertTransform<V extends Scalar>(fun: Fun<V>): (x: number) => V;
export function hilbertTransform(fun: unknown): (x: number) => Scalar {
  const f = scalarOperand("hilbertTransform", fun, { variables: 1 });
  const { domain } = f.space.axes[0];
  if (domain.isPeriodic) {
    const { space, coefficients } = convert(f, withAxes(f.space, [naturalAxis(domain)]));
    const length = coefficients.re.length | 1;
    const turned = mapPlanes(coefficients, [length], (c) =>
      tabulate(length, (k) => (k === 0 ? 0 : k % 2 === 1 ? (c[k + 1] ?? 0) : -c[k - 1])),
    );
    return toFun<Scalar>({ space, coefficients: turned });
  }
  return (x) => {
    if (
      domain.boundary.includes(checkFinite("A point", x)) &&
      !(sizesAt(f, [x])[0] <= 4 * accuracyOf(f).noise)
    )
      fail(
        "non-finite",
        `The Hilbert transform is infinite at ${x}, an end at which the Fun does not vanish.`,
      );
    const value = C.scale(cauchyIntegral(f, C.toComplex(x), true), -1 / Math.PI);
    return isComplexValued(f) ? value : value.re;
  };
}

/** Tasks about places: probes, extreme values, and the centre of mass. */
import { permute, stack } from "../../core/axes.js";
import { checkFinite, checkOptions, isList, refuse } from "../../core/checks.js";
import { fail } from "../../core/errors.js";
import { EPSILON } from "../../core/limits.js";
import { reshape, scaled, sizeOf, tabulate } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { counted } from "../../core/wording.js";
import { toCanonical } from "../../domains/interval.js";
import type { ExpressionLike } from "../../equations/expression.js";
import { maximum as summitOf } from "../../fun/extrema.js";
import type { Quantity } from "../discrete/discretisation.js";
import { checkScale, onGrid, uniform } from "./fields.js";
import type { GridOptions } from "./fields.js";
import type { Observer } from "./observer.js";
import { checkExpression, diagnostic } from "./task.js";
import type { Diagnostic, Sample } from "./task.js";

export interface ExtremumOptions extends GridOptions {
  /** Whether to search between the grid's points and up to the walls, as a Fun's `maximum` does. That is far slower. */
  readonly exact?: boolean;
}

/** The values at any points, each with a coordinate for every axis of the space. They are exact, not interpolated. */
export function probes<V extends Sample = Float64Array>(
  expression: ExpressionLike,
  points: ArrayLike<number | ArrayLike<number>>,
): Diagnostic<NoInfer<V>> {
  const text = checkExpression(expression);
  if (!isList(points) || points.length === 0) refuse("Probes", "an array of points", points);
  const places = Array.from(points, (point) =>
    Array.from(isList(point) ? point : [point], (x) => checkFinite("A probe's coordinate", x)),
  );
  return diagnostic("probes", [text, places], (observer) => {
    const { axes } = observer.space;
    for (const place of places) {
      if (place.length !== axes.length) refuse("A probe", counted(axes.length, "coordinate"), place);
      axes.forEach(({ domain }, k) => toCanonical(domain, [place[k]]));
    }
    const { valueShape, isComplex, prober } = observer.compile(text);
    const probe = prober(places.map((place) => place.map((x) => Float64Array.of(x))));
    const sample = (): NdArray => {
      const values = stack(probe().map((value) => reshape(value, [sizeOf(valueShape)])));
      return reshape(permute(values, [1, 0]), [...valueShape, places.length]);
    };
    return {
      valueShape,
      isComplex,
      axes: [{ kind: "other", label: "probe", coordinates: tabulate(places.length, (k) => k) }],
      sample,
    };
  });
}

function realScalar(observer: Observer, text: string, purpose: string): Quantity {
  const quantity = observer.compile(text);
  if (!quantity.isComplex && quantity.valueShape.length === 0) return quantity;
  return fail(
    "incompatible",
    `${text} has no ${purpose}, since it is not a real scalar. Take a component, or abs(...).`,
  );
}

function extremum(
  name: "maximum" | "minimum",
  expression: ExpressionLike,
  options: ExtremumOptions,
): Diagnostic<number> {
  checkOptions(`Task.${name}`, options, ["scale", "exact"]);
  const [text, scale, sign] = [checkExpression(expression), checkScale(options), name === "maximum" ? 1 : -1];
  const { exact = false } = options;
  if (typeof exact !== "boolean") refuse("exact", "true or false", exact);
  return diagnostic(name, [text, options], (observer) => {
    const quantity = realScalar(observer, text, name);
    if (exact && quantity.axes.length > 0) {
      const expansion = quantity.expander();
      return uniform(observer, [], () => {
        const { space, coefficients } = expansion();
        return [sign * summitOf({ space, coefficients: scaled(coefficients, sign) }).value];
      });
    }
    const measurement = onGrid(observer, quantity, scale);
    const { sample } = measurement.share ?? measurement;
    const own = (): number => sample().re.reduce((most, value) => Math.max(most, sign * value), -Infinity);
    return uniform(observer, [], () => [sign * observer.ranks.max(own())[0]]);
  });
}

/** The largest value on a grid, or anywhere. */
export const maximum = (expression: ExpressionLike, options: ExtremumOptions = {}): Diagnostic<number> =>
  extremum("maximum", expression, options);

/** The smallest value on a grid, or anywhere. */
export const minimum = (expression: ExpressionLike, options: ExtremumOptions = {}): Diagnostic<number> =>
  extremum("minimum", expression, options);

/** The point ∫ x ρ / ∫ ρ, in Cartesian coordinates. A periodic axis is cut at its ends. */
export function centreOfMass(density: ExpressionLike): Diagnostic<number[]> {
  const text = checkExpression(density);
  return diagnostic("centreOfMass", [text], (observer) => {
    const moments = realScalar(observer, text, "centre of mass").moments();
    return uniform(observer, [moments().means.length - 1], () => {
      const {
        means: [mass, ...first],
        size,
      } = moments();
      if (Math.abs(mass) <= 100 * EPSILON * size)
        fail(
          "non-finite",
          `${text} has no centre of mass at t = ${observer.time}, since its integral is zero.`,
        );
      return first.map((moment) => moment / mass);
    });
  });
}

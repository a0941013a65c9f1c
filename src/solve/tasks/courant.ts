/** How fast a flow crosses the cells of the grid. */
import { broadcast, sliceAlong } from "../../core/axes.js";
import { wholeBox } from "../../core/boxes.js";
import { isList, refuse } from "../../core/checks.js";
import { fail } from "../../core/errors.js";
import { magnitudes, sizeOf } from "../../core/ndarray.js";
import type { ExpressionLike } from "../../equations/expression.js";
import type { Node } from "../../equations/graph.js";
import { build } from "../../equations/tensors.js";
import { onGrid, uniform } from "./fields.js";
import type { Observer } from "./observer.js";
import { checkExpression, diagnostic } from "./task.js";
import type { Diagnostic } from "./task.js";

/** A vector expression, or several whose speeds add. In one dimension a scalar serves. */
export type Velocity = ExpressionLike | readonly ExpressionLike[];

export function checkVelocity(given: Velocity | undefined): string[] | undefined {
  if (isList(given) && given.length === 0) refuse("velocity", "one or more expressions", given);
  return given === undefined ? undefined : [given].flat().map(checkExpression);
}

function soleVelocity({ symbols, modes }: Observer): string[] {
  const names = symbols.fields.filter(({ shape }) => shape.length === 1).map(({ name }) => name);
  if (names.length === 1) return names;
  const example = modes.length === 1 ? '"u"' : '"u" or "skew(grad(psi))"';
  return fail(
    "invalid-argument",
    `The problem has ${names.length} vector unknowns, so name the velocity, such as ${example}.`,
  );
}

/** Prepares to find the largest Σ |u_i| / Δx_i on the grid. */
export function crossingRate(observer: Observer, velocities: readonly string[] | undefined): () => number {
  const { modes } = observer;
  const measurements = (velocities ?? soleVelocity(observer)).map((text) => {
    const quantity = observer.compile(`The velocity ${text}`, (lower, g) => {
      const { shape, components } = lower(text);
      if (shape.length !== 1 && shape.length + modes.length !== 1)
        fail("incompatible", `The velocity ${text} must be a vector.`);
      const along = (axis: number): Node =>
        components[shape.length === 0 ? 0 : g.frame.indexOf(axis)] ?? g.constant(0);
      return build([modes.length], along);
    });
    return onGrid(observer, quantity);
  });
  // Each process looks at its own part of the grid, unless a velocity has too few axes to be shared out.
  const shares = measurements.flatMap(({ share }) => share ?? []);
  const isShared = shares.length === measurements.length;
  const box = isShared
    ? shares[0].box
    : wholeBox([modes.length, ...modes.map((count, axis) => observer.d.points(axis, count).length)]);
  const [start, shape] = [box.start.slice(1), box.shape.slice(1)];
  const weights = modes.map((_, axis) => {
    const line = sliceAlong(observer.d.inverseSpacing(axis), axis, start[axis], shape[axis]);
    return broadcast(line, shape).re;
  });
  const rates = new Float64Array(sizeOf(shape));
  return () => {
    rates.fill(0);
    for (const { sample } of isShared ? shares : measurements) {
      const values = broadcast(sample(), box.shape);
      const speeds = values.im ? magnitudes(values) : values.re;
      for (let axis = 0, at = 0; axis < modes.length; axis++) {
        const weight = weights[axis];
        for (let i = 0; i < rates.length; i++) rates[i] += Math.abs(speeds[at++]) * weight[i];
      }
    }
    return observer.ranks.max(rates.reduce((most, rate) => (rate > most ? rate : most), 0))[0];
  };
}

/** The CFL number: the step times the largest Σ |u_i| / Δx_i. The velocity is by default the one vector unknown. */
export function cfl(velocity?: Velocity): Diagnostic<number> {
  const texts = checkVelocity(velocity);
  return diagnostic("cfl", texts ?? [], (observer) => {
    const rate = crossingRate(observer, texts);
    return uniform(observer, [], () => [observer.step * rate()]);
  });
}

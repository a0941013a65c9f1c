/** Funs from text in the equation language. A formula shows where it may be singular, as a black box cannot. */
import { broadcast, stack } from "../core/axes.js";
import { isRecord, refuse } from "../core/checks.js";
import { isOne, isZero, narrow } from "../core/complex.js";
import { BINARY } from "../core/elementary.js";
import { fail } from "../core/errors.js";
import { reshape } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { toValue } from "../core/values.js";
import type { Value } from "../core/values.js";
import { isExpressionLike } from "../equations/expression.js";
import { constantOf, descendants, memoised } from "../equations/graph.js";
import type { Node } from "../equations/graph.js";
import { sampleKnown } from "../equations/known.js";
import { Lowering } from "../equations/lower.js";
import { parseExpression } from "../equations/parser.js";
import type { Tensor } from "../equations/tensors.js";
import { gather } from "../fun/algebra.js";
import { checkFunOptions, fromSource, identityIn } from "../fun/building.js";
import { differentiate } from "../fun/calculus.js";
import { checkedProduct, checkedSum, outcomeOf } from "../fun/checked.js";
import type { FunOptions } from "../fun/construct.js";
import { applyChecked } from "../fun/elementary.js";
import { constant, valuesOnGrid } from "../fun/expansion.js";
import type { Expansion } from "../fun/expansion.js";
import { funConstructor, Fun as OfFunction } from "../fun/fun.js";
import type { FunConstructor } from "../fun/fun.js";
import { integral } from "../fun/integrals.js";
import { toFun } from "../fun/object.js";
import type { Source } from "../fun/probes.js";
import type * as Types from "../fun/types.js";
import { isCurved } from "../spaces/curved/space.js";
import type { Coordinates, Space } from "../spaces/space.js";
import { isSpace, toSpace, withValueShape } from "../spaces/tensor.js";

/** The value of some text. In one variable, t is that variable too, and z is the point of a contour. */
function lowered(text: string, space: Space, given: unknown): Tensor {
  if (!isRecord(given)) refuse("parameters", "an object", given);
  const [{ names, axes }, parameters] = [space, new Map(Object.entries(given))];
  const definitions = new Map(names.length === 1 && !parameters.has("t") ? [["t", names[0]]] : []);
  if (axes.length === 1 && axes[0].domain.contour && !parameters.has("z"))
    parameters.set("z", toFun(identityIn(space)));
  const symbols = { space, components: names, fields: [], parameters, definitions, isComplex: true };
  const { value } = new Lowering(symbols).lower(parseExpression(text));
  if (value.components.some((node) => node.hasTime))
    fail(
      "parse",
      `A Fun of (${names.join(", ")}) cannot depend on time or on noise. Give t among its parameters.`,
    );
  return value;
}

function sourceOf(space: Space, { shape, components }: Pick<Tensor, "shape" | "components">): Source {
  const onGrid = (grids: readonly Float64Array[]): NdArray => {
    const counts = grids.map(({ length }) => length);
    return reshape(stack(components.map((node) => broadcast(sampleKnown(space, node, grids, 0), counts))), [
      ...shape,
      ...counts,
    ]);
  };
  return { name: "The expression", onGrid };
}

/** The denominator of a reciprocal. A graph holds a/b as a times 1/b, which may have a pole where a/b has none. */
function denominatorOf(node: Node): Node | undefined {
  const top = node.kind === "call" && node.f === BINARY.div ? constantOf(node.args[0]) : undefined;
  return top && isOne(top) && node.kind === "call" ? node.args[1] : undefined;
}

const factorsOf = (node: Node, depth = 0): readonly Node[] =>
  node.kind === "product" && depth < 4
    ? node.factors.flatMap((factor) => factorsOf(factor, depth + 1))
    : [node];

/** The nodes of one variable by the arithmetic of Funs, which cuts at kinks and factors out singularities. */
function byArithmetic(space: Space): (node: Node) => Expansion {
  const number = (value: number | Types.Scalar): Expansion => constant(space, value);
  const product = (nodes: readonly Node[]): Expansion => nodes.map(build).reduce(checkedProduct, number(1));
  const build = memoised((node): Expansion => {
    switch (node.kind) {
      case "coordinate":
        return identityIn(space);
      case "sum":
        return [
          ...node.terms.map((term) => checkedProduct(build(term.node), number(narrow(term.weight)))),
          ...(isZero(node.constant) && node.terms.length > 0 ? [] : [number(narrow(node.constant))]),
        ].reduce(checkedSum);
      case "product": {
        const factors = factorsOf(node);
        const [above, below] = [
          factors.filter((factor) => !denominatorOf(factor)),
          factors.flatMap((factor) => denominatorOf(factor) ?? []),
        ];
        return below.length === 0 ? product(above) : applyChecked(BINARY.div, product(above), product(below));
      }
      case "call":
        return applyChecked(node.f, ...node.args.map(build));
      case "derivative":
        return differentiate(build(node.operand), [1]);
      case "integral":
        return number(toValue(integral(build(node.operand))) as Types.Scalar);
      case "restriction":
        return number(toValue(reshape(valuesOnGrid(build(node.operand), [[node.at]]), [])) as Types.Scalar);
      default:
        return fromSource(sourceOf(space, { shape: [], components: [node] }), space, false, {
          splitting: true,
        });
    }
  });
  return build;
}

/** The functions that are smooth on the whole real line. */
const ENTIRE = /^(exp|sin|cos|sinh|cosh|tanh|atan|asinh|conj|real|imag)$/;
/** Empirical: a series this short has no weak singularity that is worth finding. */
const SHORT = 128;

function fromText(text: unknown, where: unknown, { parameters = {}, ...options }: FunOptions): unknown {
  if (!isExpressionLike(text)) refuse("The first argument of Fun", "a function, a number or text", text);
  checkFunOptions(options);
  const base = isCurved(where) ? where : toSpace(where ?? [-1, 1]);
  const value = lowered(text.toString(), base, parameters);
  const source = sourceOf(base, value);
  if (isCurved(base))
    return OfFunction(
      (...point) => toValue(reshape(source.onGrid(point.map((x) => Float64Array.of(x))), value.shape)),
      base,
      options,
    );
  const sampled = (more: FunOptions = {}): Expansion =>
    fromSource(source, withValueShape(base, value.shape), isSpace(where), { ...options, ...more });
  if (isSpace(where) || base.axes.length > 1 || options.length !== undefined) return toFun(sampled());
  const isSmooth = descendants(value.components).every((node) =>
    node.kind === "call" ? ENTIRE.test(node.f.name) : node.kind !== "data",
  );
  if (Object.keys(options).length > 0) return toFun(sampled({ splitting: options.splitting ?? !isSmooth }));
  const attempts = [
    () =>
      fromSource(source, withValueShape(base, value.shape), !isSmooth, isSmooth ? {} : { maxLength: SHORT }),
    () => {
      const entries = value.components.map(byArithmetic(base));
      return value.shape.length === 0 ? entries[0] : gather(value.shape, entries);
    },
    // A part may be no Fun though the whole is one, as in exp(-1/x^2).
    () => sampled(base.axes[0].domain.isBounded ? { splitting: true } : {}),
  ];
  const found = attempts.slice(0, -1).reduce<Expansion | undefined>((done, attempt) => {
    const outcome = done ?? outcomeOf(attempt);
    return outcome instanceof Error ? undefined : outcome;
  }, undefined);
  return toFun(found ?? attempts[2]());
}

/** An immutable function, held as coefficients in a space. */
export type Fun<V extends Value = number, P extends Coordinates = number> = Types.Fun<V, P>;

/** Makes Funs: immutable functions that are held to machine precision as coefficients in a space. */
export const Fun: FunConstructor = funConstructor(fromText);

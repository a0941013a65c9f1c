/** The real and imaginary parts of an expression, as expressions that take real values only. */
import type { Complex } from "../../core/complex.js";
import { ELEMENTARY } from "../../core/elementary.js";
import { imaginaryPart, realPart } from "../../core/ndarray.js";
import { isZero, memoised } from "../graph.js";
import type { Graph, Node } from "../graph.js";
import { withSmoothSquares } from "../linearise.js";
import { componentFields } from "../symbols.js";
import type { Symbols } from "../symbols.js";
import type { Tensor } from "../tensors.js";

export type Splitter = (node: Node) => readonly Node[];

/** `given` has the parts of any nodes that the caller knows. Unknowns are taken to be real unless the symbols are split. */
export function splitter(
  g: Graph,
  symbols: Symbols,
  given: (node: Node) => readonly Node[] | undefined = () => undefined,
): Splitter {
  const count = componentFields(symbols).length / 2;
  const product = ([a, b]: readonly Node[], [c, d]: readonly Node[]): Node[] => [
    g.subtract(g.multiply(a, c), g.multiply(b, d)),
    g.add(g.multiply(a, d), g.multiply(b, c)),
  ];
  const constant = ({ re, im }: Complex): Node[] => [g.constant(re), g.constant(im)];
  const split: Splitter = memoised((node) => {
    const each = (part: (plane: number) => Node): Node[] => [part(0), part(1)];
    const known = given(node);
    if (known) return known;
    if (node.kind === "sum") {
      const terms = [
        constant(node.constant),
        ...node.terms.map(({ weight, node: term }) => product(constant(weight), split(term))),
      ];
      return each((plane) => g.add(...terms.map((term) => term[plane])));
    }
    if (node.kind === "product") return product(split(node.factors[0]), split(node.factors[1]));
    if (node.kind === "covariant")
      return each((plane) =>
        g.covariant(
          node.operator,
          node.args.map((arg) => split(arg)[plane]),
          node.index,
        ),
      );
    if (node.kind === "unknown" && symbols.isSplit)
      return each((plane) => g.unknown(node.index + plane * count, node.axes, true));
    if (node.kind === "rate") return each((plane) => g.rate(split(node.operand)[plane]));
    if (node.kind === "restriction")
      return each((plane) => g.restriction(node.axis, node.at, split(node.operand)[plane]));
    if (node.kind === "integral") return each((plane) => g.integral(node.axis, split(node.operand)[plane]));
    if (node.kind === "data" && !node.isReal)
      return [realPart, imaginaryPart].map((part) =>
        g.data((grids) => part(node.sample(grids)), node.axes, true),
      );
    if (node.kind === "array")
      return [
        g.array(
          node.name,
          node.f,
          node.args.map((arg) => split(arg)[0]),
        ),
        g.constant(0),
      ];
    if (node.kind !== "call") return [node, g.constant(0)];
    const [{ f }, args] = [node, node.args.map(split)];
    if (args.every((parts) => isZero(parts[1])))
      return [g.call(f, ...args.map((parts) => parts[0])), g.constant(0)];
    const [[re, im]] = args;
    if (f === ELEMENTARY.conj) return [re, g.scale(-1, im)];
    if (f === ELEMENTARY.real || f === ELEMENTARY.imag)
      return [f === ELEMENTARY.real ? re : im, g.constant(0)];
    const valueAt = (x: readonly number[]): Complex => {
      const z = args.map((_, k) => ({ re: x[2 * k], im: x[2 * k + 1] }));
      return (
        f.complex?.(...z) ?? {
          re: z.some((value) => value.im !== 0) ? NaN : f.real(...z.map((value) => value.re)),
          im: 0,
        }
      );
    };
    return each((plane) =>
      plane === 1 && f.realValued
        ? g.constant(0)
        : g.call({ name: f.name, real: (...x) => valueAt(x)[plane === 0 ? "re" : "im"] }, ...args.flat()),
    );
  });
  return split;
}

/** The real part of a tensor and, unless it is sure to be real, the imaginary part. */
export function partsOfTensor(g: Graph, symbols: Symbols, { shape, components }: Tensor): Tensor[] {
  const split = splitter(g, symbols);
  const parts = components.map((node) => split(withSmoothSquares(g, node)));
  const planes = components.every((node) => node.isReal) ? [0] : [0, 1];
  return planes.map((plane) => ({ shape, components: parts.map((part) => part[plane]) }));
}

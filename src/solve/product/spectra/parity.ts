/** Which expressions are cosine series along the mirrored axes, and which are sine series. */
import * as C from "../../../core/complex.js";
import { BINARY } from "../../../core/elementary.js";
import type { Pointwise } from "../../../core/elementary.js";
import { fail } from "../../../core/errors.js";
import { largest, scaled } from "../../../core/ndarray.js";
import { apply } from "../../../core/pointwise.js";
import { isStatic, isZero, memoised, variesAlong } from "../../../equations/graph.js";
import type { Node } from "../../../equations/graph.js";
import { sampleKnown } from "../../../equations/known.js";
import type { Space } from "../../../spaces/space.js";
import type { SpectralLayout } from "./layout.js";

/** The signs that a reflection may give a value: neither, one, or both if the value is zero. */
type Signs = readonly number[];

const [EVEN, ODD]: Signs[] = [[1], [-1]];
const BOTH: Signs = [1, -1];

/** Arbitrary fractions, at which functions are compared with their reflections. */
const PROBES = Float64Array.of(0.0421, 0.1173, 0.2039, 0.2917, 0.3761, 0.4583);
const AGREEMENT = 1e-9;

function signsOfStatic(space: Space, node: Node, axis: number): Signs {
  const grids = space.axes.map(({ domain }, k) =>
    PROBES.map((s) => domain.left + (k === axis ? s : 2 * s) * domain.length),
  );
  const { left, right } = space.axes[axis].domain;
  const reflected = grids.with(
    axis,
    grids[axis].map((x) => left + right - x),
  );
  const [values, images] = [grids, reflected].map((points) => sampleKnown(space, node, points, 0));
  return BOTH.filter(
    (sign) => largest(apply(BINARY.add, images, scaled(values, -sign))) <= AGREEMENT * largest(values),
  );
}

function signsOfCall(f: Pointwise, args: readonly Signs[]): Signs {
  if (args.some((signs) => signs.length === 0)) return [];
  if (args.every((signs) => signs.includes(1))) return EVEN;
  const samples = Array.from(PROBES, (_, k) => {
    const point = args.map((_signs, j) => 2 * PROBES[(k + j) % PROBES.length]);
    return [f.real(...point), f.real(...point.map((x, j) => args[j][0] * x))];
  });
  return BOTH.filter((sign) =>
    samples.every(([value, image]) => Math.abs(image - sign * value) <= AGREEMENT * Math.abs(value)),
  );
}

function signsAlong(space: Space, axis: number): (node: Node) => Signs {
  const compute = (node: Node): Signs => {
    if (!variesAlong(node, axis)) return isZero(node) ? BOTH : EVEN;
    if (isStatic(node)) return signsOfStatic(space, node, axis);
    switch (node.kind) {
      case "unknown":
        return node.odd & (1 << axis) ? ODD : EVEN;
      case "sum":
        return (C.isZero(node.constant) ? BOTH : EVEN).filter((sign) =>
          node.terms.every((term) => signsOf(term.node).includes(sign)),
        );
      case "product":
        return [
          ...new Set(signsOf(node.factors[0]).flatMap((a) => signsOf(node.factors[1]).map((b) => a * b))),
        ];
      case "call":
        return signsOfCall(node.f, node.args.map(signsOf));
      case "array":
        return node.args.length > 0 ? signsOf(node.args[0]) : EVEN;
      case "derivative":
        return signsOf(node.operand).map((sign) => (node.axis === axis ? -sign : sign));
      default:
        return "operand" in node ? signsOf(node.operand) : EVEN;
    }
  };
  const signsOf = memoised(compute);
  return signsOf;
}

/**
 * A basis is named by a mask. It has a bit set for each mirrored axis along which it has sines, and for each constantless
 * axis along which it is uniform, and so holds one number in place of a series.
 */
export class Parities {
  /** The basis in which a constant is the first entry alone. */
  readonly ofConstant: number;
  readonly #axes: readonly { name: string; bit: number; signsOf: (node: Node) => Signs }[];

  constructor({ space, mirrored, constantless }: SpectralLayout) {
    this.ofConstant = constantless;
    this.#axes = mirrored.map(({ axis }) => ({
      name: space.names[axis],
      bit: 1 << axis,
      signsOf: signsAlong(space, axis),
    }));
  }

  /** The name of an axis along which a node does not have the symmetry of a basis. */
  conflict(node: Node, odd: number): string | undefined {
    return this.#axes.find(({ bit, signsOf }) => !signsOf(node).includes(odd & bit ? -1 : 1))?.name;
  }

  /** Whether a basis is a series along some constantless axis that a node does not vary along. */
  spreads(node: Node, basis: number): boolean {
    return (this.ofConstant & ~node.axes & ~basis) !== 0;
  }

  hasBasis(node: Node): boolean {
    return this.#axes.every(({ signsOf }) => signsOf(node).length > 0);
  }

  /** The basis that holds a node. */
  basisOf(node: Node): number {
    const odd = this.#axes.reduce(
      (bits, { bit, signsOf }) => (signsOf(node).includes(1) ? bits : bits | bit),
      this.ofConstant & ~node.axes,
    );
    const name = this.conflict(node, odd);
    if (name === undefined) return odd;
    return fail(
      "incompatible",
      `An expression is neither even nor odd in ${name}, so it has no cosine or sine series. Take its even and odd terms apart, and check the parity of the unknowns.`,
    );
  }
}

/** Matrices of operators. The methods are documented on the interface in types.ts. */
import type { Matrix } from "ml-matrix";
import { resize } from "../core/axes.js";
import { checkInteger, isList, refuse } from "../core/checks.js";
import { fail } from "../core/errors.js";
import { zeros } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { Printable } from "../core/printable.js";
import { counted } from "../core/wording.js";
import { componentsOf } from "../fun/expansion.js";
import { expansionOf, toFun } from "../fun/object.js";
import type { Fun, Scalar } from "../fun/types.js";
import { interlace } from "../linalg/interlace.js";
import type { Blocks } from "../linalg/interlace.js";
import { toAxis } from "../spaces/tensor.js";
import { higher, into } from "./action.js";
import type { Action } from "./action.js";
import { commonConstraints, constraintsOf, inferSpace, toScalarSpace } from "./inference.js";
import type { SpaceConstraints } from "./inference.js";
import { transposeOf } from "./matrices.js";
import { imageOf, operandFor, operatorRecipe, toOperator } from "./object.js";
import { adjointOf, numberRecipe, operatorProduct, operatorSum } from "./recipe.js";
import type { UnboundOperator } from "./recipe.js";
import { sumInRange } from "./terms.js";
import * as Types from "./types.js";
import { actionView, matrixOf, printCorner } from "./views.js";

type Entry = UnboundOperator<Action> | undefined;
type Grid = readonly Blocks<UnboundOperator<Action>>[];

/** The recipe of a user's block, and none for 0. */
export const blockRecipe = (value: unknown): Entry => (value === 0 ? undefined : operatorRecipe(value));

/** The entries of a user's list or vector-valued Fun, or nothing if the value is neither. */
export function entriesOf(value: unknown): unknown[] | undefined {
  const f = expansionOf(value);
  if (f?.space.valueShape.length === 1) return componentsOf(f).map((component) => toFun(component));
  return isList(value) ? Array.from(value) : undefined;
}

const gridOf = (rows: number, columns: number, entry: (i: number, j: number) => Entry): Grid =>
  Array.from({ length: rows }, (_, i) => Array.from({ length: columns }, (__, j) => entry(i, j)));

const plus = (a: Entry, b: Entry): Entry => (a && b ? operatorSum(a, b) : (a ?? b));

class BlockObject extends Printable {
  readonly shape: readonly [number, number];

  constructor(readonly grid: Grid) {
    super();
    this.shape = Object.freeze([grid.length, grid[0].length] as const);
    Object.freeze(this);
  }

  get #constraints(): SpaceConstraints {
    return commonConstraints(this.grid.flat().flatMap((entry) => (entry ? [entry.constraints] : [])));
  }

  /** Another block operator, or a single one repeated on the diagonal. */
  #operand(value: unknown): BlockObject {
    if (value instanceof BlockObject) return value;
    const [size, entry] = [this.shape[1], blockRecipe(value)];
    return new BlockObject(gridOf(size, size, (i, j) => (i === j ? entry : undefined)));
  }

  #mismatch(verb: string, other: BlockObject): never {
    return fail(
      "incompatible",
      `Block operators of ${this.shape.join(" by ")} and ${other.shape.join(" by ")} cannot be ${verb}.`,
    );
  }

  #map(f: (entry: UnboundOperator<Action>) => UnboundOperator<Action>): BlockObject {
    return new BlockObject(this.grid.map((row) => row.map((entry) => entry && f(entry))));
  }

  #flipped(): BlockObject {
    return new BlockObject(gridOf(this.shape[1], this.shape[0], (i, j) => this.grid[j][i]));
  }

  block(i: unknown, j: unknown): Types.Operator {
    const row = this.grid[checkInteger("A row", i, 0, this.shape[0] - 1)];
    return toOperator(row[checkInteger("A column", j, 0, row.length - 1)] ?? numberRecipe(0));
  }

  add(value: unknown): BlockObject {
    const other = this.#operand(value);
    if (String(other.shape) !== String(this.shape)) this.#mismatch("added", other);
    return new BlockObject(gridOf(...this.shape, (i, j) => plus(this.grid[i][j], other.grid[i][j])));
  }

  sub(value: unknown): BlockObject {
    return this.add(this.#operand(value).neg());
  }

  mul(value: unknown): BlockObject {
    const other = this.#operand(value);
    if (other.shape[0] !== this.shape[1]) this.#mismatch("multiplied", other);
    const entry = (i: number, j: number): Entry =>
      this.grid[i].reduce<Entry>((total, outer, k) => {
        const inner = other.grid[k][j];
        return plus(total, outer && inner && operatorProduct(outer, inner));
      }, undefined);
    return new BlockObject(gridOf(this.shape[0], other.shape[1], entry));
  }

  neg(): BlockObject {
    return this.mul(-1);
  }

  transpose(): BlockObject {
    return this.#flipped().#map(transposeOf);
  }

  adjoint(): BlockObject {
    return this.#flipped().#map((entry) => ({ ...adjointOf(entry), constraints: entry.constraints }));
  }

  on(where: unknown): BlockObject {
    const space = toScalarSpace("The space of an operator", where);
    return this.#map((entry) => operatorRecipe(toOperator(entry).on(space)));
  }

  apply(given: unknown): Fun[] {
    const values = entriesOf(given);
    if (values?.length !== this.shape[1])
      refuse("The operand", `a list of ${counted(this.shape[1], "function")}`, given);
    const shared = commonConstraints([this.#constraints, ...values.map(constraintsOf)]);
    return this.grid.map((row) => {
      const images = row.flatMap((entry, j) =>
        entry ? [imageOf(entry, operandFor({ ...shared, space: entry.constraints.space }, values[j]))] : [],
      );
      return toFun(images.length > 0 ? sumInRange(images) : operandFor(shared, 0));
    });
  }

  #corner(rows: number, columns: number): NdArray {
    const found =
      inferSpace(this.#constraints) ??
      fail("invalid-argument", "A block operator has no matrix until it has a space. Call on(space) first.");
    const space = toAxis("The space of a block operator's matrix", found);
    const [m, n] = [Math.ceil(rows / this.shape[0]), Math.ceil(columns / this.shape[1])];
    const strips = this.grid.map((row) => {
      const actions = row.map((entry) => entry?.on(entry.constraints.space?.axes[0] ?? space, n));
      const ranges = actions.flatMap((action) => (action ? [action.range] : []));
      const corners = actions.map((action) =>
        action ? actionView(() => into(action, ranges.reduce(higher))).corner(m, n) : zeros([m, n]),
      );
      return interlace(corners, 1);
    });
    return resize(interlace(strips), [rows, columns]);
  }

  toMatrix(rows: unknown, columns: unknown = rows): Matrix | { re: Matrix; im: Matrix } {
    return matrixOf({ height: Infinity, corner: (m, n) => this.#corner(m, n) }, rows, columns);
  }

  override toString(): string {
    const text = `BlockOperator([${this.grid.map((row) => `[${row.map((entry) => entry?.text ?? 0).join(", ")}]`).join(", ")}])`;
    const { space } = this.#constraints;
    if (space?.axes.length !== 1) return text;
    return `${text} on ${String(space)}\n${printCorner({ height: Infinity, corner: (m, n) => this.#corner(m, n) })}`;
  }
}

/** The rows of a user's block operator, with 0 for each absent block; or nothing if the value is none. */
export const rowsOfBlock = (value: unknown): unknown[][] | undefined =>
  value instanceof BlockObject
    ? value.grid.map((row) => row.map((entry) => (entry ? toOperator(entry) : 0)))
    : undefined;

/** An immutable matrix of operators. */
export type BlockOperator<V extends Scalar = number> = Types.BlockOperator<V>;

/** A matrix of operators, from its rows. A Fun or number stands for multiplication, and 0 for no block. */
export function BlockOperator<const R extends Types.BlockRows<Scalar>>(
  rows: R,
): BlockOperator<Types.ScalarIn<R>>;
export function BlockOperator(rows: unknown): unknown {
  const lists = isList(rows) ? Array.from(rows, (row) => (isList(row) ? Array.from(row) : [])) : [];
  if (lists.length === 0 || lists.some((row) => row.length === 0 || row.length !== lists[0].length))
    refuse("The rows of BlockOperator", "lists of one length, such as [[A, B], [0, C]]", rows);
  return new BlockObject(lists.map((row) => row.map(blockRecipe)));
}

/**
 * Pointwise expressions compiled to a list of SIMD kernel calls on one block of the grid.
 * A register is a plane of values, followed in a complex problem by their imaginary parts.
 */
import * as C from "../../../core/complex.js";
import type { Complex } from "../../../core/complex.js";
import { BINARY, ELEMENTARY } from "../../../core/elementary.js";
import type { NdArray } from "../../../core/ndarray.js";
import { applyInto } from "../../../core/pointwise.js";
import type { Node } from "../../../equations/graph.js";
import type { Arena } from "../../../kernels/arena.js";
import type { Address } from "../../../kernels/module.js";

const PARTS = new Set([ELEMENTARY.conj, ELEMENTARY.real, ELEMENTARY.imag]);

export class Program {
  readonly #arena: Arena;
  readonly #isComplex: boolean;
  /** Bytes in a plane. */
  readonly #bytes: number;
  readonly #registers = new Map<Node, Address>();
  readonly #leaf: (node: Node) => Address | undefined;
  readonly instructions: (() => void)[] = [];
  /** Whether an instruction does more than call kernels, and so must run on the main thread. */
  usesJavaScript = false;

  /** `leaf` gives the register of a node that the caller fills itself, and nothing for one to compute here. */
  constructor(
    arena: Arena,
    isComplex: boolean,
    planeBytes: number,
    leaf: (node: Node) => Address | undefined,
  ) {
    this.#arena = arena;
    this.#isComplex = isComplex;
    this.#bytes = planeBytes;
    this.#leaf = leaf;
  }

  /** The register that will hold a node once the instructions so far have run. */
  compile(node: Node): Address {
    const register = this.#registers.get(node) ?? this.#leaf(node) ?? this.#compute(node);
    this.#registers.set(node, register);
    return register;
  }

  #compute(node: Node): Address {
    const out = this.#arena.allocate((this.#isComplex ? 2 : 1) * this.#bytes);
    if (node.kind === "call") {
      this.#call(out, node);
      return out;
    }
    const { constant, terms } =
      node.kind === "sum" ? node : { constant: C.ZERO, terms: [{ weight: C.ONE, node }] };
    const { fill } = this.#arena.kernels;
    const bytes = this.#bytes;
    // A plane is set by the first thing written to it, and added to by the rest.
    const written = new Set<Address>();
    const planes = this.#isComplex ? [out, out + bytes] : [out];
    const set = (plane: Address, value: number): void => {
      written.add(plane);
      this.instructions.push(() => fill(plane, value, bytes));
    };
    if (!C.isZero(constant)) planes.forEach((plane, p) => set(plane, p === 0 ? constant.re : constant.im));
    for (const { weight, node: term } of terms) {
      const isFused =
        term.kind === "product" && (term === node || (!this.#registers.has(term) && term.hasUnknown));
      this.#accumulate(out, weight, isFused ? term.factors : [term], written);
    }
    for (const plane of planes) if (!written.has(plane)) set(plane, 0);
    return out;
  }

  /** out += weight · Π factors, for one or two factors. Where one is real, it is expanded into real products. */
  #accumulate(out: Address, weight: Complex, factors: readonly Node[], written: Set<Address>): void {
    const { scale, addScaled, product, addProduct, complexProduct } = this.#arena.kernels;
    const bytes = this.#bytes;
    const isEven = written.has(out) === written.has(out + bytes);
    if (factors.length === 2 && factors.every((factor) => !factor.isReal) && isEven) {
      const [x, y] = factors.map((factor) => this.compile(factor));
      const adds = Number(written.has(out));
      this.instructions.push(() => complexProduct(out, weight.re, weight.im, x, y, bytes, adds));
      written.add(out).add(out + bytes);
      return;
    }
    let monomials: { weight: Complex; planes: Address[] }[] = [{ weight, planes: [] }];
    for (const factor of factors) {
      const register = this.compile(factor);
      monomials = monomials.flatMap(({ weight: w, planes }) => [
        { weight: w, planes: [...planes, register] },
        ...(factor.isReal ? [] : [{ weight: C.mul(w, C.I), planes: [...planes, register + bytes] }]),
      ]);
    }
    for (const {
      weight: w,
      planes: [x, y],
    } of monomials) {
      for (const [to, s] of [
        [out, w.re],
        [out + bytes, w.im],
      ]) {
        if (s === 0) continue;
        const [one, two] = written.has(to) ? [addScaled, addProduct] : [scale, product];
        this.instructions.push(y === undefined ? () => one(to, s, x, bytes) : () => two(to, s, x, y, bytes));
        written.add(to);
      }
    }
  }

  /** Functions other than real division and the parts of a complex number run in JavaScript, whose Math is as fast as any that WebAssembly has. */
  #call(out: Address, { f, args }: Node & { kind: "call" }): void {
    const [arena, bytes] = [this.#arena, this.#bytes];
    const registers = args.map((arg) => this.compile(arg));
    if (f === BINARY.div && !this.#isComplex) {
      this.instructions.push(() => arena.kernels.quotient(out, registers[0], registers[1], bytes));
      return;
    }
    if (PARTS.has(f) && !args[0].isReal) {
      const { scale } = arena.kernels;
      const [re, im] = [registers[0], registers[0] + bytes];
      this.instructions.push(() => scale(out, 1, f === ELEMENTARY.imag ? im : re, bytes));
      // No instruction writes to the imaginary plane of a real node, which stays zero.
      if (f === ELEMENTARY.conj) this.instructions.push(() => scale(out + bytes, -1, im, bytes));
      return;
    }
    this.usesJavaScript = true;
    const view = (register: Address, isReal: boolean): NdArray => ({
      shape: [bytes / 8],
      re: arena.view(register, bytes / 8),
      im: isReal ? null : arena.view(register + bytes, bytes / 8),
    });
    this.instructions.push(() =>
      applyInto(
        view(out, !this.#isComplex),
        f,
        registers.map((register, k) => view(register, args[k].isReal)),
      ),
    );
  }
}

/** A problem in the form M X′ + L X = F(X, t), on which implicit-explicit schemes are written. */
import { isZero } from "../../equations/graph.js";
import type { Address, Kernels } from "../../kernels/module.js";
import { stateBytesOf } from "../discrete/discretisation.js";
import type { Discretisation } from "../discrete/discretisation.js";
import type { ImplicitFactors, MatrixPencil, Work } from "../discrete/matrix-pencil.js";
import { Balance } from "./balance.js";

export class ImexSystem {
  readonly pencil: MatrixPencil;
  readonly state: Address;
  readonly stateBytes: number;
  /** Prepares out = F(X, t). */
  readonly explicit: (out: Address) => (time: number) => void;
  /** Prepares to write the right sides of the imposed rows. */
  readonly imposed: (out: Address) => (time: number) => void;
  readonly balance: Balance | undefined;
  /** The present right sides of the imposed rows, unless all are zero; and their update, if they change in time. */
  readonly #imposed: Address | undefined;
  readonly #impose: ((time: number) => void) | undefined;
  /** The latest first. */
  readonly #factors: { gamma: number; readonly factors: ImplicitFactors }[] = [];

  constructor(readonly d: Discretisation) {
    const { equations } = (this.pencil = d.pencil);
    [this.state, this.stateBytes] = [d.state, stateBytesOf(d)];
    const [stepped, imposed] = [false, true].map((kind) =>
      [...equations.keys()].filter(
        (i) => equations[i].isImposed === kind && !equations[i].right.every(isZero),
      ),
    );
    [this.explicit, this.imposed] = [stepped, imposed].map((driven) => this.pencil.rightSides(driven));
    if (imposed.length > 0) {
      this.#imposed = this.allocateRows();
      const impose = this.imposed(this.#imposed);
      if (imposed.some((i) => equations[i].right.some((node) => node.hasTime))) this.#impose = impose;
      else impose(0);
    }
    this.keepFactors(1);
    this.balance = d.ranks.max(this.pencil.displaced.length)[0] > 0 ? new Balance(d) : undefined;
  }

  allocateRows(): Address {
    return this.d.allocate(this.pencil.rowBytes);
  }

  /** Prepares out = M X. */
  mass(out: Address): Work {
    return this.pencil.product("mass", out);
  }

  /** Prepares out = L X. */
  stiffness(out: Address): Work {
    return this.pencil.product("stiffness", out);
  }

  /** out += weight · x, for vectors of rows. */
  add(out: Address, weight: number, x: Address): void {
    if (weight !== 0) this.#update(this.d.arena.kernels.addScaled, out, weight, x);
  }

  /** out = weight · x, for vectors of rows. */
  assign(out: Address, weight: number, x: Address): void {
    this.#update(this.d.arena.kernels.scale, out, weight, x);
  }

  #update(kernel: Kernels["scale"], out: Address, weight: number, x: Address): void {
    const { rowParts, rowBytes } = this.pencil;
    const stride = rowBytes / rowParts;
    this.d.arena.spread(rowParts, (first, end) =>
      kernel(out + first * stride, weight, x + first * stride, (end - first) * stride),
    );
  }

  /** Makes room to keep the factors for the latest few values of γ. */
  keepFactors(count: number): void {
    while (this.#factors.length < count) this.#factors.push({ gamma: NaN, factors: this.pencil.factors() });
  }

  /** The factors of M + γL, with the imposed rows. */
  factorsAt(gamma: number): ImplicitFactors {
    // If none has this γ, the index -1 takes the one that has gone unused for longest.
    const index = this.#factors.findIndex((kept) => kept.gamma === gamma);
    if (index !== 0) this.#factors.unshift(...this.#factors.splice(index, 1));
    const [kept] = this.#factors;
    if (gamma !== kept.gamma) {
      kept.gamma = NaN;
      this.d.ranks.together(() => kept.factors.refactor(gamma));
      kept.gamma = gamma;
    }
    return kept.factors;
  }

  /** Sets X so that (M + γL) X = b and the imposed equations hold at the given time. It overwrites b. */
  solve(gamma: number, b: Address, time: number): void {
    const factors = this.factorsAt(gamma);
    this.#impose?.(time);
    if (this.#imposed !== undefined) this.add(b, 1, this.#imposed);
    factors.solve(b);
    this.balance?.check(factors, gamma, b, time);
  }
}

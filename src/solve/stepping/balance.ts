/** The check, after each implicit solve, that the rows which gauges displace still hold. */
import * as C from "../../core/complex.js";
import type { Address } from "../../kernels/module.js";
import { stateBytesOf } from "../discrete/discretisation.js";
import type { Discretisation } from "../discrete/discretisation.js";
import { genericEntry } from "../discrete/gauges.js";
import type { DisplacedRow, ImplicitFactors } from "../discrete/matrix-pencil.js";
import { Drift, solverError } from "../discrete/solvability.js";
import { tailsOfState } from "../discrete/tails.js";

export class Balance {
  readonly #drifts: Drift[];
  #isResumed = false;
  /** The largest tail that the state is known to have had since the last check. */
  #tail = 0;

  constructor(readonly d: Discretisation) {
    this.#drifts = d.pencil.displaced.map(() => new Drift());
  }

  /** Says that the state comes from an earlier run, whose drift was allowed. */
  resume(): void {
    this.#isResumed = true;
  }

  /** Counts the present tail towards the next check, since truncation has just changed the state. */
  noteTail(): void {
    this.#tail = Math.max(this.#tail, ...tailsOfState(this.d).map(({ ratio }) => ratio));
  }

  /** A row's residual at the state, and the sum of the sizes of its terms. Both are rates, whatever γ is. */
  #measure(
    { equation, place, entries }: DisplacedRow,
    gamma: number,
    b: Address,
  ): { residual: number; terms: number } {
    const [memory, x] = [this.d.arena.doubles, this.d.state / 8];
    const unit = this.d.pencil.equations[equation].isImposed ? 1 : 1 / gamma;
    let [re, im] = [unit * memory[b / 8 + place], unit * memory[b / 8 + place + 1]];
    let terms = Math.abs(re) + Math.abs(im);
    for (const { column, value, isRate } of entries) {
      const term = C.scale(
        C.mul(value, { re: memory[x + column], im: memory[x + column + 1] }),
        isRate ? unit : 1,
      );
      re -= term.re;
      im -= term.im;
      terms += Math.abs(term.re) + Math.abs(term.im);
    }
    return { residual: Math.abs(re) + Math.abs(im), terms };
  }

  /** The largest entry of each equation in a vector of rows. */
  #sizesIn(b: Address): number[] {
    const { arena, pencil, ranks } = this.d;
    const rows = arena.view(b, pencil.rowBytes / 8);
    return pencil.equations.map((_, equation) => {
      let size = 0;
      pencil.forEachRun(equation, (start, end) => {
        for (let i = start; i < end; i++) size = Math.max(size, Math.abs(rows[i]));
      });
      return ranks.max(size)[0];
    });
  }

  /**
   * For each displaced row, the change in its terms under a step of refinement, and their size when every equation
   * has generic data as large as it has in b. This takes two more solves, and b is lost.
   */
  #probe(factors: ImplicitFactors, gamma: number, b: Address): { change: number; scale: number }[] {
    const { arena, pencil, state } = this.d;
    const [sizes, solution, product] = [
      this.#sizesIn(b),
      arena.read(state, stateBytesOf(this.d) / 8),
      this.d.allocate(pencil.rowBytes),
    ];
    for (const part of ["mass", "stiffness", "imposed"] as const) {
      pencil.product(part, product)();
      arena.kernels.addScaled(b, part === "stiffness" ? -gamma : -1, product, pencil.rowBytes);
    }
    factors.solve(b);
    arena.kernels.fill(b, 0, pencil.rowBytes);
    const changes = pencil.displaced.map((row) => this.#measure(row, gamma, b).residual);
    for (const { subproblem } of pencil.displaced)
      subproblem.forEach(
        ({ equation, place, degree }, k) =>
          (arena.doubles[b / 8 + place] = sizes[equation] * genericEntry(k, degree)),
      );
    factors.solve(b);
    const found = pencil.displaced.map((row, k) => ({
      change: changes[k],
      scale: this.#measure(row, gamma, b).terms,
    }));
    arena.doubles.set(solution, state / 8);
    return found;
  }

  /** Judges the state, which the factors have just made of b. */
  check(factors: ImplicitFactors, gamma: number, b: Address, time: number): void {
    const { pencil, ranks } = this.d;
    const rows = pencil.displaced.map((row) => this.#measure(row, gamma, b));
    if (this.#isResumed) rows.forEach(({ residual }, k) => this.#drifts[k].inherit(residual));
    this.#isResumed = false;
    const isDue = rows.some(({ residual }, k) => this.#drifts[k].exceeds(residual));
    if (ranks.max(Number(isDue))[0] === 0) return;
    this.noteTail();
    const tail = this.#tail;
    this.#tail = 0;
    const probes = this.d.scoped(() => this.#probe(factors, gamma, b));
    probes.forEach(({ change, scale }, k) =>
      this.#drifts[k].check(rows[k].residual, scale, tail, solverError(change), time),
    );
  }
}

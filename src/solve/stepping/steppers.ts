/** The two engines that advance a system by one step of an implicit-explicit scheme. */
import type { Address } from "../../kernels/module.js";
import type { ImexSystem } from "./imex.js";
import { matrixCount } from "./schemes.js";
import type { Multistep, MultistepWeights, RungeKutta } from "./schemes.js";

export interface Stepper {
  /** Moves the system's state from `time` to `time + step`. The sizes of earlier steps come newest first. */
  readonly advance: (time: number, step: number, earlier: readonly number[]) => void;
  /** Works out what later steps need of the present state, as `advance` does before it moves. */
  readonly remember?: (time: number) => void;
  /** Makes what was last remembered part of the history. Until then, restoring the state undoes an advance. */
  readonly accept?: () => void;
}

/** A vector of rows, and the work that fills it from the current state. */
interface Slot {
  readonly rows: Address;
  readonly fill: (time: number) => void;
}

export function slot(system: ImexSystem, part: "mass" | "stiffness" | "explicit"): Slot {
  const rows = system.allocateRows();
  return { rows, fill: system[part](rows) };
}

/**
 * An additive Runge-Kutta scheme (Ascher, Ruuth and Spiteri 1997). With A the explicit table and H the implicit one,
 * stage i solves (M + h H_ii L) X_i = M X_0 + h Σ_(j<i) (A_ij F_j - H_ij L X_j). The last stage is the new state, so
 * equations without dt hold at the end of each step.
 */
export function rungeKuttaStepper(system: ImexSystem, table: RungeKutta): Stepper {
  const { explicit, implicit } = table;
  system.keepFactors(matrixCount(table));
  const b = system.allocateRows();
  const start = slot(system, "mass");
  const forces = explicit.map(() => slot(system, "explicit"));
  const isUsedLater = (j: number): boolean => implicit.slice(j).some((row) => row[j] !== 0);
  const stiff = implicit.map((_, j) => (isUsedLater(j) ? slot(system, "stiffness") : undefined));
  const fractions = [0, ...explicit.map((row) => row.reduce((sum, weight) => sum + weight))];
  return {
    advance(time, step) {
      start.fill(time);
      for (let i = 0; i < explicit.length; i++) {
        forces[i].fill(time + fractions[i] * step);
        stiff[i]?.fill(time);
        system.assign(b, 1, start.rows);
        for (let j = 0; j <= i; j++) {
          const product = stiff[j];
          system.add(b, step * explicit[i][j], forces[j].rows);
          if (product) system.add(b, -step * implicit[i][j], product.rows);
        }
        system.solve(step * implicit[i][i + 1], b, time + fractions[i + 1] * step);
      }
    },
  };
}

/** A `starter` takes the first steps, for which there is too little history. */
export function multistepStepper(
  system: ImexSystem,
  { depth, weights }: Multistep,
  starter?: Stepper,
): Stepper {
  const b = system.allocateRows();
  const wanted = weights(Array.from({ length: depth }, () => 1));
  /** For each part, its values at the latest states, the newest first. The first is free until a step fills it. */
  const histories = (["mass", "stiffness", "explicit"] as const)
    .filter((part) => wanted[part].length > 0)
    .map((part) => ({ part, slots: wanted[part].map(() => slot(system, part)) }));
  const remember = (time: number): void => {
    for (const { slots } of histories) slots[0].fill(time);
  };
  /** The latest steps' weights, which serve again while the steps stay the same. */
  let latest: { step: number; earlier: readonly number[]; weights: MultistepWeights } = {
    step: NaN,
    earlier: [],
    weights: wanted,
  };
  return {
    remember,
    advance(time, step, earlier) {
      remember(time);
      if (starter && earlier.length < depth - 1) return starter.advance(time, step, []);
      if (
        step !== latest.step ||
        earlier.length !== latest.earlier.length ||
        earlier.some((size, j) => size !== latest.earlier[j])
      )
        latest = { step, earlier, weights: weights([step, ...earlier]) };
      const now = latest.weights;
      for (const { part, slots } of histories) {
        now[part].forEach((weight, j) => {
          if (part === "mass" && j === 0) system.assign(b, weight, slots[j].rows);
          else system.add(b, part === "stiffness" ? -weight : weight, slots[j].rows);
        });
      }
      system.solve(now.gamma, b, time + step);
    },
    accept() {
      for (const { slots } of histories) slots.unshift(...slots.splice(-1));
    },
  };
}

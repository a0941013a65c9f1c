/** The two engines that advance a system by one step of a scheme. */
import type { ImplicitSystem } from "../spectral/system.js";
import type { Multistep, RungeKutta } from "./schemes.js";

export interface Stepper {
  /** Moves the system's state from `time` to `time + step`. */
  readonly advance: (time: number, step: number) => void;
  /** Makes the last advance part of the history. Without this it may be undone by restoring the state. */
  readonly accept: (step: number) => void;
}

/** A vector of rows, and the work that fills it from the current state. */
function slot<W>(system: ImplicitSystem, prepare: (out: number) => W): { rows: number; fill: W } {
  const rows = system.allocateRows();
  return { rows, fill: prepare(rows) };
}

function rungeKutta(system: ImplicitSystem, { explicit, implicit }: RungeKutta): Stepper {
  const b = system.allocateRows();
  const start = slot(system, (out) => system.mass(out));
  const forces = explicit.map(() => slot(system, (out) => system.explicit(out)));
  const stiff = implicit.slice(1).map(() => slot(system, (out) => system.stiffness(out)));
  const fractions = [0, ...explicit.map((row) => row.reduce((sum, weight) => sum + weight))];
  return {
    advance(time, step) {
      start.fill();
      for (let i = 0; i < explicit.length; i++) {
        forces[i].fill(time + fractions[i] * step);
        if (i > 0) stiff[i - 1].fill();
        system.assign(b, 1, start.rows);
        for (let j = 0; j <= i; j++) system.add(b, step * explicit[i][j], forces[j].rows);
        for (let j = 0; j < i; j++) system.add(b, -step * implicit[i][j], stiff[j].rows);
        system.solve(step * implicit[i][i], b, time + fractions[i + 1] * step);
      }
    },
    accept() {},
  };
}

function multistep(system: ImplicitSystem, { depth, weights }: Multistep): Stepper {
  const b = system.allocateRows();
  /** The newest first. The first is free until a step fills it. */
  const history = Array.from({ length: depth }, () => ({
    mass: slot(system, (out) => system.mass(out)),
    force: slot(system, (out) => system.explicit(out)),
  }));
  let earlier: number[] = [];
  return {
    advance(time, step) {
      history[0].mass.fill();
      history[0].force.fill(time);
      const { gamma, mass, explicit } = weights([step, ...earlier]);
      system.assign(b, mass[0], history[0].mass.rows);
      for (let j = 1; j < mass.length; j++) system.add(b, mass[j], history[j].mass.rows);
      for (let j = 0; j < explicit.length; j++) system.add(b, explicit[j], history[j].force.rows);
      system.solve(gamma, b, time + step);
    },
    accept(step) {
      earlier = [step, ...earlier].slice(0, depth - 1);
      history.unshift(...history.splice(-1));
    },
  };
}

export const stepperFor = (system: ImplicitSystem, scheme: RungeKutta | Multistep): Stepper =>
  scheme.kind === "multistep" ? multistep(system, scheme) : rungeKutta(system, scheme);

/** Exponential time differencing (Cox and Matthews 2002), for X' = cX + N with c diagonal. */
import * as C from "../../core/complex.js";
import type { Complex } from "../../core/complex.js";
import { fail } from "../../core/errors.js";
import { entryAt } from "../../core/ndarray.js";
import { PAIR } from "../../kernels/arena.js";
import type { Address } from "../../kernels/module.js";
import type { SpectralLayout } from "../product/spectra/layout.js";
import type { System } from "../product/spectra/system.js";
import { slot } from "./steppers.js";
import type { Stepper } from "./steppers.js";

/** Terms that sum φ_3 to rounding within the unit circle. */
const TERMS = 18;

/**
 * φ_0(z) = exp z to φ_3(z), where φ_k(z) = 1/k! + z φ_(k+1)(z). Upwards that recurrence cancels for small z,
 * so there it runs downwards, which is Horner's rule for the series.
 */
function phi(z: Complex): Complex[] {
  const inverseFactorials = [1, 1, 1 / 2, 1 / 6];
  if (C.abs(z) > 1) {
    const values = [C.exp(z)];
    for (let k = 0; k < 3; k++) values.push(C.div(C.sub(values[k], { re: inverseFactorials[k], im: 0 }), z));
    return values;
  }
  // k! φ_k = 1 + z (k+1)! φ_(k+1) / (k+1)
  const values: Complex[] = [];
  for (let k = TERMS, scaled = C.ONE; k >= 0; k--) {
    scaled = C.add(C.ONE, C.scale(C.mul(z, scaled), 1 / (k + 1)));
    if (k <= 3) values.unshift(C.scale(scaled, inverseFactorials[k]));
  }
  return values;
}

/** The factors of a step h for one mode of m X' + l X = F: those of X over h/2 and h, then those of F. */
function factorsOf(m: Complex, l: Complex, h: number): Complex[] {
  const z = C.scale(C.div(l, m), -h);
  const [half, whole] = [phi(C.scale(z, 0.5)), phi(z)];
  const ofForce = (phis: readonly Complex[], weights: readonly number[]): Complex =>
    C.div(
      weights.reduce((sum, weight, k) => C.add(sum, C.scale(phis[k + 1], h * weight)), C.ZERO),
      m,
    );
  return [
    half[0],
    whole[0],
    ofForce(half, [0.5]),
    ofForce(whole, [1, -3, 4]),
    ofForce(whole, [0, 2, -4]),
    ofForce(whole, [0, -1, 4]),
  ];
}

/** The places of the tables that `factorsOf` fills. */
const [HALF, WHOLE, STAGE, FIRST, MIDDLE, LAST] = [0, 1, 2, 3, 4, 5];

export function exponentialStepper(d: SpectralLayout, system: System): Stepper {
  const refuseSystem = (): never =>
    fail(
      "incompatible",
      "ETDRK4 needs a diagonal linear part: no bounded axis, and for each unknown one equation whose left side holds " +
        "that unknown alone, under dt for every mode. Move the couplings to the right sides, or use RK443.",
    );
  const { mass, stiffness, rowOf, rowStride } = system.diagonal?.() ?? refuseSystem();
  const { arena, pencils, spectrumBytes } = d;
  const { state, stateBytes } = system;
  const modes = mass.flatMap((_, k) =>
    Array.from({ length: pencils }, (_, p) =>
      [mass[k], stiffness[k]].map((part) => C.toComplex(entryAt(part, p))),
    ),
  );
  if (modes.some(([m, l]) => C.isZero(m) && !C.isZero(l))) refuseSystem();
  const forces = [0, 1, 2, 3].map(() => slot(system, "explicit"));
  const [start, middle, tables] = [1, 1, 6].map((count) => arena.allocate(count * stateBytes));
  const mixed = system.allocateRows();
  let tabulated = NaN;

  function tabulate(h: number): void {
    modes.forEach(([m, l], at) => {
      // A mode that its unknown lacks stays at zero.
      if (C.isZero(m)) return;
      factorsOf(m, l, h).forEach(({ re, im }, table) =>
        arena.doubles.set([re, im], (tables + table * stateBytes + at * PAIR) / 8),
      );
    });
    tabulated = h;
  }

  /** Sets the state to one table times an earlier state. */
  function propagate(table: number, from: Address): void {
    arena.kernels.fill(state, 0, stateBytes);
    arena.kernels.addScaledPencils(1, tables + table * stateBytes, from, PAIR, state, PAIR, modes.length);
  }

  /** Adds one table times a vector of rows. */
  function force(table: number, rows: Address): void {
    rowOf.forEach((row, k) => {
      const factors = tables + table * stateBytes + k * spectrumBytes;
      arena.kernels.addScaledPencils(
        1,
        factors,
        rows + row * PAIR,
        rowStride,
        state + k * spectrumBytes,
        PAIR,
        pencils,
      );
    });
  }

  return {
    advance(time, step) {
      if (step !== tabulated) tabulate(step);
      arena.kernels.scale(start, 1, state, stateBytes);
      forces[0].fill(time);
      propagate(HALF, start);
      force(STAGE, forces[0].rows);
      arena.kernels.scale(middle, 1, state, stateBytes);
      forces[1].fill(time + step / 2);
      propagate(HALF, start);
      force(STAGE, forces[1].rows);
      forces[2].fill(time + step / 2);
      system.assign(mixed, 2, forces[2].rows);
      system.add(mixed, -1, forces[0].rows);
      propagate(HALF, middle);
      force(STAGE, mixed);
      forces[3].fill(time + step);
      propagate(WHOLE, start);
      [FIRST, MIDDLE, MIDDLE, LAST].forEach((table, k) => force(table, forces[k].rows));
    },
  };
}

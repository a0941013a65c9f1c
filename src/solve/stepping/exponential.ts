/** Exponential time differencing (Cox and Matthews 2002), for X' = cX + N with c diagonal. */
import * as C from "../../core/complex.js";
import type { Complex } from "../../core/complex.js";
import { fail } from "../../core/errors.js";
import { entryAt } from "../../core/ndarray.js";
import { PAIR } from "../../kernels/arena.js";
import type { Address } from "../../kernels/module.js";
import type { DiagonalRun } from "../discrete/matrix-pencil.js";
import type { ImexSystem } from "./imex.js";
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

export function exponentialStepper(system: ImexSystem): Stepper {
  const refuseSystem = (): never =>
    fail(
      "incompatible",
      "ETDRK4 needs a diagonal linear part: only Fourier axes or a sphere, and for each unknown one equation whose left side " +
        "holds that unknown alone, under dt for every mode. Move the couplings to the right sides, or use RK443.",
    );
  const { d, state, stateBytes } = system;
  const { arena, symbols } = d;
  const { mass, stiffness, runs } = system.pencil.diagonal() ?? refuseSystem();
  const modes = Array.from(mass.re, (_, at) =>
    [mass, stiffness].map((part) => C.toComplex(entryAt(part, at))),
  );
  if (modes.some(([m, l]) => C.isZero(m) && !C.isZero(l))) refuseSystem();

  const half = symbols.isSplit ? modes.length / 2 : 0;
  const partnerOf = (entry: number): number => (entry < half ? entry + half : entry - half);
  const forces = [0, 1, 2, 3].map(() => slot(system, "explicit"));
  const [start, middle, tables, crossed] = [1, 1, 6, half ? 6 : 0].map((count) =>
    arena.allocate(count * stateBytes),
  );
  const mixed = system.allocateRows();
  const whole = half ? [0, half] : [0];
  const stateRuns = whole.map((entry) => ({
    entry,
    rowOffset: entry * PAIR,
    stride: PAIR,
    count: modes.length / whole.length,
  }));
  let tabulated = NaN;

  /** Where a + ib and a - ib gain the factors f and g, a becomes p a - q b and b becomes q a + p b, with p = (f + g)/2 and q = (f - g)/2i. */
  function tabulate(h: number): void {
    const put = (base: Address, table: number, at: number, { re, im }: Complex): void =>
      arena.doubles.set([re, im], (base + table * stateBytes + at * PAIR) / 8);
    modes.forEach(([m, l], at) => {
      // A mode that its unknown lacks stays at zero.
      if (C.isZero(m)) return;
      const [otherMass, otherStiffness] = modes[partnerOf(at)];
      const others = half ? factorsOf(otherMass, otherStiffness, h) : undefined;
      factorsOf(m, l, h).forEach((f, table) => {
        put(tables, table, at, others ? C.scale(C.add(f, others[table]), 0.5) : f);
        if (others) put(crossed, table, at, C.mul(C.sub(f, others[table]), { re: 0, im: -0.5 }));
      });
    });
    tabulated = h;
  }

  /** Adds to the state one table times a vector that lies in some runs. */
  function add(table: number, x: Address, layout: readonly DiagonalRun[]): void {
    const { addScaledSubproblems } = arena.kernels;
    for (const { entry, rowOffset, stride, count } of layout) {
      const at = table * stateBytes + entry * PAIR;
      addScaledSubproblems(1, tables + at, x + rowOffset, stride, state + entry * PAIR, PAIR, count);
      if (half)
        addScaledSubproblems(
          1,
          crossed + at,
          x + rowOffset,
          stride,
          state + partnerOf(entry) * PAIR,
          PAIR,
          count,
        );
    }
  }

  /** Sets the state to one table times an earlier state. */
  function propagate(table: number, from: Address): void {
    arena.kernels.fill(state, 0, stateBytes);
    add(table, from, stateRuns);
  }

  const force = (table: number, rows: Address): void => add(table, rows, runs);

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

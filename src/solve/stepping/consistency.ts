/**
 * Consistent initial values (Brown, Hindmarsh and Petzold 1998), from backward Euler steps of a vanishing size γ.
 *
 * A first step makes the equations without dt hold. That gives a stream function or a Stokes velocity, but leaves in a
 * pressure only the impulse that made the velocity solenoidal. A second step gives the pressure. It is solved for the
 * change D in the state, (M + γL) D = γ (F - L X), since in M X + γF rounding would swamp all that γ multiplies.
 */
import { fail } from "../../core/errors.js";
import { EPSILON } from "../../core/limits.js";
import type { MatrixPencil } from "../discrete/matrix-pencil.js";
import type { ImexSystem } from "./imex.js";

/** γ as a share of the shortest time scale. Its error is first order, and it is large enough to pivot on. */
const INSTANT = 1e-11;
/** The interval over which conditions are differenced in time, as a multiple of γ. */
const DIFFERENCE = 1e4;
/** A smaller relative change in an evolving component is the work of γ and rounding, and is not kept. */
const UNMOVED = 1e-8;
const MAX_PASSES = 50;

/** Whether some equation without dt has unknowns on its right side, so that it lags behind the state. */
export const hasLaggingRows = ({ equations }: MatrixPencil): boolean =>
  equations.some(({ isAlgebraic, isImposed }) => isAlgebraic && !isImposed);

/** The largest size of a - b. */
const distance = (a: Float64Array, b?: Float64Array): number =>
  a.reduce((most, x, i) => Math.max(most, Math.abs(x - (b?.[i] ?? 0))), 0);

/** Moves the state by passes that each change it less, until one changes nothing. Right sides may take a pass for each unknown. */
function iterate(system: ImexSystem, pass: () => void): void {
  const { d, pencil, state, stateBytes } = system;
  const least = hasLaggingRows(pencil) ? d.symbols.fields.length + 1 : 2;
  for (let [count, last] = [1, Infinity]; count <= (least > 2 ? MAX_PASSES : least); count++) {
    const before = d.arena.read(state, stateBytes / 8);
    pass();
    const after = d.arena.view(state, stateBytes / 8);
    const [change, size] = d.ranks.max(distance(after, before), distance(after));
    if (!Number.isFinite(size))
      fail("non-finite", "The equations without dt have no finite solution at the start.");
    if (change <= EPSILON * size || (count >= least && change > 0.9 * last)) return;
    last = change;
  }
}

function solveForState(system: ImexSystem, time: number, gamma: number): void {
  const { d, pencil, state, stateBytes } = system;
  const [b, force, product, now, later] = [0, 1, 2, 3, 4].map(() => system.allocateRows());
  const [explicit, mass, stiffness] = [system.explicit(force), system.mass(b), system.stiffness(product)];
  const factors = system.factorsAt(gamma);
  system.imposed(now)(time);
  system.imposed(later)(time + DIFFERENCE * gamma);
  system.add(later, -1, now);

  iterate(system, () => {
    mass();
    system.add(b, 1, now);
    if (hasLaggingRows(pencil)) {
      explicit(time);
      const rows = d.arena.view(force, pencil.rowBytes / 8);
      pencil.equations.forEach(
        ({ isAlgebraic }, i) => isAlgebraic || pencil.forEachRun(i, (start, end) => rows.fill(0, start, end)),
      );
      system.add(b, gamma, force);
    }
    factors.solve(b);
  });
  if (!pencil.evolving.includes(false)) return;

  iterate(system, () => {
    explicit(time);
    stiffness();
    system.assign(b, gamma, force);
    system.add(b, -gamma, product);
    system.add(b, 1 / DIFFERENCE, later);
    const before = d.arena.read(state, stateBytes / 8);
    factors.solve(b);
    const [change, length] = [d.arena.view(state, stateBytes / 8), d.spectrumBytes / 8];
    change.forEach(
      (entry, i) => (change[i] = before[i] + (pencil.evolving[Math.floor(i / length)] ? 0 : entry)),
    );
  });
}

/**
 * Solves for the components of the state that have no derivative in time. With `projects`, the others are moved too,
 * if they break a constraint or a condition. `step` is that of the run, if it is known.
 */
export function makeConsistent(system: ImexSystem, time: number, step: number, projects: boolean): void {
  const { d, pencil, state, stateBytes } = system;
  const [given, length] = [d.arena.read(state, stateBytes / 8), d.spectrumBytes / 8];
  const scale = Math.min(pencil.timeScale, 1e3 * step || Infinity);
  try {
    d.ranks.together(() =>
      d.scoped(() => solveForState(system, time, INSTANT * (Number.isFinite(scale) ? scale : 1))),
    );
  } catch (error) {
    d.arena.doubles.set(given, state / 8);
    throw error;
  }
  pencil.evolving.forEach((isEvolving, k) => {
    if (!isEvolving) return;
    const [before, after] = [
      given.subarray(k * length, (k + 1) * length),
      d.arena.view(state + k * d.spectrumBytes, length),
    ];
    const [change, size] = d.ranks.max(distance(after, before), distance(before));
    if (!projects || change <= UNMOVED * size) after.set(before);
  });
  if (projects) system.balance?.noteTail();
}

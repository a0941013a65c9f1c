/**
 * Structural analysis of a system of differential equations along one axis (Pryce, "A simple structural
 * analysis method for DAEs", 2001), which says how many conditions it needs and where truncation belongs.
 */

/** The smallest c, d ≥ 0 with d[j] - c[i] ≥ s[i][j], and with equality along some transversal. */
export interface Offsets {
  /** c: how often each equation must be differentiated to determine the highest derivatives. */
  readonly equations: readonly number[];
  /** d: the highest derivative of each unknown that then appears. */
  readonly unknowns: readonly number[];
  /** The transversal: for each unknown, the equation that determines it. */
  readonly owners: readonly number[];
}

/** Matches equation i to an unknown along allowed edges, moving earlier matches aside as needed. */
function augment(
  i: number,
  allowed: (i: number, j: number) => boolean,
  owner: number[],
  visited: Set<number>,
): boolean {
  return owner.some((_, j) => {
    if (!allowed(i, j) || visited.has(j)) return false;
    visited.add(j);
    if (owner[j] >= 0 && !augment(owner[j], allowed, owner, visited)) return false;
    owner[j] = i;
    return true;
  });
}

/**
 * The offsets of a square signature matrix, where s[i][j] is the highest derivative of unknown j in
 * equation i, or -Infinity if it is absent. Undefined if no equation can be given to each unknown.
 * The system needs Σd - Σc conditions.
 */
export function structuralOffsets(s: readonly (readonly number[])[]): Offsets | undefined {
  const anyOwner = s.map(() => -1);
  if (!s.every((_, i) => augment(i, (row, j) => s[row][j] >= 0, anyOwner, new Set()))) return undefined;

  // Pantelides' iteration: equations that compete for too few highest derivatives are differentiated together.
  const c = s.map(() => 0);
  const d = s.map((_, j) => Math.max(...s.map((row) => row[j])));
  const owner = s.map(() => -1);
  const isTight = (i: number, j: number): boolean => d[j] - c[i] === s[i][j];
  s.forEach((_, i) => {
    for (let visited = new Set<number>(); !augment(i, isTight, owner, visited); visited = new Set()) {
      c[i]++;
      for (const j of visited) {
        d[j]++;
        c[owner[j]]++;
      }
    }
  });
  return { equations: c, unknowns: d, owners: owner };
}

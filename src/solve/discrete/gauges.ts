/**
 * A gauge fixes something that the equations leave free. One of their rows then follows from the others, and the gauge
 * displaces it. That amounts to a smooth source in that equation, which vanishes if the problem is solvable.
 */
import { uniformAt } from "../../core/random.js";

/** A low row of an equation for the interior, which a gauge might displace. */
export interface Candidate {
  readonly degree: number;
  /** Whether its equation has a derivative in time. A source there would change what a run conserves. */
  readonly isEvolving: boolean;
}

/** The rows of each equation that are candidates. The first serves unless the free mode has mean zero. */
export const CANDIDATE_DEGREES = 4;
/** The relative errors in recovering a known vector at which a matrix is plainly regular, and has hardly a digit. Both are empirical. */
const [REGULAR, SINGULAR] = [1e-10, 1e-4];
const MAX_TRIALS = 200;

export const isSingular = (error: number): boolean => !(error <= SINGULAR);

function* subsets<T>(items: readonly T[], size: number): Generator<T[]> {
  if (size === 0) yield [];
  for (let k = size - 1; size > 0 && k < items.length; k++) {
    for (const rest of subsets(items.slice(0, k), size - 1)) yield [...rest, items[k]];
  }
}

/**
 * The rows that some gauges displace, or nothing if no choice leaves a regular matrix. `errorOf` tries a choice: it
 * solves for a known vector, and gives the relative error. Among equal candidates the earlier are preferred.
 */
export function chooseDisplaced<T extends Candidate>(
  candidates: readonly T[],
  gauges: number,
  errorOf: (choice: readonly T[]) => number,
): T[] | undefined {
  const ranked = candidates.toSorted(
    (a, b) => a.degree - b.degree || Number(a.isEvolving) - Number(b.isEvolving),
  );
  let [best, least, trials]: [T[] | undefined, number, number] = [undefined, SINGULAR, 0];
  for (const choice of subsets(ranked, gauges)) {
    if (++trials > MAX_TRIALS || (best && choice.some(({ degree }) => degree > 0))) break;
    const error = errorOf(choice);
    if (error <= REGULAR) return choice;
    // An error of the same order is no reason to pass over a better candidate.
    if (error <= (best ? least / 100 : least)) [best, least] = [choice, error];
  }
  return best;
}

/** Entry `index` of a smooth vector with no pattern, given the degree of its basis function. */
export const genericEntry = (index: number, degree: number): number =>
  (0.5 + uniformAt(0, index)) / (1 + degree) ** 4;

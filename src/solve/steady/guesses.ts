/** Newton's method from a user's guess, and from others when that fails. */
import { fail, FunspaceError } from "../../core/errors.js";
import { NEGLIGIBLE } from "../discrete/units.js";
import { attempt, newton, type NewtonOptions, type Nonlinear } from "../linearised/newton.js";

/** The shares of a guess that are tried when it fails. */
const WEAKER = [0.7, 0.5, 0.35, 0.25];
/** A second try gives up sooner than the first. */
const BRIEF = { leastDamping: 0.03 };

const RENORMALISATIONS = 6;

/**
 * A state near the simplest solution of L u = N(u), where N is close to a power, as in the Lane-Emden equation. Each
 * step is u ↦ L⁻¹ N(u), rescaled to the size at which that map would keep it (Petviashvili 1976).
 */
function groundState<P>(system: Nonlinear<P>, guess: readonly P[]): readonly P[] {
  const linear = system.linearise(system.combine([0, guess]));
  const sizeOf = (state: readonly P[]): number => Math.max(...system.sizes(state));
  let state = guess;
  for (let k = 0; k < RENORMALISATIONS; k++) {
    const image = linear.step(state);
    const degree = Math.log2(sizeOf(image) / sizeOf(linear.step(system.combine([0.5, state]))));
    if (!(degree > 1.1 && degree < 20))
      fail("no-convergence", "The nonlinear terms are no power of the unknowns.");
    state = system.combine([(sizeOf(image) / sizeOf(state)) ** (-degree / (degree - 1)), image]);
    state = system.chop(
      state,
      system.sizes(state).map((size) => 1e-6 * size),
    );
  }
  return state;
}

/**
 * Damped steps come to rest where R′ is singular, and a guess that is too strong for a nonlinear term has such a place
 * between it and the solution. Weaker ones are then tried, though zero is not taken for the answer. Next come the
 * problem's `otherGuesses`, and then steps that need not bring the solution nearer.
 */
export function newtonFromGuesses<P>(
  system: Nonlinear<P>,
  guess: readonly P[],
  options: NewtonOptions,
  otherGuesses: () => readonly (readonly P[])[] = () => [],
): readonly P[] {
  const [first, sizes] = [attempt(() => newton(system, guess, options)), system.sizes(guess)];
  if (!(first instanceof FunspaceError)) return first;
  if (system.isLinear || iterationsRanOut(first, options)) throw first;
  const size = Math.max(...sizes);
  const weaker =
    first.code === "no-convergence" && size > 0
      ? WEAKER.map((share) => () => system.combine([share, guess]))
      : [];
  const isAnswer = (found: readonly P[] | FunspaceError): found is readonly P[] =>
    !(found instanceof FunspaceError) &&
    (size === 0 || system.sizes(found).some((own, j) => own > NEGLIGIBLE * (sizes[j] || size)));
  for (const start of weaker.length > 0 ? [...weaker, () => groundState(system, guess)] : []) {
    const found = attempt(() => newton(system, start(), { ...options, ...BRIEF }));
    if (isAnswer(found)) return found;
  }
  const others = otherGuesses();
  const tries = [
    ...others.map((start) => ({ start, isBold: false })),
    ...others.slice(0, 1).map((start) => ({ start, isBold: true })),
  ];
  for (const { start, isBold } of tries) {
    const found = attempt(() => newton(system, start, { ...options, isBold }));
    if (isAnswer(found)) return found;
  }
  if (weaker.length + others.length === 0) throw first;
  const tried =
    others.length > 0
      ? "Guesses that meet the conditions failed too."
      : "Weaker multiples of the guess failed too.";
  return fail(first.code, `${first.message} ${tried}`, first.cause);
}

/** A user who limits the steps wants to hear that they were too few. */
const iterationsRanOut = ({ message }: FunspaceError, { maxIterations }: NewtonOptions): boolean =>
  maxIterations !== undefined && message.includes("maxIterations");

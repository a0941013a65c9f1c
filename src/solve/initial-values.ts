/** Initial-value problems: the public face of the march. */
import {
  checkChoice,
  checkFinite,
  checkInteger,
  checkOptions,
  checkPositive,
  checkTolerance,
  isList,
  isRecord,
  refuse,
} from "../core/checks.js";
import { fail } from "../core/errors.js";
import { counted } from "../core/wording.js";
import { type ExpressionLike, toText } from "../equations/expression.js";
import { descendants, type Node } from "../equations/graph.js";
import { Lowering } from "../equations/lower.js";
import { parseExpression } from "../equations/parser.js";
import { modelOf, Problem, symbolsOf, type Unknowns } from "../equations/problem.js";
import { asScalar } from "../equations/tensors.js";
import { type Expansion, fromComponents } from "../fun/expansion.js";
import { toFun } from "../fun/object.js";
import { isFunction } from "../fun/sampling.js";
import type { Fun } from "../fun/types.js";
import { isCurved } from "../spaces/curved/space.js";
import type { Coordinates } from "../spaces/space.js";
import type { Fields } from "./discrete/values.js";
import { toFields } from "./linearised/states.js";
import type { Ode, StateFunction } from "./marching/ode.js";
import { initialValueProblem } from "./marching/problem.js";
import { MAX_STEPS, trajectoryOf } from "./marching/trajectory.js";

/** The options of `solveIvp`. E holds the events, by name. */
export interface IvpOptions<E> {
  /** The error in each step, relative to the size of each component there. The default is 1e-13. */
  readonly tolerance?: number;
  /** The most steps, each of which is a piece of the result. The default is 100,000. */
  readonly maxSteps?: number;
  /** The longest step. Give it if a JavaScript right side has a brief feature, which a step could pass over. */
  readonly longestStep?: number;
  /** Functions whose changes of sign are to be found. */
  readonly events?: E;
  /** The events at whose first zero to stop. */
  readonly stop?: NoInfer<(keyof E & string) | readonly (keyof E & string)[]>;
}

/** The options of `solveIvp` for a JavaScript right side, whose state Y is a number or an array. */
export interface RightSideOptions<Y, E> extends IvpOptions<E> {
  /** The start and the end, which may be the earlier. */
  readonly span: readonly number[];
  readonly initial: Y;
}

/** What `solveIvp` finds. */
export interface IvpResult<S, E> {
  readonly solution: S;
  /** For each event, the times of its zeros after the start, in the order in which they were met. */
  readonly events: { readonly [Name in keyof E]: number[] };
  /** The time that was reached. */
  readonly end: number;
}

const IVP_OPTIONS = ["tolerance", "maxSteps", "longestStep", "events", "stop"] as const;

type Options = IvpOptions<Readonly<Record<string, unknown>>>;

/** Marches, with the events that `compile` makes from the user's. */
function run<S>(
  ode: Ode,
  { tolerance, maxSteps = MAX_STEPS, longestStep, events = {}, stop = [] }: Options,
  compile: (given: readonly (readonly [string, unknown])[]) => StateFunction,
  present: (components: Expansion[]) => S,
): IvpResult<S, Readonly<Record<string, unknown>>> {
  if (!isRecord(events)) refuse("events", "an object", events);
  const names = Object.keys(events);
  const terminal = (isList(stop) ? Array.from(stop) : [stop]).map((name) =>
    checkChoice("An event to stop at", name, names),
  );
  const longest = longestStep === undefined ? Infinity : checkPositive("longestStep", longestStep);
  const found = trajectoryOf(
    { ...ode, longestStep: Math.min(longest, ode.longestStep ?? Infinity) },
    {
      tolerance: tolerance === undefined ? undefined : checkTolerance(tolerance),
      maxSteps: checkInteger("maxSteps", maxSteps, 1, 10 * MAX_STEPS),
      events:
        names.length === 0
          ? undefined
          : {
              values: compile(Object.entries(events)),
              isTerminal: names.map((name) => terminal.includes(name)),
            },
    },
  );
  const times = Object.fromEntries(names.map((name, k) => [name, found.events[k]]));
  return Object.freeze({ solution: present(found.components), events: Object.freeze(times), end: found.end });
}

function ofProblem(problem: Problem, options: Options): IvpResult<unknown, object> {
  checkOptions("solveIvp", options, IVP_OPTIONS);
  const symbols = symbolsOf(problem);
  const lowering = new Lowering(symbols);
  const posed = isCurved(symbols.space)
    ? "its space must be a bounded interval"
    : initialValueProblem(modelOf(problem, lowering));
  if (typeof posed === "string")
    fail("ill-posed", `solveIvp cannot march this problem: ${posed}. solveBvp takes more kinds.`);
  const lower = ([name, text]: readonly [string, unknown]): Node => {
    const what = `The event ${name}`;
    const node = asScalar(what, lowering.lower(parseExpression(toText(what, text))).value);
    const isLocal = descendants([node]).every(
      ({ kind, hasUnknown }) => !hasUnknown || (kind !== "integral" && kind !== "restriction"),
    );
    return node.isReal && isLocal ? node : refuse(what, "a real expression in the values at one time", text);
  };
  return run(
    posed.ode,
    options,
    (given) => posed.valuesOf(given.map(lower)),
    (components) => toFields(symbols.fields, posed.unknownsOf(components)),
  );
}

function ofRightSide(
  rightSide: (t: number, y: unknown) => unknown,
  options: RightSideOptions<unknown, Readonly<Record<string, unknown>>>,
): IvpResult<unknown, object> {
  checkOptions("solveIvp", options, ["span", "initial", ...IVP_OPTIONS]);
  const { span, initial } = options;
  if (!isList(span) || span.length !== 2 || span[0] === span[1])
    refuse("span", "a start and a different end", span);
  const isNumber = typeof initial === "number";
  if (!isNumber && !(isList(initial) && initial.length > 0))
    refuse("initial", "a real number, or an array of them", initial);
  const y = Float64Array.from(isNumber ? [initial] : initial, (value) =>
    checkFinite("An initial value", value),
  );
  const n = y.length;
  const shown = (state: Float64Array): unknown => {
    if (isNumber) return state[0];
    const copy: number[] = [];
    for (let i = 0; i < n; i++) copy.push(state[i]);
    return copy;
  };
  const real = (what: string, value: unknown): number =>
    typeof value === "number" ? value : refuse(what, "a real number", value);
  const f: StateFunction = (t, state, out) => {
    const slope = rightSide(t, shown(state));
    if (isNumber) out[0] = real("The value of the right side", slope);
    else if (!isList(slope) || slope.length !== n)
      refuse("The value of the right side", `an array of ${counted(n, "number")}`, slope);
    else for (let i = 0; i < n; i++) out[i] = real("An entry of the right side", slope[i]);
  };
  const compile = (given: readonly (readonly [string, unknown])[]): StateFunction => {
    const events = given.map(([name, event]) =>
      isFunction(event) ? event : refuse(`The event ${name}`, "a function of t and y", event),
    );
    return (t, state, out) =>
      events.forEach(
        (event, k) =>
          (out[k] = real(
            `The value of the event ${given[k][0]}`,
            Reflect.apply(event, undefined, [t, shown(state)]),
          )),
      );
  };
  const times = Array.from(span, (time) => checkFinite("An end of span", time));
  return run(
    { f, differential: n, wanted: n, initial: y, times, name: "t", axis: "x" },
    options,
    compile,
    (components) => toFun(isNumber ? components[0] : fromComponents([n], components)),
  );
}

/**
 * Solves a Problem whose conditions all lie at one end of an interval, stiff or not, and with any constraints of index 1.
 * Its variable may be written t, and a derivative dt(u). Events are expressions.
 */
export function solveIvp<
  U extends Unknowns,
  C extends boolean,
  P extends Coordinates,
  const E extends Readonly<Record<string, ExpressionLike>> = Record<never, never>,
>(problem: Problem<U, C, P>, options?: IvpOptions<E>): IvpResult<Fields<U, C, P>, E>;
/** Solves y′ = f(t, y) for one real function. */
export function solveIvp<K extends string = never>(
  rightSide: (t: number, y: number) => number,
  options: RightSideOptions<number, Readonly<Record<K, (t: number, y: number) => number>>>,
): IvpResult<Fun, Record<K, unknown>>;
/** Solves y′ = f(t, y) for a vector of real functions. */
export function solveIvp<K extends string = never>(
  rightSide: (t: number, y: number[]) => ArrayLike<number>,
  options: RightSideOptions<ArrayLike<number>, Readonly<Record<K, (t: number, y: number[]) => number>>>,
): IvpResult<Fun<number[]>, Record<K, unknown>>;
export function solveIvp(
  problem: Problem | ((t: number, y: never) => unknown),
  options: object = {},
): unknown {
  return typeof problem === "function"
    ? ofRightSide(
        problem as (t: number, y: unknown) => unknown,
        options as RightSideOptions<unknown, Record<string, unknown>>,
      )
    : ofProblem(problem, options);
}

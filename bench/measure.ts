/** What every benchmark shares: timing, running a peer, and printing. */
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

export const median = (values: readonly number[]): number =>
  values.toSorted((a, b) => a - b)[values.length >> 1];

/** The seconds that some work takes, and its result. */
export function timed<T>(work: () => T): { seconds: number; result: T } {
  const start = performance.now();
  const result = work();
  return { seconds: (performance.now() - start) / 1000, result };
}

export const pathOf = (relative: string): string => fileURLToPath(new URL(relative, import.meta.url));

const PYTHON = process.env.FUNSPACE_PYTHON ?? "python3";
const ONE_CORE = {
  ...process.env,
  OMP_NUM_THREADS: "1",
  OPENBLAS_NUM_THREADS: "1",
  NUMEXPR_MAX_THREADS: "1",
};

/** Runs a command on one core, and reads the JSON on its last line of output. */
function figuresOf<T>(command: string, args: readonly string[]): T {
  const { status, stdout, stderr } = spawnSync(command, args, { env: ONE_CORE, encoding: "utf8" });
  if (status !== 0) throw new Error(`${args.join(" ")} failed:\n${stderr}`);
  return JSON.parse(stdout.trim().split("\n").at(-1) ?? "");
}

/** Runs one of our scripts in a fresh process, so that nothing is compiled or allocated beforehand. */
export const inFreshProcess = <T>(script: string, ...args: string[]): T =>
  figuresOf(process.execPath, [...process.execArgv, pathOf(script), ...args]);

/** Runs a script from peers/, or says that the Python module it needs is missing. */
export function peer<T>(module: string, script: string, ...args: string[]): T | undefined {
  if (spawnSync(PYTHON, ["-c", `import ${module}`], { env: ONE_CORE }).status === 0) {
    return figuresOf(PYTHON, [pathOf(`peers/${script}`), ...args]);
  }
  console.log(
    `${module} is not installed for ${PYTHON}, so only our figures follow. See docs/performance.md.`,
  );
  return undefined;
}

export function duration(seconds: number): string {
  const [unit, scale] = seconds >= 1 ? ["s", 1] : seconds >= 1e-3 ? ["ms", 1e3] : ["µs", 1e6];
  return `${(seconds * scale).toPrecision(3)} ${unit}`;
}

/** Prints our time, and beside it the peer's and the ratio. */
export function report(work: string, ours: number, theirs?: number): void {
  const beside =
    theirs === undefined
      ? ""
      : `${duration(theirs).padStart(12)}${`${(theirs / ours).toFixed(1)}×`.padStart(10)}`;
  console.log(`  ${work.padEnd(44)}${duration(ours).padStart(10)}${beside}`);
}

/** A benchmark with a wrong answer measures nothing. */
export function check(what: string, error: number, tolerance: number): void {
  if (!(error <= tolerance)) throw new Error(`${what} is off by ${error}, more than ${tolerance}.`);
}

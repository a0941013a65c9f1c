/** What every benchmark shares: timing, running a peer, and printing. */
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

export const median = (values: readonly number[]): number =>
  values.toSorted((a, b) => a - b)[values.length >> 1];

function processorTime(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

/** Seconds on the wall clock, or with FUNSPACE_CLOCK=cpu on the processor's, which other programs disturb less. */
export const now =
  process.env.FUNSPACE_CLOCK === "cpu" ? processorTime : (): number => performance.now() / 1000;

/** The seconds that some work takes, and its result. */
export function timed<T>(work: () => T): { seconds: number; result: T } {
  const start = now();
  const result = work();
  return { seconds: now() - start, result };
}

/** The seconds that repeated work takes once it is warm: the median of five rounds of 40 ms or more. */
export function typical(work: () => unknown, warmUp = 0.2): number {
  const mean = (span: number): number => {
    const start = now();
    let count = 0;
    for (; count === 0 || now() - start < span; count++) work();
    return (now() - start) / count;
  };
  mean(warmUp);
  return median(Array.from({ length: 5 }, () => mean(0.04)));
}

export const pathOf = (relative: string): string => fileURLToPath(new URL(relative, import.meta.url));

export const PYTHON = process.env.FUNSPACE_PYTHON ?? "python3";
const ONE_CORE = {
  ...process.env,
  OMP_NUM_THREADS: "1",
  OPENBLAS_NUM_THREADS: "1",
  NUMEXPR_MAX_THREADS: "1",
};

/** Runs a command on one core, and reads the JSON on its last line of output. */
export function figuresOf<T>(command: string, args: readonly string[]): T {
  const { status, stdout, stderr } = spawnSync(command, args, { env: ONE_CORE, encoding: "utf8" });
  if (status !== 0) throw new Error(`${args.join(" ")} failed:\n${stderr}`);
  return JSON.parse(stdout.trim().split("\n").at(-1) ?? "");
}

/** Runs one of our scripts in a fresh process, so that nothing is compiled or allocated beforehand. */
export const inFreshProcess = <T>(script: string, ...args: string[]): T =>
  figuresOf(process.execPath, [...process.execArgv, pathOf(script), ...args]);

/** Runs a script from peers/, or says that the Python module it needs is missing. */
export function peer<T>(module: string, script: string, ...args: string[]): T | undefined {
  const probe = `import importlib.util, sys; sys.exit(importlib.util.find_spec("${module}") is None)`;
  if (spawnSync(PYTHON, ["-c", probe]).status === 0) {
    return figuresOf(PYTHON, [pathOf(`peers/${script}`), ...args]);
  }
  console.log(
    `${module} is not installed for ${PYTHON}, so only our figures follow. See docs/performance.md.`,
  );
  return undefined;
}

export function duration(seconds: number): string {
  const rounded = Number(seconds.toPrecision(3));
  const [unit, scale] = rounded >= 1 ? ["s", 1] : rounded >= 1e-3 ? ["ms", 1e3] : ["µs", 1e6];
  return `${(rounded * scale).toPrecision(3)} ${unit}`;
}

/** A benchmark with a wrong answer measures nothing. */
export function check(what: string, error: number, tolerance: number): void {
  if (!(error <= tolerance)) throw new Error(`${what} is off by ${error}, more than ${tolerance}.`);
}

/** The largest difference between some values and what they should be. NaN if any is NaN. */
export const worstError = (values: ArrayLike<number>, exact: (index: number) => number): number =>
  Array.from(values).reduce((most, value, k) => Math.max(most, Math.abs(value - exact(k))), 0);

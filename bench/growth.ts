/** What each piece of work costs at ten times its size. */
import { CASES } from "../test/reference/cases.js";
import { airy, checkAiry } from "./airy.js";
import { FUN_WORK } from "./funs.js";
import { check, duration, inFreshProcess, typical } from "./measure.js";
import { printTable, ratio } from "./table.js";
import { ourDct } from "./transforms.js";

/** Some work, its size n, and its seconds at n and at 10n. */
type Growth = readonly [work: string, size: number, seconds: readonly number[]];

/** Ten times the modes of each case, shared between its axes. */
const LARGER = {
  rb2d: [1024, 160],
  shear2d: [512, 640],
  rb3d: [128, 128, 80],
  kdv: [10_240],
  cgl: [5120],
};

function simulation([name, larger]: [string, number[]]): Growth[] {
  const modes: number[] = CASES[name].modes;
  const runs = [modes, larger].map((counts) =>
    inFreshProcess<Record<string, number>>("run-steps.ts", name, ...counts.map(String)),
  );
  check(`The larger ${name}`, Math.abs(runs[1].square / runs[0].square - 1), CASES[name].tolerance);
  const size = modes.reduce((product, count) => product * count);
  return [
    [`${name}: a step`, size, runs.map(({ step }) => step)],
    [`${name}: set-up`, size, runs.map(({ setup }) => setup)],
  ];
}

function funs(): Growth[] {
  const runs = ["1", "10"].map((scale) => inFreshProcess<Record<string, number>>("run-funs.ts", scale));
  const sizes: Record<string, number> = { construct: 120, square: 1100, roots: 1100, evaluate: 100_000 };
  return FUN_WORK.map(({ key, work }) => [work, sizes[key], runs.map((run) => run[key])]);
}

/** The length of the solution grows as the scale to the power 3/2. */
function adaptiveSolve(): Growth {
  const seconds = [1000, 1000 * 10 ** (2 / 3)].map((scale) => {
    checkAiry(airy(scale));
    return typical(() => airy(scale), 1);
  });
  return ["the Airy solve", 20_000, seconds];
}

export function growth(): void {
  const rows: Growth[] = [
    ...Object.entries(LARGER).flatMap(simulation),
    ...funs(),
    ...[96, 4096].map((n): Growth => [`a DCT of length ${n}`, n, [n, 10 * n].map(ourDct)]),
    adaptiveSolve(),
  ];
  printTable(
    ["work", "at n", "at 10n", "growth", "of n log n"],
    rows.map(([work, n, [small, large]]) => [
      work,
      duration(small),
      duration(large),
      ratio(large / small),
      ratio((10 * Math.log(10 * n)) / Math.log(n)),
    ]),
  );
}

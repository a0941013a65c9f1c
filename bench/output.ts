/** What snapshots cost a run. */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { FileOutput, openOutput } from "funspace/io";
import { CASES, startCase } from "../test/reference/cases.js";
import { check, duration, median, now } from "./measure.js";
import { printTable } from "./table.js";

export async function output(): Promise<void> {
  const folder = mkdtempSync(`${tmpdir()}/funspace-`);
  const snapshots = FileOutput(`${folder}/run`, {
    every: { iterations: 10 },
    tasks: { b: "b", u: "u", p: "p" },
  });
  const sim = startCase("rb2d");
  const iterations = 100;
  const time = async (outputs: (typeof snapshots)[]): Promise<number> => {
    const start = now();
    await sim.run({ iterations, dt: CASES.rb2d.dt / 10, outputs });
    return (now() - start) / iterations;
  };
  await time([snapshots]);
  // Runs with and without alternate, so that both see the same machine.
  const pairs: number[][] = [];
  for (let round = 0; round < 7; round++) pairs.push([await time([]), await time([snapshots])]);
  const stored = await openOutput(`${folder}/run`);
  check(
    "The last snapshot",
    Math.abs(stored.fun("b", -1)(0.7, 0.3) - sim.evaluate("b(x=0.7, z=0.3)")),
    1e-13,
  );
  stored.close();
  rmSync(folder, { recursive: true });

  const slower = median(pairs.map(([without, within]) => within / without)) - 1;
  const steps = [0, 1].map((k) => duration(median(pairs.map((pair) => pair[k]))));
  printTable(["a step without", "a step with", "slower by"], [[...steps, `${(100 * slower).toFixed(1)}%`]]);
}

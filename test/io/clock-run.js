// The run of clock.ts as a process of its own. Usage: clock-run.js JOB FOLDER COUNT
import { Fourier, Problem, Simulation } from "funspace";
import { Checkpoint, FileOutput } from "funspace/io";

const [job, folder, count] = process.argv.slice(2);
const clock = Problem({ space: Fourier(), unknowns: { u: "scalar" }, equations: ["dt(u) = 1"] });
const write = (path, iterations) =>
  Simulation(clock, { modes: 256, scheme: "SBDF1" }).run({
    iterations,
    dt: 1,
    outputs: [FileOutput(path, { every: { iterations: 1 }, tasks: { u: "u" } })],
  });
const report = ({ name, code, message }) => console.log(name, code, message);

const JOBS = {
  write: () => write(folder, Number(count)).catch(report),
  checkpoint: () =>
    Simulation(clock, { modes: Number(count) })
      .run({ iterations: 1, dt: 1, outputs: [Checkpoint(folder, { every: { time: 1 }, mode: "overwrite" })] })
      .catch(report),

  /** From an instant that it reads, it starts runs on a series of folders at set times, and prints which it won. */
  async race() {
    await write(`${folder}/warm-${process.pid}`, 3);
    console.log("ready");
    const instant = Number((await process.stdin.toArray()).join(""));
    const wins = [];
    for (let round = 0; round < Number(count); round++) {
      while (Date.now() < instant + 200 * round);
      await write(`${folder}/${round}`, 3).then(
        () => wins.push(round),
        (error) => error.code === "io" || report(error),
      );
    }
    console.log(JSON.stringify(wins));
  },
};
await JOBS[job]();

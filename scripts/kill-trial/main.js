// Kills runs and merges with SIGKILL at random moments, and checks that no completed write is lost.
// Usage: node scripts/kill-trial/main.js [KILLS] [TRIAL...], after a build. "ranks" needs Open MPI.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdtempSync, readdirSync, rmSync, watch } from "node:fs";
import { tmpdir } from "node:os";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { openOutput } from "funspace/io";
import { readCheckpoint } from "../../dist/io/checkpoint.js";
import { loadHdf5 } from "../../dist/io/hdf5/library.js";
import { LAUNCHERS } from "../../test/parallel/launch.js";
import { KINDS } from "./kinds.js";

const [victim, command] = ["victim.js", "../../dist/cli/main.js"].map((path) =>
  fileURLToPath(new URL(path, import.meta.url)),
);
const root = mkdtempSync(`${tmpdir()}/funspace-kills-`);
const h5 = await loadHdf5();

/** Sends the signal after a delay. The returned function calls that off, and tells whether it was sent. */
function killLater(pid, milliseconds) {
  let isSent = false;
  const timer = setTimeout(() => {
    try {
      isSent = process.kill(pid(), "SIGKILL");
    } catch {
      // It has just ended.
    }
  }, milliseconds);
  return () => (clearTimeout(timer), isSent);
}

/** Milliseconds that the last run took to reach its first write, and of writing within which most kills fall. */
let startUp = 100;
const WRITING = 80;

/** One life of a run. A quarter of the kills fall while it resumes, locks and repairs. */
async function live(kind, folder, isDoomed) {
  const { ranks, writes } = KINDS[kind];
  const launcher = ranks
    ? [...LAUNCHERS["Open MPI"], "--mca", "odls_base_sigkill_timeout", "0", "-n", `${ranks}`]
    : [];
  const [program, ...args] = [...launcher, process.execPath, victim, kind, folder, `${writes}`];
  const child = spawn(program, args, { stdio: ["ignore", "pipe", "pipe"] });
  const [pids, isEarly] = [[], Math.random() < 0.25];
  const anyRank = () => pids[Math.floor(Math.random() * pids.length)];
  let [written, errors, born, disarm] = [-1, "", 0, undefined];
  child.stderr.on("data", (text) => (errors += text));
  createInterface(child.stdout).on("line", (line) => {
    if (line.startsWith("pid ")) {
      pids.push(Number(line.slice(4)));
      born = performance.now();
      if (isDoomed && isEarly) disarm ??= killLater(anyRank, startUp * Math.random());
    } else if (/^\d+$/.test(line)) {
      if (written < 0) startUp = performance.now() - born;
      written = Number(line);
      if (isDoomed) disarm ??= killLater(anyRank, WRITING * Math.random());
    }
  });
  const [code] = await once(child, "close");
  const isKilled = Boolean(disarm?.()) && code !== 0;
  assert(isKilled || code === 0, `A run in ${folder} failed:\n${errors}`);
  return { isKilled, written };
}

/** Each write of an output as text, to the bit. */
async function writesIn(path) {
  if (
    !existsSync(path) ||
    (!path.endsWith(".h5") && !readdirSync(path).some((name) => /^run_s\d+\.\w+$/.test(name)))
  )
    return [];
  const stored = await openOutput(path);
  const bits = (task, k) => Buffer.from(stored.read(task, k).data.buffer).toString("base64");
  const writes = stored.times.map((time, k) =>
    [time, stored.iterations[k], bits("u", k), bits("energy", k)].join(),
  );
  stored.close();
  return writes;
}

async function unbroken(kind) {
  const folder = mkdtempSync(`${root}/whole-`);
  await live(kind, folder, false);
  const expected = await writesIn(`${folder}/run`);
  assert.equal(expected.length, KINDS[kind].writes + 1);
  return { folder, expected };
}

/** Kills a run again and again. Each time its output must be a prefix of the unbroken run's, and in the end all of it. */
async function killRuns(kind, count) {
  const [{ expected }, { checkpointEvery }] = [await unbroken(kind), KINDS[kind]];
  for (let kills = 0; kills < count;) {
    const folder = mkdtempSync(`${root}/${kind}-`);
    for (let [isKilled, written, kept] = [true, -1, 0]; isKilled; kills += Number(isKilled)) {
      const hasCheckpoint = existsSync(`${folder}/state.h5`);
      ({ isKilled, written } = await live(kind, folder, kills < count));
      const writes = await writesIn(`${folder}/run`);
      const least = isKilled ? Math.max(written + 1, hasCheckpoint ? kept : 0) : expected.length;
      assert(writes.length >= least, `${folder} has ${writes.length} of ${least} completed writes.`);
      assert(
        writes.every((write, k) => write === expected[k]),
        `${folder} differs from the unbroken run.`,
      );
      kept = writes.length;
      if (written < 1) continue;
      const { iteration } = readCheckpoint(h5, `${folder}/state.h5`).header;
      assert(
        iteration >= written - checkpointEvery && iteration < kept,
        `${folder} has a checkpoint at ${iteration}.`,
      );
    }
    assert.deepEqual(readdirSync(folder).sort(), ["run", "state.h5"], "Drafts or locks were left behind.");
    rmSync(folder, { recursive: true });
  }
}

/** Kills `merge --remove`. The merged file must then have every write, or be absent with the sources whole. */
async function killMerges(count) {
  const { folder: whole, expected } = await unbroken("checkpoints");
  // Half of the kills are timed from the start of the copy, and half from its end, when the sources are removed.
  let copying = 500;
  for (let kills = 0; kills < count;) {
    const folder = mkdtempSync(`${root}/merge-`);
    cpSync(`${whole}/run`, `${folder}/run`, { recursive: true });
    const child = spawn(process.execPath, [command, "merge", `${folder}/run`, "--remove"], {
      stdio: "ignore",
    });
    const isLate = Math.random() < 0.5;
    let began, disarm;
    const watcher = watch(folder, (_, name) => {
      began ??= performance.now();
      if (name === "run.h5") copying = performance.now() - began;
      if (!isLate || name === "run.h5")
        disarm ??= killLater(() => child.pid, (isLate ? 4 : copying) * Math.random());
    });
    const [code, signal] = await once(child, "close");
    watcher.close();
    disarm?.();
    assert(signal === "SIGKILL" || code === 0, `The merge in ${folder} failed.`);
    const writes = await writesIn(existsSync(`${folder}/run.h5`) ? `${folder}/run.h5` : `${folder}/run`);
    assert(writes.join() === expected.join(), `${folder} has lost writes.`);
    kills += Number(signal === "SIGKILL");
    rmSync(folder, { recursive: true });
  }
}

const [total = "1000", ...chosen] = process.argv.slice(2);
const trials = chosen.length > 0 ? chosen : [...Object.keys(KINDS), "merge"];
for (const trial of trials) {
  const count = Math.ceil(Number(total) / trials.length);
  await (trial === "merge" ? killMerges(count) : killRuns(trial, count));
  console.log(`${trial}: ${count} kills, and no completed write lost`);
}
// After a failure the folder stays, to be examined.
rmSync(root, { recursive: true });

import { expect, it } from "vitest";
import * as F from "funspace";
import { FileOutput, openOutput } from "funspace/io";
import { scratch } from "../support/folders.js";

/** The typed arrays in a value and in its plain parts. */
function arraysIn(value) {
  if (ArrayBuffer.isView(value)) return [value];
  return typeof value === "object" && value !== null ? Object.values(value).flatMap(arraysIn) : [];
}

it("every array that a user gets fills its own buffer, so it can be transferred or read as bytes", async () => {
  const f = F.Fun(Math.exp);
  const wave = f.mul(F.complex(0, 1));
  const xs = F.Chebyshev().points(20);
  const disk = F.Fun((phi, r) => r * Math.cos(phi), F.DiskSpace());
  const space = F.TensorSpace(F.Fourier(), F.Chebyshev());
  const problem = F.Problem({ space, unknowns: { u: "scalar" }, equations: ["dt(u) = 0"] });
  const tasks = { u: "u", c: F.Task.coefficients("u"), spectrum: F.Task.spectrum("u", { along: "x" }) };
  const [every, folder] = [{ iterations: 1 }, scratch("run")];
  const memory = F.MemoryOutput({ every, tasks });
  const sim = F.Simulation(problem, { modes: [24, 12], initial: { u: "y*sin(x)" } });
  await sim.run({ iterations: 1, dt: 1, outputs: [memory, FileOutput(folder, { every, tasks })] });
  const stored = await openOutput(folder);
  const results = {
    fun: [f.coefficients(), f.points(), f.values(), f.evaluate(xs), wave.evaluate(xs), wave.values()],
    grids: [xs, space.points([12, 12]), F.BallSpace().points(12), disk.evaluate(xs, xs.map(Math.abs))],
    rules: [F.gaussJacobi(20), F.gaussHermite(20), F.gaussLaguerre(20), F.gaussRule(F.Fourier(), 20)],
    approximations: [
      F.sample(f, 20),
      F.aaa(Math.tan, [-1, 1])(xs[0]),
      F.minimax(f, 10).reference,
      F.LowRankFun(Math.hypot, F.TensorSpace([1, 2], [1, 2])).evaluate([1], [1]),
    ],
    snapshots: memory.snapshots,
    files: [stored.read("u", 0), stored.axes("u")],
  };
  stored.close();
  const shared = Object.entries(results).flatMap(([name, result]) =>
    arraysIn(result).flatMap((array, k) =>
      array.byteLength < array.buffer.byteLength ? [`${name} ${k}`] : [],
    ),
  );
  expect([arraysIn(results).length > 30, shared]).toEqual([true, []]);
});

import { expect, it } from "vitest";
import { AnnulusSpace, complex, DiskSpace, Problem, Simulation, solveBvp, SphereSpace } from "funspace";
import { Checkpoint, FileOutput, openOutput, resume } from "funspace/io";
import { expectClose } from "../support/expect.js";
import { scratch } from "../support/folders.js";

const scalar = (space, ...equations) =>
  Problem({ space, complex: true, unknowns: { u: "scalar" }, equations });
const polar = (size, angle) => complex(size * Math.cos(angle), size * Math.sin(angle));

it("a harmonic on the sphere turns at the rate of its degree, and files keep it", async () => {
  const problem = scalar(SphereSpace(), "i*dt(u) + lap(u) = 0");
  const initial = { u: (phi, theta) => polar(Math.sin(theta) ** 2, 2 * phi) };
  const sim = Simulation(problem, { modes: [8, 4], scheme: "RK443", initial });
  const [folder, state, every] = [scratch("run"), scratch("state.h5"), { time: 0.5 }];
  const outputs = [FileOutput(folder, { every, tasks: { u: "u" } }), Checkpoint(state, { every })];
  await sim.run({ until: 0.5, dt: 2.5e-4, outputs });
  const stored = await openOutput(folder);
  const fields = [sim.field("u"), stored.fun("u", -1), (await resume(problem, state)).field("u")];
  stored.close();
  for (const u of fields) expectClose(u(0.2, 1), polar(Math.sin(1) ** 2, 0.4 - 3), 1e-9);
  expectClose(sim.evaluate("integ(conj(u)*dphi(u))/integ(abs(u)^2)"), complex(0, 2), 1e-13);
});

it("a vortex in a disk keeps its mass under the Gross-Pitaevskii equation", async () => {
  const problem = scalar(DiskSpace(), "i*dt(u) + lap(u) = abs(u)^2*u", "u(r=1) = 0");
  const sim = Simulation(problem, {
    modes: [6, 24],
    scheme: "RK443",
    initial: { u: "(x + i*y)*(1 - r^2)^4" },
  });
  await sim.run({ until: 0.01, dt: 1e-5 });
  expectClose(sim.evaluate("integ(abs(u)^2)"), Math.PI / 90, 1e-8);
  expect(sim.field("u").isComplex).toBe(true);
});

it("solveBvp finds a complex solution of a nonlinear equation", () => {
  const equations = ["lap(u) + i*exp(u) = i*exp(x + i*y)", "u(r=0.5) = exp(i*phi)/2", "u(r=1) = exp(i*phi)"];
  const { u } = solveBvp(scalar(AnnulusSpace(0.5, 1), ...equations), { modes: [6, 8] });
  expectClose(u(2, 0.7), polar(0.7, 2), 1e-12);
});

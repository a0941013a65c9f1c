import { expect, it, vi } from "vitest";
import { PIPE } from "../curved/dedalus.js";
import { expectClose } from "../support/expect.js";

/** Runs an example at its small size, and gives the numbers that it prints, by their labels. It must give no warning. */
async function run(name, ...flags) {
  const [log, warn] = ["log", "warn"].map((method) => vi.spyOn(console, method).mockImplementation(() => {}));
  const { argv } = process;
  process.argv = [...argv.slice(0, 2), "--small", ...flags];
  try {
    await import(/* @vite-ignore */ `../../examples/${name}.ts?${flags.join("")}`);
    expect(warn.mock.calls).toEqual([]);
    return Object.fromEntries(
      log.mock.calls.map(([line]) => line.split(": ")).map(([label, value]) => [label, Number(value)]),
    );
  } finally {
    process.argv = argv;
    vi.restoreAllMocks();
  }
}

/** The two sides of a budget, which differ only by the errors of the scheme and of the time average. */
const expectBalanced = (a, b, tolerance) => expectClose(a / b, 1, tolerance);

it("two solitons of the KdV equation collide as the exact solution does", async () => {
  const said = await run("kdv");
  expectClose([said["Height at t = 0.4"], said["RMS error"]], [6, 0], 1e-5);
  expectClose(said.Mass, 12, 1e-9);
});

it("Kuramoto-Sivashinsky chaos dissipates what it produces, in cells near the most unstable wavenumber", async () => {
  const said = await run("kuramoto-sivashinsky");
  // The energy is about 1, so it can change by no more than that in 400 units of time.
  expectClose(said.Production, said.Dissipation, 1 / 400);
  expect(said.Production).toBeGreaterThan(0.5);
  expectClose(said["Wavenumber of the cells"], Math.SQRT1_2, 0.15);
});

it("a Schrödinger breather doubles its height and returns, with its power kept", async () => {
  const said = await run("schrodinger");
  expectClose([said["Height at t = 1π/4"], said["Height at t = 2π/4"], said.Power], [4, 2, 8], 1e-4);
});

it("shear layers roll up, and lose just the energy that viscosity takes", async () => {
  const said = await run("shear-flow");
  expect(said["Growth of the billows"]).toBeGreaterThan(10);
  expectBalanced(said["Energy lost"], said["Energy dissipated"], 1e-4);
});

it("steady rolls at Ra = 2500 and Pr = 1 have the published Nusselt number", async () => {
  const said = await run("convection");
  expectClose(said["Nusselt number in the volume"], 1.474516, 1e-6);
  expectClose(said["Nusselt number at the floor"], 1.474516, 1e-4);
});

it("drift waves carry particles outwards, and that flux feeds their energy", async () => {
  const said = await run("hasegawa-wakatani");
  expect(said["Particle flux"]).toBeGreaterThan(0.1);
  expectBalanced(
    said["Particle flux"],
    said["Resistive and viscous losses"] + said["Rate of gain of energy"],
    1e-3,
  );
});

it("a channel under a fixed pressure gradient slows by its extra drag", async () => {
  const said = await run("poiseuille");
  const extra = said["Mean drag over the laminar"] - 1;
  expect(extra).toBeGreaterThan(0.01);
  expectBalanced(2 / 3 - said["Bulk velocity"], extra * (2 / 400) * 10, 1e-3);
});

it("a channel at a fixed flow rate finds the pressure gradient that meets its drag", async () => {
  const said = await run("poiseuille", "--flow-rate");
  expectClose(said["Bulk velocity"], 2 / 3, 1e-14);
  expect(said["Drag over the laminar"]).toBeGreaterThan(1.01);
  expectBalanced(said["Pressure gradient over the laminar"], said["Drag over the laminar"], 1e-4);
});

it("rolls in Couette flow lift up streaks, with energy from the walls", async () => {
  const said = await run("couette");
  expect(said["Growth of the disturbance's energy"]).toBeGreaterThan(10);
  expectBalanced(said["Work of the walls less dissipation"], said["Gain of energy"], 1e-4);
});

it("the side-heated cavity at Ra = 1e4 reaches the benchmark Nusselt number", async () => {
  const said = await run("cavity");
  expectClose(
    [said["Nusselt number at the hot wall"], said["Nusselt number in the volume"]],
    [2.245, 2.245],
    5e-4,
  );
});

it("Poisson's equation in a disk obeys Green's identity", async () => {
  const said = await run("poisson-disk");
  expectBalanced(said.Energy, said["Work of the source"], 1e-12);
});

it("the polytrope of index 3 has the tabulated radius and concentration", async () => {
  const said = await run("lane-emden");
  expectClose(said.Radius, 6.896848619377, 1e-10);
  expectClose(said["Central over mean density"], 54.1825, 1e-4);
});

it("pipe flow damps its first helical mode at the rate that Dedalus finds", async () => {
  const said = await run("pipe-flow");
  expectClose({ re: said["Growth rate for m = 1"], im: -said["Phase speed for m = 1"] }, PIPE[0], 1e-8);
});

it("a jet on the sphere keeps its mass and angular momentum", async () => {
  const said = await run("shallow-water");
  expectClose(said["Change of mass"], 0, 1e-14);
  expectClose(said["Change of angular momentum"], 0, 1e-6);
});

it("steady convection in a shell carries as much heat out as in, and more than conduction", async () => {
  const said = await run("shell-convection");
  expect(said["Nusselt number at r = 1"]).toBeGreaterThan(1.5);
  expectBalanced(said["Nusselt number at r = 1"], said["Nusselt number at r = 2"], 1e-3);
});

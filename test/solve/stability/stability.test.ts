import { describe, expect, it } from "vitest";
import {
  Chebyshev,
  complex,
  Fourier,
  Fun,
  perturbedState,
  Problem,
  Simulation,
  solveBvp,
  stability,
  TensorSpace,
} from "funspace";
import { loadFun, saveFun } from "funspace/io";
import { expectClose, expectFailure } from "../../support/expect.ts";
import { scratch } from "../../support/folders.ts";
import { channel, CONDUCTION, convection, HEAT, POISEUILLE, POISEUILLE_3D, scalar } from "./flows.ts";

const ORSZAG = [complex(0.003739670623, -0.2375264888205), complex(-0.035167277631, -0.9646309154506)];
const wave = { about: POISEUILLE, wavenumbers: { x: 1 } };
const identity = (n) =>
  Array.from({ length: n }, (_, i) => Array.from({ length: n }, (_, j) => Number(i === j)));

describe("channel flow at Re = 10,000", () => {
  const result = stability(channel(1e4), { ...wave, count: 5 });

  it("has Orszag's growth rates, and no spurious one", () => {
    expectClose(result.values.slice(0, 2), ORSZAG, 1e-12);
    // The phase speeds of the next three, from Orszag (1971), table 5.
    expectClose(
      result.values.slice(2),
      [
        complex(-0.03518658, -0.96464251),
        complex(-0.05089873, -0.27720434),
        complex(-0.0632015, -0.93631654),
      ],
      1e-8,
    );
    expect(Math.max(...result.residuals)).toBeLessThan(1e-11);
  });

  it("has unit modes that meet the conditions, and adjoint modes that are biorthonormal to them", () => {
    for (const { u } of result.modes) {
      expectClose([u.norm(), u(-1), u(1)], [1, [0, 0], [0, 0]], 1e-12);
      expect(u.component(0).mul(complex(0, 1)).add(u.component(1).derivative()).norm()).toBeLessThan(1e-11);
    }
    expectClose(
      result.adjointModes.map((adjoint) => result.modes.map(({ u }) => adjoint.u.inner(u))),
      identity(5),
      1e-9,
    );
  });

  it("has an adjoint mode that solves the adjoint equations", () => {
    // conj(s) φ - ikU φ + U′ φ_x e_y - lap(φ)/Re - ∇q = 0, with φ = 0 on the walls.
    const [{ u, p: q }, s, U] = [result.adjointModes[0], result.values[0], Fun((y) => 1 - y * y)];
    const rest = (f) =>
      f
        .mul(complex(s.re, -s.im))
        .sub(f.mul(U).mul(complex(0, 1)))
        .sub(f.derivative(2).sub(f).div(1e4));
    const across = rest(u.component(1)).add(u.component(0).mul(U.derivative())).sub(q.derivative());
    expect(across.norm() / u.norm()).toBeLessThan(1e-7);
    expectClose(u(1), [0, 0], 1e-8 * u.norm());
  });

  it("finds values near a target, even one on an eigenvalue, and at a fixed size", () => {
    for (const target of [complex(0, -0.2), result.values[0]])
      expectClose(stability(channel(1e4), { ...wave, target }).values, [ORSZAG[0]], 1e-11);
    const fixed = stability(channel(1e4), { ...wave, modes: 80 });
    expectClose(fixed.values, [ORSZAG[0]], 1e-9);
    expect(fixed.modes[0].u.shape).toEqual([2, 80]);
  });

  it("is the same in three dimensions", () => {
    expectClose(
      stability(channel(1e4, 3), { about: POISEUILLE_3D, wavenumbers: { x: 1, z: 0 } }).values,
      [ORSZAG[0]],
      1e-12,
    );
  });
});

describe("convection", () => {
  const rolls = { about: CONDUCTION, wavenumbers: { x: 4 } };
  const problem = convection(1e4, Math.PI / 2);

  it("grows at 42.4326397643", () => {
    expectClose(stability(problem, rolls).values, [42.4326397643], 1e-9);
  });

  it("has the decay rates of diffusion, each twice, at wavenumber zero", () => {
    const { values, modes, adjointModes } = stability(problem, {
      about: CONDUCTION,
      wavenumbers: { x: 0 },
      count: 4,
    });
    expectClose(
      values,
      [1, 1, 4, 4].map((n) => -n * Math.PI ** 2),
      1e-9,
    );
    const pairing = (a, b) =>
      complex(a.b.inner(b.b).re + a.u.inner(b.u).re, a.b.inner(b.b).im + a.u.inner(b.u).im);
    expectClose(
      adjointModes.map((a) => modes.map((b) => pairing(a, b))),
      identity(4),
      1e-9,
    );
  });

  it("takes its base state from solveBvp, a Simulation or a file, and saves its modes", async () => {
    const file = scratch("b.h5");
    await saveFun(file, solveBvp(problem).b);
    const sim = Simulation(problem, { modes: [8, 12], initial: CONDUCTION });
    for (const about of [
      (given) => solveBvp(given),
      sim,
      { b: await loadFun(file) },
      { b: Fun((z) => 1 - z, [0, 1]) },
    ])
      expectClose(stability(problem, { ...rolls, about }).values, [42.4326397643], 1e-9);
    const [{ u }] = stability(problem, rolls).modes;
    await saveFun(file, u);
    expect((await loadFun(file))(0.3)).toEqual(u(0.3));
  });

  it("makes a Simulation grow at its eigenvalue", () => {
    const initial = perturbedState(problem, stability(problem, rolls).modes[0], {
      ...rolls,
      amplitude: 1e-7,
    });
    const sim = Simulation(problem, { modes: [8, 32], scheme: "RK443", initial });
    const before = sim.evaluate("integ(u@u)");
    for (let k = 0; k < 200; k++) sim.step(1e-4);
    expectClose(Math.log(sim.evaluate("integ(u@u)") / before) / (2 * sim.time), 42.4326397643, 1e-4);
  });

  it("warns of a base state that breaks the conditions", () => {
    const warnings = [];
    const onWarning = (message) => warnings.push(message);
    stability(problem, { ...rolls, onWarning });
    expect(warnings).toEqual([]);
    stability(problem, { ...rolls, about: { b: "1.25 - z" }, onWarning });
    expect(warnings).toEqual([
      expect.stringMatching(/breaks "b\(z=0\) = 1" by 0.25, "b\(z=1\) = 0" by 0.25/),
    ]);
  });
});

describe("eigenproblems", () => {
  it("gives real modes of a real problem, which are their own adjoints if it is symmetric", () => {
    const { values, modes, adjointModes } = stability(HEAT, { count: 12 });
    expectClose(
      values,
      values.map((_, k) => -((k + 1) ** 2)),
      1e-10,
    );
    expect(values).toHaveLength(12);
    expectClose(
      [Math.abs(modes[0].u(1).re), modes[0].u(1).im],
      [Math.sqrt(2 / Math.PI) * Math.sin(1), 0],
      1e-12,
    );
    expectClose(adjointModes[0].u(1), modes[0].u(1), 1e-12);
    expectClose(stability(HEAT, { target: -9, count: 2 }).values, [-9, -4], 1e-10);
  });

  it("orders neutral waves by their frequency", () => {
    const string = Problem({
      space: [0, Math.PI],
      unknowns: { u: "scalar", v: "scalar" },
      equations: ["dt(u) = v", "dt(v) = u''", "u(0) = 0", "u(pi) = 0"],
    });
    expectClose(
      stability(string, { count: 4 }).values,
      [1, -1, 2, -2].map((n) => complex(0, n)),
      1e-10,
    );
  });

  it("takes eigenvalues in conditions", () => {
    // u = sin kx with s = -k², and k tan k = 1.
    const { values } = stability(scalar([0, 1], ["dt(u) = u''", "u(0) = 0", "dt(u)(1) + u'(1) = 0"]), {
      count: 3,
    });
    expectClose(
      values.map(({ re }) => Math.sqrt(-re) * Math.tan(Math.sqrt(-re))),
      [1, 1, 1],
      1e-10,
    );
    expectClose(values[0], -(0.8603335890193798 ** 2), 1e-12);
  });

  it("finds water waves, whose surface is an unknown on fewer axes", () => {
    const water = Problem({
      space: TensorSpace({ x: Fourier(), z: [-1, 0] }),
      unknowns: { phi: "scalar", eta: { kind: "scalar", axes: ["x"] } },
      equations: ["lap(phi) = 0", "dz(phi)(z=-1) = 0", "dt(eta) = dz(phi)(z=0)", "dt(phi)(z=0) + eta = 0"],
    });
    const omega = Math.sqrt(2 * Math.tanh(2));
    expectClose(
      stability(water, { wavenumbers: { x: 2 }, count: 3 }).values,
      [complex(0, omega), complex(0, -omega)],
      1e-12,
    );
  });

  it("clears singular coefficients", () => {
    const drum = scalar([0, 1], ["dt(u) = u'' + u'/x", "u'(0) = 0", "u(1) = 0"]);
    expectClose(stability(drum).values, [-(2.404825557695773 ** 2)], 1e-11);
  });

  it("takes pieces and the whole line", () => {
    expectClose(stability(scalar([0, 1, Math.PI], HEAT.equations), { count: 2 }).values, [-1, -4], 1e-11);
    expectClose(
      stability(scalar([-Infinity, Infinity], ["dt(u) = u'' - x^2*u"]), { count: 3 }).values,
      [-1, -3, -5],
      1e-11,
    );
  });

  it("finds the Benjamin-Feir instability, which couples a wave to its conjugate", () => {
    const schroedinger = scalar(Fourier(), ["dt(u) = i*(u'' + 2*abs(u)^2*u - 2*u)"], { complex: true });
    const { values, modes } = stability(schroedinger, { about: { u: 1 }, wavenumbers: { x: 0.5 }, count: 2 });
    expectClose(
      values,
      [1, -1].map((sign) => sign * 0.5 * Math.sqrt(4 - 0.25)),
      1e-14,
    );
    expect(Object.keys(modes[0])).toEqual(["u", "conj(u)"]);
  });

  it("finds no value in an empty spectrum", () => {
    expect(
      stability(scalar([-1, 1], ["dt(u) = u''", "u(-1) = 0", "u'(-1) = 0"]), { count: 3 }).values,
    ).toEqual([]);
  });
});

describe("global modes", () => {
  it("takes coefficients that vary along two axes", () => {
    // For a harmonic g, u exp(g) obeys the heat equation.
    const half = [-Math.PI / 2, Math.PI / 2];
    const problem = Problem({
      space: TensorSpace(Chebyshev(half), Chebyshev(half)),
      unknowns: { u: "scalar" },
      definitions: { g: "0.3*x*y" },
      equations: [
        "dt(u) = lap(u) + 2*grad(g)@grad(u) + grad(g)@grad(g)*u",
        "u(x='left') = 0",
        "u(x='right') = 0",
        "u(y='left') = 0",
        "u(y='right') = 0",
      ],
    });
    const { values, modes, adjointModes } = stability(problem, { count: 3 });
    expectClose(values, [-2, -5, -5], 1e-9);
    expectClose(
      adjointModes.map((a) => modes.map(({ u }) => a.u.inner(u))),
      identity(3),
      1e-8,
    );
  });

  it("finds the first Stokes eigenvalue of the unit square", () => {
    const box = Problem({
      space: TensorSpace([0, 1], [0, 1]),
      unknowns: { u: "vector", p: "scalar" },
      equations: [
        "dt(u) - lap(u) + grad(p) = -u@grad(u)",
        "div(u) = 0",
        "u(x=0) = 0",
        "u(x=1) = 0",
        "u(y=0) = 0",
        "u(y=1) = 0",
        "integ(p) = 0",
      ],
    });
    // It is also the buckling load of a clamped square plate.
    expectClose(stability(box, { target: -50, tolerance: 1e-6 }).values, [-52.344691168], 1e-6);
  });

  it("finds the neutral shift of a steady pattern", () => {
    const problem = scalar(TensorSpace({ x: Fourier(), y: Chebyshev() }), [
      "dt(u) = lap(u) + 4*u - u^3",
      "u(y=-1) = 0",
      "u(y=1) = 0",
    ]);
    const about = solveBvp(problem, { guess: { u: "cos(x)*cos(pi*y/2)" }, modes: [24, 24] });
    const { values, modes } = stability(problem, { about, target: 0.01, modes: [24, 24], tolerance: 1e-7 });
    expectClose(values, [0], 1e-7);
    const slope = about.u.derivative([1, 0]);
    expectClose(Math.abs(modes[0].u.inner(slope).re), slope.norm(), 1e-7);
    expectFailure(
      () => stability(problem, { about, wavenumbers: { x: 1 } }),
      "invalid-argument",
      /varies along x/,
    );
  });
});

describe("refusals", () => {
  it("warns when values are left out", () => {
    const warnings = [];
    const onWarning = (message) => warnings.push(message);
    expect(stability(channel(1e4), { ...wave, modes: 24, onWarning }).values).toEqual([]);
    stability(scalar([0, 1], ["dt(u) = -u''", "u(0) = 0", "u(1) = 0"]), { maxLength: 162, onWarning });
    expect(warnings).toEqual([expect.stringMatching(/Only 0 of 1/), expect.stringMatching(/unbounded/)]);
  });

  it("asks for a missing gauge", () => {
    const { space, unknowns, parameters, equations } = channel(1);
    const loose = Problem({ space, unknowns, parameters, equations: equations.slice(0, -1) });
    expectFailure(() => stability(loose, { wavenumbers: { x: 0 } }), "ill-posed", /gauge/);
  });

  it("counts the conditions", () => {
    expectFailure(
      () => stability(scalar([0, 1], ["dt(u) + u'''' = 0", "u(0) = 0", "u(1) = 0"])),
      "ill-posed",
      /needs 4 conditions/,
    );
  });

  it("refuses bad options", () => {
    expectFailure(() => stability(scalar([0, 1], ["u = 1"])), "ill-posed", /No derivative in time/);
    expectFailure(
      () => stability(scalar([0, 1], ["dt(u) = sin(t)*u"])),
      "invalid-argument",
      /changes in time/,
    );
    expectFailure(() => stability(channel(1), { wavenumbers: { y: 1 } }), "invalid-argument", /not periodic/);
    expectFailure(() => stability(channel(1), { wavenumbers: { x: NaN } }), "non-finite", /wavenumber/);
    expectFailure(() => stability(channel(1), { ...wave, about: { u: 1 } }), "incompatible", /a vector/);
    expectFailure(() => stability(channel(1), { ...wave, modes: [8, 8] }), "invalid-argument", /for y/);
    expectFailure(() => stability(HEAT, { count: 0 }), "invalid-argument", /count/);
    expectFailure(() => stability(HEAT, { targt: 0 }), "invalid-argument", /"target"/);
  });
});

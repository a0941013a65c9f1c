import { describe, expect, it } from "vitest";
import {
  Chebyshev,
  complex,
  forcedResponse,
  Fun,
  Problem,
  pseudospectrum,
  resolvent,
  TensorSpace,
  transientGrowth,
} from "funspace";
import { expectClose, expectFailure } from "../../support/expect.ts";
import { channel, HEAT, POISEUILLE_3D, scalar } from "./flows.ts";

const flow = channel(1000, 3);
const oblique = { about: POISEUILLE_3D, wavenumbers: { x: 1, z: 1 }, omega: 0.4 };
const heatGain = (n, omega) => 1 / Math.hypot(n * n, omega);

describe("resolvent", () => {
  it("has the gains of channel flow, with orthonormal modes that drive each other", () => {
    const { gains, forcingModes, responseModes } = resolvent(flow, {
      ...oblique,
      forcing: ["u"],
      response: ["u"],
      count: 3,
    });
    expectClose(
      [136.27821461, 42.55835633, 7.25080194].map((gain, n) => gains[n] / gain),
      [1, 1, 1],
      1e-8,
    );
    for (const modes of [forcingModes, responseModes])
      expectClose(
        modes.map(({ u }) => modes[0].u.inner(u)),
        [1, 0, 0],
        1e-9,
      );
    const { u, p } = forcedResponse(flow, { ...oblique, forcing: forcingModes[0] });
    expectClose(
      [u.div(gains[0])(0.7), p.div(gains[0])(0.7)],
      [responseModes[0].u(0.7), responseModes[0].p(0.7)],
      1e-8,
    );
  });

  it("sweeps frequencies", () => {
    const omega = [0, 1, 30];
    expectClose(
      resolvent(HEAT, { omega, count: 2 }).map(({ gains }) => gains),
      omega.map((w) => [heatGain(1, w), heatGain(2, w)]),
      1e-12,
    );
  });

  it("takes weights", () => {
    // Under the weight exp(2x), u″ + 2u′ is symmetric, with eigenvalues -1 - n².
    const drift = scalar([0, Math.PI], ["dt(u) = u'' + 2*u'", "u(0) = 0", "u(pi) = 0"]);
    const norm = { weights: { u: (x) => Math.exp(2 * x) } };
    const { gains, forcingModes } = resolvent(drift, { omega: 0, forcing: norm, response: norm, count: 2 });
    expectClose(gains, [1 / 2, 1 / 5], 1e-11);
    expectClose(forcingModes[0].u.mul(Fun(Math.exp, [0, Math.PI])).norm(), 1, 1e-10);
    expectClose(resolvent(HEAT, { omega: 0, response: { weights: { u: 9 } } }).gains, [3], 1e-12);
  });

  it("takes regions", () => {
    // Forcing and observing the left half, u″ = -f has the gain 1/k² with tan(kπ/2) = -kπ/2.
    const half = { region: { x: [0, Math.PI / 2] } };
    const { gains, forcingModes, responseModes } = resolvent(HEAT, {
      omega: 0,
      forcing: half,
      response: half,
    });
    expectClose(gains, [(Math.PI / 2 / 2.028757838110434) ** 2], 1e-6);
    expectClose(
      [
        forcingModes[0].u.domain.right,
        forcingModes[0].u.norm(),
        responseModes[0].u.restrict([0, Math.PI / 2]).norm(),
      ],
      [Math.PI / 2, 1, 1],
      1e-8,
    );
  });

  it("forces one field and observes another", () => {
    const chain = Problem({
      space: [0, Math.PI],
      unknowns: { u: "scalar", v: "scalar" },
      equations: ["dt(v) = v'' + 5*u", "dt(u) = u''", "u(0) = 0", "u(pi) = 0", "v(0) = 0", "v(pi) = 0"],
    });
    const { gains, forcingModes } = resolvent(chain, { omega: 2, forcing: ["u"], response: ["v"] });
    expectClose(gains, [5 * heatGain(1, 2) ** 2], 1e-12);
    expect(Object.keys(forcingModes[0])).toEqual(["u"]);
    expect(resolvent(chain, { omega: 2, forcing: ["v"], response: ["u"] }).gains).toEqual([]);
  });

  it("works on two axes", () => {
    const side = Chebyshev([0, Math.PI]);
    const plate = scalar(TensorSpace(side, side), [
      "dt(u) = lap(u)",
      "u(x=0) = 0",
      "u(x=pi) = 0",
      "u(y=0) = 0",
      "u(y=pi) = 0",
    ]);
    expectClose(resolvent(plate, { omega: 1, maxLength: 24 }).gains, [1 / Math.hypot(2, 1)], 1e-10);
    expectClose(transientGrowth(plate, { time: 0.5, modes: [18, 18] }).growth, Math.exp(-2), 1e-9);
  });

  it("refuses the frequency of a neutral mode, and bad norms", () => {
    const neutral = scalar([0, Math.PI], ["dt(u) = u'' + u", "u(0) = 0", "u(pi) = 0"]);
    expectFailure(() => resolvent(neutral, { omega: 0 }), "ill-posed", /neutral mode/);
    expectFailure(() => resolvent(HEAT, {}), "invalid-argument", /omega/);
    expectFailure(() => resolvent(HEAT, { omega: 0, forcing: ["v"] }), "invalid-argument", /"u"/);
    expectFailure(
      () => resolvent(HEAT, { omega: 0, forcing: { weights: { u: (x) => x - 1 } } }),
      "invalid-argument",
      /positive/,
    );
    expectFailure(
      () => resolvent(HEAT, { omega: 0, response: { region: { x: [1, 4] } } }),
      "outside-domain",
      /region/,
    );
  });

  it("warns when a fixed size is too small", () => {
    const warnings = [];
    resolvent(flow, { ...oblique, modes: 12, onWarning: (message) => warnings.push(message) });
    expect(warnings).toEqual([expect.stringMatching(/not be resolved/)]);
  });
});

describe("forcedResponse", () => {
  it("solves for a given forcing", () => {
    // sin 2x/(4 - 3i).
    const { u } = forcedResponse(HEAT, { omega: 3, forcing: { u: (x) => Math.sin(2 * x) } });
    expectClose(u(1), complex((4 * Math.sin(2)) / 25, (3 * Math.sin(2)) / 25), 1e-14);
    expectFailure(
      () => forcedResponse(flow, { ...oblique, forcing: { u: [1, 0] } }),
      "incompatible",
      /3 components/,
    );
  });
});

describe("pseudospectrum", () => {
  it("is the distance to the spectrum for a normal operator", () => {
    const [real, imag] = [
      [-4, -2, 1],
      [0, 1.5],
    ];
    expectClose(
      pseudospectrum(HEAT, { real, imag }),
      imag.map((im) => real.map((re) => Math.min(Math.hypot(re + 1, im), Math.hypot(re + 4, im)))),
      1e-10,
    );
  });

  it("is the reciprocal of the gain on the imaginary axis", () => {
    const { about, wavenumbers } = oblique;
    expectClose(
      pseudospectrum(flow, { about, wavenumbers, real: [0], imag: [-0.4] })[0][0] * 136.27821461,
      1,
      1e-6,
    );
  });
});

describe("transientGrowth", () => {
  it("finds the streaks of channel flow", () => {
    const { growth, initial, final } = transientGrowth(flow, {
      about: POISEUILLE_3D,
      wavenumbers: { x: 0, z: 2.04 },
      time: 76,
      fields: ["u"],
    });
    expectClose(growth, 196.1719585, 1e-7);
    expectClose([initial.u.norm(), final.u.norm() ** 2 / growth, initial.u(1)], [1, 1, [0, 0, 0]], 1e-10);
    expect(initial.u.component(0).norm()).toBeLessThan(0.1);
    expect(final.u.component(0).norm() ** 2).toBeGreaterThan(0.99 * growth);
  });

  it("matches the exponential of a Jordan block, with weights and with one field alone", () => {
    const pair = Problem({
      space: [0, Math.PI],
      unknowns: { u: "scalar", v: "scalar" },
      equations: ["dt(u) = u''", "dt(v) = v'' + 20*u", "u(0) = 0", "u(pi) = 0", "v(0) = 0", "v(pi) = 0"],
    });
    const exact = (coupling, t) =>
      Math.exp(-2 * t) * ((coupling * t) / 2 + Math.hypot(1, (coupling * t) / 2)) ** 2;
    expectClose(
      transientGrowth(pair, { time: [0.5, 1] }).map(({ growth }) => growth),
      [exact(20, 0.5), exact(20, 1)],
      1e-8,
    );
    expectClose(transientGrowth(pair, { time: 1, fields: { weights: { u: 4 } } }).growth, exact(10, 1), 1e-8);
    expectClose(transientGrowth(pair, { time: 1, fields: ["v"] }).growth, Math.exp(-2), 1e-9);
  });

  it("refuses bad options", () => {
    expectFailure(() => transientGrowth(HEAT, { time: -1 }), "invalid-argument", /time/);
    expectFailure(
      () => transientGrowth(HEAT, { time: 1, fields: { region: { x: [0, 1] } } }),
      "invalid-argument",
      /no region/,
    );
  });
});

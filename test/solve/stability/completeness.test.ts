/** Spectra that a first resolution would misjudge. Every value is from the dispersion relation or a closed form. */
import { describe, expect, it } from "vitest";
import * as F from "funspace";
import { expectClose } from "../../support/expect.js";

const { Derivative, Dirichlet, eigs, Evaluation, Fourier, Fun, Problem, stability, TensorSpace } = F;
const { PI, sqrt } = Math;
const D = Derivative();
const pose = (space, names, equations, more = {}) =>
  Problem({
    space,
    unknowns: Object.fromEntries(names.split(" ").map((name) => [name, "scalar"])),
    equations,
    ...more,
  });
const pinned = (...names) => names.flatMap((name) => [`${name}(0) = 0`, `${name}(pi) = 0`]);

/** The result of an analysis, with the warnings that it gave. */
function heard(analyse) {
  const warnings = [];
  return Object.assign(
    analyse((text) => warnings.push(text)),
    { warnings },
  );
}

describe("the leading mode", () => {
  it("of Swift and Hohenberg's equation is found over 32 wavelengths, and on a large sphere", () => {
    const equations = ["dt(u) + 0.9*u + 2*lap(u) + lap(lap(u)) = 0"];
    const ring = heard((onWarning) => stability(pose(Fourier([0, 64 * PI]), "u", equations), { onWarning }));
    const sphere = heard((onWarning) =>
      stability(pose(F.SphereSpace(100), "u", equations), { wavenumbers: { phi: 0 }, onWarning }),
    );
    expectClose([ring.values[0], sphere.values[0]], [0.1, 0.0999], 1e-9);
    expect([...ring.warnings, ...sphere.warnings]).toEqual([]);
  });

  it("of a Turing pair is found far from the uniform one", () => {
    const problem = pose(Fourier([0, 2 * PI]), "a b", [
      "dt(a) - a''/2500 - a + b = 0",
      "dt(b) - 20*b''/2500 - 3*a + 2*b = 0",
    ]);
    const rates = Array.from({ length: 200 }, (_, k) => {
      const [p, q] = [1 - k ** 2 / 2500, -2 - (20 * k ** 2) / 2500];
      return (p + q) / 2 + sqrt(Math.max(0, ((p - q) / 2) ** 2 - 3));
    });
    expectClose(stability(problem).values[0], Math.max(...rates), 1e-9);
  });

  it("in a square lies far from 0", () => {
    const problem = pose(TensorSpace([0, PI], [0, PI]), "u", [
      "dt(u) - lap(u) - 50*u = 0",
      ...["x=0", "x=pi", "y=0", "y=pi"].map((wall) => `u(${wall}) = 0`),
    ]);
    const { values, warnings } = heard((onWarning) => stability(problem, { count: 3, onWarning }));
    expectClose(values, [48, 45, 45], 1e-7);
    expect(warnings).toEqual([]);
  });

  it("does not exist for backward diffusion, which is called ill-posed", () => {
    const { warnings } = heard((onWarning) =>
      stability(pose(Fourier(), "u", ["dt(u) + u'' = 0"]), { onWarning }),
    );
    expect(warnings).toEqual([expect.stringMatching(/ill-posed/)]);
  });

  it("of the resolvent lies past a local best at k = 0", () => {
    const problem = pose(Fourier([0, 64 * PI]), "u", ["dt(u) + 0.1*u - (0.95*u'' + 2*u'''' + u'''''') = 0"]);
    expectClose(F.resolvent(problem, { omega: 0 }).gains[0], 20, 1e-7);
  });

  it.each([1e-5, 1, 1e4])(
    "of free-slip convection in SI units follows Rayleigh's quadratic at a depth of %d m",
    (d) => {
      const [nu, kappa, lift, k] = [1e-6, 1e-7, 1e-3, 2.2 / d];
      const G = (2000 * nu * kappa) / lift / d ** 4;
      const walls = ["'left'", "'right'"].flatMap((z) => [
        `T(z=${z}) = 0`,
        `(ez@u)(z=${z}) = 0`,
        `dz(ex@u)(z=${z}) = 0`,
      ]);
      const problem = Problem({
        space: TensorSpace({ x: Fourier([0, 2 * d]), z: F.Chebyshev([0, d]) }),
        unknowns: { T: "scalar", p: "scalar", u: "vector" },
        parameters: { nu, kappa, lift, G },
        equations: [
          "dt(T) - kappa*lap(T) - G*ez@u = 0",
          "dt(u) - nu*lap(u) + grad(p) - lift*T*ez = 0",
          "div(u) = 0",
          "integ(p) = 0",
          ...walls,
        ],
      });
      const q = k * k + (PI / d) ** 2;
      const [b, c] = [(nu + kappa) * q, nu * kappa * q * q - (lift * G * k * k) / q];
      expectClose(
        stability(problem, { wavenumbers: { x: k } }).values[0].re / ((sqrt(b * b - 4 * c) - b) / 2),
        1,
        1e-9,
      );
    },
  );
});

describe("a defective eigenvalue comes back, with a warning,", () => {
  it.each([
    [
      "for a reaction-diffusion pair",
      ["dt(a) - a'' - 3*a - b = 0", "dt(b) - 2*b'' - 2*b + a = 0", ...pinned("a", "b")],
      {},
      1,
    ],
    [
      "for a critically damped string",
      ["dt(a) - b = 0", "dt(b) - a'' + 2*b = 0", ...pinned("a")],
      { target: -1 },
      -1,
    ],
  ])("%s", (_, equations, options, value) => {
    const found = heard((onWarning) =>
      stability(pose([0, PI], "a b", equations), { ...options, count: 2, onWarning }),
    );
    expectClose(found.values, [value, value], 1e-9);
    expect([found.warnings, found.conditionNumbers]).toEqual([
      [expect.stringMatching(/defective/)],
      [Infinity, Infinity],
    ]);
  });

  it("for equal slopes at the ends", () => {
    const system = [Evaluation(0), Evaluation(PI, 1).sub(Evaluation(0, 1)), Derivative(2)];
    const { values, warnings } = heard((onWarning) => eigs(system, { space: [0, PI], count: 5, onWarning }));
    expectClose(values, [0, -4, -4, -16, -16], 1e-8);
    expect(warnings).toEqual([expect.stringMatching(/defective/)]);
  });
});

describe("eigs", () => {
  it("gives residuals, and condition numbers that grow with advection", () => {
    const [still, moving] = [0, 20].map((speed) =>
      eigs([Dirichlet(), Derivative(2).add(D.mul(speed))], { count: 1 }),
    );
    expect(Math.max(...still.residuals, ...moving.residuals)).toBeLessThan(1e-8);
    expect(still.conditionNumbers[0]).toBeLessThan(2);
    // Left and right modes lean as exp(±10x), so their overlap is about exp(-20) times a power.
    expect(moving.conditionNumbers[0]).toBeGreaterThan(1e4);
  });

  it("finds m² + n²/900 in a long rectangle, with its multiplicity", () => {
    const { values } = eigs([Dirichlet(), F.Laplacian().neg()], {
      space: TensorSpace([0, PI], [0, 30 * PI]),
      count: 3,
      target: 4.002,
    });
    expectClose(
      values,
      [1, 4, 4].map((n) => 4 + n / 900),
      1e-8,
    );
  });

  it("finds the ground state in a distant well, as a Fourier grid does (scipy)", () => {
    const x = Fun.identity([-Infinity, Infinity]);
    const potential = x.pow(2).mul(x.sub(20).pow(2)).div(400).sub(x.mul(0.025));
    expectClose(eigs(Derivative(2).neg().add(potential), { count: 2 }).values[0], 0.496685182478, 1e-9);
  });

  it("finds the weight that a singular end needs", () => {
    const [x, w] = [Fun.identity([0, 1]), Fun((s) => 1 - s * s)];
    const bessel = eigs([Evaluation(1), D.mul(x.neg()).mul(D).add(x.pow(-1).mul(0.25))], {
      mass: x,
      count: 2,
    });
    expectClose(bessel.values, [PI ** 2, 4 * PI ** 2], 1e-9);
    expectClose(eigs(D.mul(w.neg()).mul(D).add(w.pow(-1)), { count: 3 }).values, [2, 6, 12], 1e-9);
  });

  it("finds the largest values of an integral operator, whose sum is the trace", () => {
    // The kernel 1 + xy has rank 2 on [0, 1], with the Gram matrix of 1 and x.
    const { values } = eigs(
      F.Fredholm((x, y) => 1 + x * y),
      { space: [0, 1], count: 2 },
    );
    expectClose(
      values,
      [1, -1].map((sign) => (4 + sign * sqrt(13)) / 6),
      1e-12,
    );
  });
});

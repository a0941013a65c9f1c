import { describe, it } from "vitest";
import {
  AnnulusSpace,
  BallSpace,
  DiskSpace,
  Fun,
  Problem,
  ShellSpace,
  solveBvp,
  SphereSpace,
} from "funspace";
import { expectClose, expectFailure } from "../support/expect.js";
import { dot, GEOMETRIES } from "./geometries.js";

const { sin, cos, exp, log } = Math;
const scalar = (space, equations, parameters = {}) =>
  Problem({ space, unknowns: { u: "scalar" }, parameters, equations });

describe.each(GEOMETRIES.filter(({ walls }) => walls.length > 0))(
  "solveBvp on the $name",
  ({ space, chart, walls }) => {
    const k = [0.5, -0.25, space.axes.length === 3 ? 1 : 0];
    const point = [0.7, 0.9, 1.1].slice(-space.axes.length);

    it("solves Stokes's equations with a known solution", () => {
      // The velocity a sin(k·x) has no divergence, as a·k = 0. The pressure is cos(k·x) less its mean.
      const a = [0.25, 0.5, 0];
      const phase = (at) => dot(k, chart(...at).position);
      const along = (v, at) => chart(...at).frame.map((e) => dot(e, v) * sin(phase(at)));
      const wave = Fun((...at) => cos(phase(at)), space);
      const { u, p } = solveBvp(
        Problem({
          space,
          unknowns: { u: "vector", p: "scalar" },
          parameters: {
            exact: (...at) => along(a, at),
            force: (...at) =>
              along(
                a.map((x, j) => dot(k, k) * x - k[j]),
                at,
              ),
          },
          equations: [
            "grad(p) - lap(u) = force",
            "div(u) = 0",
            "integ(p) = 0",
            ...walls.map((r) => `u(r=${r}) = exact`),
          ],
        }),
      );
      expectClose(u(...point), along(a, point), 1e-12);
      expectClose(p(...point), wave(...point) - wave.integral() / Fun(1, space).integral(), 1e-10);
    });
  },
);

describe("solveBvp on curved spaces", () => {
  it("finds the first zero of the Lane-Emden function of index 3", () => {
    const { u } = solveBvp(scalar(BallSpace(), ["lap(u) = -u^3", "u(r=1) = 0"]), {
      guess: { u: "5*(1 - r^2)^2" },
    });
    expectClose(u(0, 0, 0), 6.896848619377, 1e-10);
  });

  it("solves Poisson's equation on the sphere, given a gauge", () => {
    const { u } = solveBvp(scalar(SphereSpace(2), ["lap(u) = x*y + z", "integ(u) = 0"]));
    const [x, y, z] = [2 * sin(1) * cos(0.5), 2 * sin(1) * sin(0.5), 2 * cos(1)];
    expectClose(u(0.5, 1), (-2 * x * y) / 3 - 2 * z, 1e-13);
  });

  it("takes coefficients and nonlinear terms that have no symmetry", () => {
    const { u } = solveBvp(
      scalar(DiskSpace(), ["lap(u) - (2 + y)*u = u^2 - (1 + y)*exp(x) - exp(2*x)", "u(r=1) = exp(x)"]),
    );
    expectClose(u(1, 0.5), exp(0.5 * cos(1)), 1e-13);
  });

  it("takes radial coefficients, Robin conditions and fourth-order equations", () => {
    const ring = solveBvp(
      scalar(AnnulusSpace(1, 2), ["div(r*grad(u)) = 0", "u(r=1) = 1", "(dr(u) + u)(r=2) = 1/4"]),
    );
    expectClose(ring.u(1, 1.6), 1 / 1.6, 1e-13);
    const plate = solveBvp(scalar(DiskSpace(), ["lap(lap(u)) = 64", "u(r=1) = 0", "dr(u)(r=1) = 0"]), {
      modes: [1, 8],
    });
    expectClose(plate.u(1, 0.5), 0.75 ** 2, 1e-13);
  });

  it("finds an unknown constant", () => {
    const equations = ["lap(w) + G = 0", "w(r=1) = 0", "ave(w) = 1"];
    const { w, G } = solveBvp(
      Problem({ space: DiskSpace(), unknowns: { w: "scalar", G: "constant" }, equations }),
    );
    expectClose([G, w(0, 0)], [8, 2], 1e-13);
  });

  it("matches a field to a potential outside, by a function of the degree", () => {
    const { u } = solveBvp(scalar(BallSpace(), ["lap(u) = 10*z", "(dr(u) + degrees(u, ell + 1))(r=1) = 0"]), {
      modes: [1, 4, 8],
    });
    expectClose(u(0, 1, 0.5), (0.5 ** 3 - (5 / 3) * 0.5) * cos(1), 1e-13);
  });

  it("turns a fluid rigidly between a moving wall and a stress-free one", () => {
    for (const space of [AnnulusSpace(1, 2), ShellSpace(1, 2)]) {
      const { u } = solveBvp(
        Problem({
          space,
          unknowns: { u: "vector", p: "scalar" },
          definitions: { strain: "grad(u) + transpose(grad(u))" },
          equations: [
            "grad(p) = lap(u)",
            "div(u) = 0",
            "integ(p) = 0",
            "u(r=1) = x*ey - y*ex",
            "radial(u)(r=2) = 0",
            "angular(radial(strain))(r=2) = 0",
          ],
        }),
        { modes: space.axes.length === 2 ? [1, 20] : [1, 4, 20] },
      );
      expectClose(
        space.axes.length === 2 ? u(1, 1.5) : u(1, Math.PI / 2, 1.5).toSpliced(1, 1),
        [1.5, 0],
        1e-11,
      );
    }
  });

  it("differentiates components that are not smooth fields by themselves", () => {
    const { u } = solveBvp(
      scalar(DiskSpace(), ["r*dr(r*dr(u)) + dphi(dphi(u)) - r^2*u = 0", "u(r=1) = exp(x)"]),
      { modes: [32, 14] },
    );
    expectClose(u(1, 0.5), exp(0.5 * cos(1)), 1e-12);
    // The toroidal field (3 - r²) r sin θ has ∇² = -10 r sin θ, and ∂(u/r)/∂r = -2 sin θ on the wall.
    const equations = [
      "lap(u) - u = (r^2 - 13)*r*sin(theta)*ephi",
      "radial(u)(r=1) = 0",
      "dr(angular(u)/r)(r=1) = -2*sin(theta)*ephi",
    ];
    const flow = solveBvp(Problem({ space: BallSpace(), unknowns: { u: "vector" }, equations }), {
      modes: [1, 4, 6],
    });
    expectClose(flow.u(0, 1, 0.5), [2.75 * 0.5 * sin(1), 0, 0], 1e-13);
  });

  it("accepts fluxes that balance, and refuses those that do not", () => {
    const neumann = (flux) =>
      solveBvp(
        scalar(AnnulusSpace(1, 2), [
          "lap(u) = 0",
          "dr(u)(r=1) = 1",
          `dr(u)(r=2) = ${flux}`,
          "integ(u(r=1), 'phi') = 0",
        ]),
      );
    expectClose(neumann(0.5).u(0, 1.5), log(1.5), 1e-13);
    expectFailure(() => neumann(0.6), "ill-posed", /do not balance/);
  });

  it("says what to write in place of a wrong condition", () => {
    const solving =
      (space, ...conditions) =>
      () =>
        solveBvp(scalar(space, ["lap(u) = 1", ...conditions]));
    expectFailure(
      solving(DiskSpace(), "u(r=1) = 0", "u(r=0) = 0"),
      "ill-posed",
      /r = 0 is not a boundary.*at r=1\./,
    );
    expectFailure(solving(ShellSpace(1, 2), "u(r=1.5) = 0"), "ill-posed", /not a boundary.*r=1 or r=2/);
    expectFailure(solving(SphereSpace(), "u(theta=0) = 0"), "ill-posed", /not a boundary.*integ\(f\) = 0/);
    expectFailure(
      solving(AnnulusSpace(1, 2), "u(r=1) = 0"),
      "ill-posed",
      /need 2 scalar conditions.*there are 1/,
    );
    expectFailure(solving(DiskSpace(), "dr(u)(r=1) = 0.5"), "ill-posed", /singular.*gauge/);
    const equations = ["lap(u) = 0", "radial(u)(r=1) = 0", "(ephi@u)(r=1) = 0", "(etheta@u)(r=1) = 0"];
    expectFailure(
      () => solveBvp(Problem({ space: BallSpace(), unknowns: { u: "vector" }, equations })),
      "ill-posed",
      /angular\(u\)/,
    );
  });

  it("passes off no singular solution as converged", () => {
    expectFailure(
      () => solveBvp(scalar(DiskSpace(), ["lap(u) = 1/r", "u(r=1) = 0"]), { maxLength: 2000 }),
      "unresolved",
      /along r/,
    );
  });
});

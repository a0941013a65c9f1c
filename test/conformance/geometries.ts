/**
 * Every geometry that the solvers must agree on. A new one joins by adding a row, with:
 *
 *   operator    a negative elliptic operator on `u`, by default lap(u)
 *   exact, at   a smooth function as text and in JavaScript, and `image`, the operator of it, worked out by hand
 *   walls       where it takes conditions, and `slopes`, the derivatives across them
 *   eigenvalue  the operator's highest with u = 0 on the walls, for some `wavenumbers`
 *   volume      that of the space, if it holds the constants; and `mean`, that of the function
 *   centre      the centre of mass of the function
 *   system      the operator with its conditions in the operator algebra, which only products of intervals have
 *
 * A row with `hasNoSteadySolver` is one on which solveBvp takes no nonlinear problem.
 */
import * as F from "funspace";

const { exp, sin, cos, PI, E, sinh, cosh } = Math;
/** Zeros of J_0, and of J_0(x) Y_0(2x) - J_0(2x) Y_0(x); and values of I_0, I_1 and I_2 (scipy.special). */
const [J01, CROSS] = [2.404825557695773, 3.123030919595692];
const [I0, I1, I2, I1_TWO, I2_TWO] = [
  1.2660658777520084, 0.565159103992485, 0.1357476697670383, 1.590636854637329, 0.6889484476987382,
];

const unit = F.Chebyshev([0, 1]);
const across = (...axes) => ({
  walls: axes.flatMap((axis) => [`${axis}='left'`, `${axis}='right'`]),
  slopes: axes.flatMap((axis) => [`d${axis}`, `d${axis}`]),
});
const radially = (...radii) => ({ walls: radii.map((r) => `r=${r}`), slopes: radii.map(() => "dr") });
const dirichlet = () => [F.Dirichlet(), F.Laplacian()];
/** exp(x) on [0, 1], with its mean and centre. */
const [MEAN, CENTRE] = [E - 1, 1 / (E - 1)];
const growing = { exact: "exp(x)", image: "exp(x)", at: (x) => exp(x), volume: 1, mean: MEAN };
/** The same in z, times 2 + cos x. */
const waving = {
  exact: "(2 + cos(x))*exp(z)",
  image: "2*exp(z)",
  at: (x, z) => (2 + cos(x)) * exp(z),
  volume: 2 * PI,
  mean: 2 * MEAN,
  centre: [PI, CENTRE],
};
/** Over a ball of radius a, the integrals of exp(x) and of x exp(x), each over 4π. */
const inBall = (a) => [a * cosh(a) - sinh(a), (a * a + 3) * sinh(a) - 3 * a * cosh(a)];
const inShell = inBall(2).map((outer, k) => outer - inBall(1)[k]);
const polar = { exact: "exp(x)", image: "exp(x)", at: (phi, ...rest) => exp(rest.at(-1) * cos(phi)) };
const spherical = {
  ...polar,
  at: (phi, theta, r) => exp(r * sin(theta) * cos(phi)),
  wavenumbers: { ell: 0 },
};

export const GEOMETRIES = {
  "an interval": {
    space: unit,
    modes: [20],
    ...growing,
    ...across("x"),
    centre: [CENTRE],
    eigenvalue: -(PI ** 2),
    system: dirichlet,
  },
  "an interval in pieces": {
    space: F.Chebyshev([0, 0.3, 0.5, 1]),
    modes: [14],
    ...growing,
    ...across("x"),
    centre: [CENTRE],
    eigenvalue: -(PI ** 2),
    system: dirichlet,
  },
  "a radius with a singular end": {
    space: unit,
    modes: [24],
    operator: "u'' + u'/x",
    exact: "exp(x^2)",
    image: "4*(1 + x^2)*exp(x^2)",
    at: (x) => exp(x * x),
    walls: ["x=1"],
    eigenvalue: -(J01 ** 2),
  },
  "a ring": {
    space: F.Fourier(),
    modes: [40],
    exact: "exp(cos(x))",
    image: "(sin(x)^2 - cos(x))*exp(cos(x))",
    at: (x) => exp(cos(x)),
    volume: 2 * PI,
    mean: I0,
    centre: [PI],
    eigenvalue: 0,
    system: () => [F.Laplacian()],
  },
  sines: {
    space: F.SinSpace(),
    modes: [12],
    exact: "sin(x) + sin(2*x)",
    image: "-sin(x) - 4*sin(2*x)",
    at: (x) => sin(x) + sin(2 * x),
    eigenvalue: -1,
    system: () => [F.Laplacian()],
  },
  "the line": {
    space: F.HermiteFunctions(),
    modes: [64],
    operator: "u'' - x^2*u",
    hasNoSteadySolver: true,
    exact: "exp(-(x - 1)^2/2)",
    image: "-2*x*exp(-(x - 1)^2/2)",
    at: (x) => exp(-((x - 1) ** 2) / 2),
    centre: [1],
    eigenvalue: -1,
  },
  "a ray": {
    space: F.LaguerreFunctions(),
    modes: [96],
    operator: "u'' - x*u",
    hasNoSteadySolver: true,
    exact: "exp(-x)",
    image: "(1 - x)*exp(-x)",
    at: (x) => exp(-x),
    // The first zero of Airy's function.
    walls: ["x=0"],
    centre: [1],
    eigenvalue: -2.338107410459767,
  },
  "a torus": {
    space: F.TensorSpace({ x: F.Fourier(), y: F.Fourier() }),
    modes: [16, 16],
    exact: "2 + cos(x)*cos(2*y)",
    image: "-5*cos(x)*cos(2*y)",
    at: (x, y) => 2 + cos(x) * cos(2 * y),
    volume: 4 * PI ** 2,
    mean: 2,
    centre: [PI, PI],
    wavenumbers: { x: 1, y: 2 },
    eigenvalue: -5,
  },
  "a layer": {
    space: F.TensorSpace({ x: F.Fourier(), z: unit }),
    modes: [16, 20],
    ...waving,
    ...across("z"),
    wavenumbers: { x: 0 },
    eigenvalue: -(PI ** 2),
    system: dirichlet,
  },
  "a layer in pieces": {
    space: F.TensorSpace({ x: F.Fourier(), z: F.Chebyshev([0, 0.4, 1]) }),
    modes: [16, 16],
    ...waving,
    ...across("z"),
    wavenumbers: { x: 1 },
    eigenvalue: -1 - PI ** 2,
  },
  "a square": {
    space: F.TensorSpace({ x: unit, y: unit }),
    modes: [18, 12],
    ...growing,
    ...across("x", "y"),
    centre: [CENTRE, 0.5],
    eigenvalue: -2 * PI ** 2,
    system: dirichlet,
  },
  "a square in pieces": {
    space: F.TensorSpace({ x: F.Chebyshev([0, 0.4, 1]), y: unit }),
    modes: [14, 12],
    ...growing,
    ...across("x", "y"),
    centre: [CENTRE, 0.5],
    eigenvalue: -2 * PI ** 2,
    system: dirichlet,
  },
  "a duct": {
    space: F.TensorSpace({ x: unit, y: F.Fourier([0, 1]), z: unit }),
    modes: [18, 4, 8],
    ...growing,
    ...across("x", "z"),
    centre: [CENTRE, 0.5, 0.5],
    wavenumbers: { y: 0 },
    eigenvalue: -2 * PI ** 2,
  },
  "a cube": {
    space: F.TensorSpace({ x: unit, y: unit, z: unit }),
    modes: [18, 6, 6],
    ...growing,
    ...across("x", "y", "z"),
    centre: [CENTRE, 0.5, 0.5],
    eigenvalue: -3 * PI ** 2,
  },
  "a disk": {
    space: F.DiskSpace(),
    modes: [32, 14],
    ...polar,
    ...radially(1),
    volume: PI,
    mean: 2 * I1,
    centre: [I2 / I1, 0],
    wavenumbers: { phi: 0 },
    eigenvalue: -(J01 ** 2),
  },
  "an annulus": {
    space: F.AnnulusSpace(1, 2),
    modes: [40, 24],
    ...polar,
    ...radially(1, 2),
    volume: 3 * PI,
    mean: (2 * (2 * I1_TWO - I1)) / 3,
    centre: [(4 * I2_TWO - I2) / (2 * I1_TWO - I1), 0],
    wavenumbers: { phi: 0 },
    eigenvalue: -(CROSS ** 2),
  },
  "a cylinder": {
    space: F.CylinderSpace(1, 2),
    modes: [32, 4, 14],
    ...polar,
    ...radially(1),
    volume: 2 * PI,
    mean: 2 * I1,
    centre: [I2 / I1, 0, 1],
    wavenumbers: { phi: 0, z: 1 },
    eigenvalue: -1 - J01 ** 2,
  },
  "a sphere": {
    space: F.SphereSpace(),
    modes: [32, 16],
    exact: "exp(x)",
    image: "(1 - 2*x - x^2)*exp(x)",
    at: (phi, theta) => exp(sin(theta) * cos(phi)),
    volume: 4 * PI,
    mean: sinh(1),
    centre: [1 / E / sinh(1), 0, 0],
    wavenumbers: { ell: 2 },
    eigenvalue: -6,
  },
  "a shell": {
    space: F.ShellSpace(1, 2),
    modes: [36, 18, 20],
    ...spherical,
    ...radially(1, 2),
    volume: (28 * PI) / 3,
    mean: (3 * inShell[0]) / 7,
    centre: [inShell[1] / inShell[0], 0, 0],
    eigenvalue: -(PI ** 2),
  },
  "a ball": {
    space: F.BallSpace(),
    modes: [28, 14, 12],
    ...spherical,
    ...radially(1),
    volume: (4 * PI) / 3,
    mean: 3 / E,
    centre: [inBall(1)[1] * E, 0, 0],
    eigenvalue: -(PI ** 2),
  },
};

/** The rows, with their defaults, a point inside each, and ways to pose problems on them. */
export const ROWS = Object.entries(GEOMETRIES).map(([name, row]) => {
  const { space, operator = "lap(u)", exact, image, walls = [], slopes = [] } = row;
  const pose = (unknowns, equations, more = {}) =>
    F.Problem({ space, unknowns, equations, definitions: { U: exact, image }, ...more });
  return {
    name,
    ...row,
    operator,
    pose,
    point: space.axes.map(({ domain }, k) =>
      domain.isBounded ? domain.left + (0.37 + 0.1 * k) * domain.length : 0.7,
    ),
    /** That u is some expression on every wall. */
    fixed: (value) => walls.map((wall) => `u(${wall}) = ${value === "0" ? 0 : `(${value})(${wall})`}`),
    /** That no unknown among some has a slope across any wall. */
    sealed: (...names) => names.flatMap((own) => walls.map((wall, k) => `${slopes[k]}(${own})(${wall}) = 0`)),
    sloped: (value) => walls.map((wall, k) => `${slopes[k]}(u)(${wall}) = ${slopes[k]}(${value})(${wall})`),
  };
});

export const SCALAR = { u: "scalar" };

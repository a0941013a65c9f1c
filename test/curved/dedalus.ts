/** Problems that bench/peers/dedalus_curved.py also poses, with the numbers that Dedalus 3.0.5 gave. */
import { ShellSpace, SphereSpace } from "funspace";

/** The least damped modes of pipe flow at a Reynolds number of 3000, with m = k = 1. */
export const PIPE = [
  { re: -0.041275644693725445, im: -0.911465567622721 },
  { re: -0.06161901800494564, im: -0.37093509269684843 },
  { re: -0.08834602518844233, im: -0.9582055429888146 },
  { re: -0.08887015664452476, im: -0.8547888174071896 },
];

/** Short runs. The results are those of the sizes given here, which resolve them. */
export const RUNS = {
  shallowWater: {
    problem: {
      space: SphereSpace(),
      unknowns: { u: "vector", h: "scalar" },
      equations: [
        "dt(u) + 1e-6*lap(lap(u)) + grad(h) + 2*cos(theta)*skew(u) = -u@grad(u)",
        "dt(h) + 1e-6*lap(lap(h)) + div(u) = -div(h*u)",
      ],
    },
    options: {
      modes: [64, 32],
      scheme: "RK222",
      initial: { u: "0.3*sin(theta)^3*ephi", h: "0.1*exp(x + z/2)" },
    },
    dt: 0.02,
    steps: 25,
    results: {
      "ave(u@u)": 0.0403896979634455,
      "ave(h*h)": 0.020064973678291416,
      "ave(h*div(u))": -0.0017807342143536873,
    },
  },
  shellConvection: {
    problem: {
      space: ShellSpace(1, 2),
      unknowns: { p: "scalar", b: "scalar", u: "vector" },
      equations: [
        "div(u) = 0",
        "dt(b) - 0.05*lap(b) = -u@grad(b)",
        "dt(u) - 0.05*lap(u) + grad(p) - b*er = -u@grad(u)",
        "b(r=1) = 1",
        "b(r=2) = 0",
        "u(r=1) = 0",
        "u(r=2) = 0",
        "integ(p) = 0",
      ],
    },
    options: {
      modes: [32, 16, 32],
      scheme: "SBDF2",
      initial: { b: "2/r - 1 + 4*(r - 1)*(2 - r)*sin(theta)*(cos(phi) + cos(theta)*sin(phi))" },
    },
    dt: 0.025,
    steps: 20,
    results: {
      "integ(u@u)": 0.036365254572945205,
      "integ(b*b)": 7.671180660417728,
      "integ(b*er@u)": 0.1054023802038776,
    },
  },
} as const;

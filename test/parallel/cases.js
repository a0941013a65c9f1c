// Small runs that between them reach all that threads and ranks share out. Ranks load this file as it is.
import {
  AnnulusSpace,
  BallSpace,
  CylinderSpace,
  DiskSpace,
  ShellSpace,
  SphereSpace,
  Cfl,
  Chebyshev,
  CosSpace,
  ErrorControl,
  Fourier,
  GridFunction,
  MemoryOutput,
  Problem,
  Simulation,
  Task,
  TensorSpace,
} from "funspace";
import { Checkpoint, FileOutput } from "funspace/io";

const [x, y, z] = [Fourier([0, 4]), Fourier([0, 3]), Chebyshev([0, 1])];

const BOUSSINESQ = [
  "dt(b) - 0.02*lap(b) = -u@grad(b)",
  "dt(u) - 0.02*lap(u) + grad(p) - b*ez = -u@grad(u)",
  "div(u) = 0",
  "integ(p) = 0",
];
const WALLS = ["b(z=0) = 1 + 0.1*sin(t)*cos(pi*x/2)", "b(z=1) = 0", "u(z=0) = 0", "u(z=1) = 0"];

export const convection = (axes) =>
  Problem({
    space: TensorSpace(axes),
    unknowns: { b: "scalar", p: "scalar", u: "vector" },
    equations: [...BOUSSINESQ, ...WALLS],
  });

const stirred = { b: "1 - z + 0.2*z*(1 - z)*noise(1)", u: "0.5*sin(pi*z)*ex" };

/** Convection under a central force, between walls at some radii. */
const central = (space, modes, radii) => ({
  problem: Problem({
    space,
    unknowns: { b: "scalar", p: "scalar", u: "vector" },
    equations: [
      ...BOUSSINESQ.with(1, "dt(u) - 0.02*lap(u) + grad(p) - b*r*er = -u@grad(u)"),
      ...radii.flatMap((r) => [`b(r=${r}) = ${2 - r} + 0.1*sin(t)*x(r=${r})`, `u(r=${r}) = 0`]),
    ],
  }),
  options: { modes, initial: { b: "1 + 0.2*noise(1)", u: "0.1*(r^2 - 1)*(x*ey - y*ex)" } },
  run: { dt: Cfl({ max: 0.02, safety: 0.3, threshold: 0 }) },
  tasks: [
    "integ(u@u)",
    "b(r=1)",
    Task.maximum("b*b"),
    Task.spectrum("u"),
    Task.coefficients("b"),
    Task.timeAverage("b"),
    Task.cfl(),
  ],
});

/** Runs that ranks share out and threads do not. */
export const RANK_CASES = {
  "a disk": central(DiskSpace(), [18, 12], [1]),
  "an annulus": central(AnnulusSpace(1, 2), [16, 12], [1, 2]),
  "a cylinder": central(CylinderSpace(1, 2), [12, 4, 10], [1]),
  "a shell": central(ShellSpace(1, 2), [14, 8, 10], [1, 2]),
  "a ball": central(BallSpace(), [12, 6, 10], [1]),
  "a rotating sphere": {
    problem: Problem({
      space: SphereSpace(),
      unknowns: { h: "scalar", u: "vector" },
      equations: [
        "dt(u) + grad(h) + 2*cos(theta)*skew(u) - 0.01*lap(u) = -u@grad(u)",
        "dt(h) + div(u) = -div(h*u) + 0.1*whitenoise(2)",
      ],
    }),
    options: { modes: [22, 12], scheme: "SBDF2", initial: { h: "0.1*exp(x + z)", u: "0.1*sin(theta)*ephi" } },
    run: { dt: 0.01, filter: { h: (m, ell) => Math.exp(-1e-4 * (m * m + ell)) } },
    tasks: ["ave(h)", Task.probes("u", [[1, 0.3]]), Task.slice("h", { phi: 0.7 })],
  },
  "a complex sphere": {
    problem: Problem({
      space: SphereSpace(),
      unknowns: { a: "scalar" },
      complex: true,
      equations: ["dt(a) - (0.1 + i)*lap(a) = -i*abs(a)^2*a"],
    }),
    options: { modes: [16, 8], scheme: "ETDRK4", initial: { a: "exp(i*x + y*z)" } },
    run: { dt: ErrorControl({ tolerance: 1e-3, max: 2e-3 }) },
  },
  "a duct": {
    problem: Problem({
      space: TensorSpace({ x, y: Chebyshev([0, 2]), z }),
      unknowns: { b: "scalar", p: "scalar", u: "vector" },
      equations: [
        ...BOUSSINESQ,
        ...WALLS,
        ...[0, 2].flatMap((at) => [`dy(b)(y=${at}) = 0`, `u(y=${at}) = 0`]),
      ],
    }),
    options: { modes: [10, 8, 9], initial: { b: stirred.b } },
    run: { dt: 0.01 },
    tasks: ["b(y=1)", Task.rms("u")],
  },
  "a square": {
    problem: Problem({
      space: TensorSpace({ x: z, z }),
      unknowns: { c: "scalar" },
      equations: [
        "dt(c) - lap(c) = c*dx(c)",
        ...["x=0", "x=1", "z=0", "z=1"].map((wall) => `c(${wall}) = 0`),
      ],
    }),
    options: { modes: [10, 11], initial: { c: "x*(1 - x)*sin(pi*z)" } },
    run: { dt: 0.01 },
    tasks: ["integ(c)"],
  },
};

export const CASES = {
  "a layer": {
    problem: convection({ x, z }),
    options: { modes: [26, 15], initial: stirred },
    run: {
      dt: Cfl({ max: 1, safety: 0.3, threshold: 0 }),
      filter: { b: (k, n) => Math.exp(-1e-4 * (k * k + n)) },
    },
    tasks: [
      Task.maximum("b*b"),
      Task.minimum("ez@u", { scale: 2 }),
      Task.slice("b", { x: 0.7 }),
      Task.profile("b", "z"),
      Task.probes("u", [[1, 0.3]]),
      Task.spectrum("u"),
      Task.coefficients("b"),
      Task.timeAverage("b"),
      Task.grid("b", { scale: 0.5 }),
      Task.cfl(),
    ],
  },
  "a layer in three dimensions": {
    problem: convection({ x, y, z }),
    options: { modes: [14, 10, 11], scheme: "SBDF3", initial: stirred },
    run: { dt: Cfl({ max: 1, safety: 0.1 }) },
    tasks: ["b(x=1)", "b(y=1)", "b(x=1)(y=0.4)", "integ(b*u, 'y')", Task.rms("u"), Task.maximum("b")],
  },
  "a bounded axis first, a constant unknown and a nonlinear condition": {
    problem: Problem({
      space: TensorSpace({ z, x }),
      unknowns: { c: "scalar", g: "constant" },
      equations: [
        "dt(c) - (1 + z)*lap(c) - g = 1 + tanh(c)*cos(t) + 0.1*whitenoise(3)",
        "c(z=0) = 0",
        "dz(c)(z=1) = -c(z=1)^3",
        "ave(c) = 0.5",
      ],
    }),
    options: { modes: [13, 18], initial: { c: "z*(1 + sin(pi*x/2))" } },
    run: { dt: 0.01 },
  },
  "a cosine axis between two others": {
    problem: Problem({
      space: TensorSpace({ x, y: CosSpace([0, 2]), z }),
      unknowns: { c: "scalar" },
      parameters: {
        peak: GridFunction(([values]) => new Float64Array(values.length).fill(Math.max(...values))),
      },
      equations: ["dt(c) - lap(c) = dy(c)^2 - peak(c) + c(y=0.3)", "c(z=0) = 0", "dz(c)(z=1) = -c(z=1)^2"],
    }),
    options: { modes: [10, 7, 9], scheme: "RK443", initial: { c: "z*exp(cos(pi*y)*sin(pi*x/2))" } },
    run: { dt: 0.01 },
    tasks: ["dy(c)", "dy(c)(y=0.2)"],
  },
  "a complex periodic box": {
    problem: Problem({
      space: TensorSpace({ x, y, z: Fourier() }),
      unknowns: { a: "scalar" },
      complex: true,
      equations: ["dt(a) - (0.1 + i)*lap(a) = -i*abs(a)^2*a"],
    }),
    options: {
      modes: [8, 10, 12],
      scheme: "ETDRK4",
      initial: { a: "exp(i*sin(pi*x/2) + cos(2*pi*y/3 + z))" },
    },
    run: { dt: ErrorControl({ tolerance: 1e-3, max: 2e-3 }) },
    tasks: ["a(x=1)", "a(z=1)"],
  },
};

/** Numbers, complex numbers and arrays of them as one list. */
const numbersIn = (value) =>
  typeof value === "number"
    ? [value]
    : "re" in value
      ? [value.re, value.im].flatMap(numbersIn)
      : Array.from(value).flatMap(numbersIn);

/** The times of a few steps, and the values then of the unknowns and of the tasks, by name. */
export async function outcome({ problem, options, run, tasks = [] }, parallel) {
  const sim = Simulation(problem, { ...options, parallel, onWarning: (text) => warnings.push(text) });
  const all = Object.fromEntries(
    [...Object.keys(problem.unknowns), ...tasks].map((task) => [String(task), task]),
  );
  const [output, warnings] = [MemoryOutput({ every: { iterations: 2 }, tasks: all }), []];
  await sim.run({ ...run, iterations: 4, outputs: [output] });
  const values = Object.keys(all).map((name) => [name, numbersIn(output.series(name))]);
  return { warnings, values: { times: output.times, ...Object.fromEntries(values) } };
}

/** Slices after a run so large that on two ranks its fields go through each transpose in two groups. */
export function largeRun(parallel) {
  const sim = Simulation(convection({ x, y, z }), {
    modes: [64, 64, 24],
    scheme: "SBDF1",
    initial: stirred,
    parallel,
  });
  for (let k = 0; k < 2; k++) sim.step(0.01);
  return {
    values: Object.fromEntries(["b(x=1)", "u(y=1)"].map((text) => [text, numbersIn(sim.measure(text))])),
  };
}

/** Three steps of a multistep run that writes a checkpoint, and the same tasks gathered and in pieces. */
export function recorded(folder, name = "a layer in three dimensions") {
  const tasks = {
    b: "b",
    u: Task.grid("u", { scale: 1.5 }),
    series: Task.coefficients("b"),
    mean: "ave(b)",
    average: Task.timeAverage("b"),
  };
  const common = { every: { iterations: 1 }, tasks, maxWrites: 3 };
  const outputs = [
    FileOutput(`${folder}/gathered`, common),
    FileOutput(`${folder}/pieces`, { ...common, perProcess: true }),
    Checkpoint(`${folder}/state.h5`, { every: { time: 1 } }),
  ];
  return { ...{ ...CASES, ...RANK_CASES }[name], run: { iterations: 3, dt: 0.01, outputs } };
}

import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Chebyshev, CosSpace, Fourier, MemoryOutput, Problem, Simulation, Task, TensorSpace } from "funspace";
import { expectClose, expectFailure } from "../../support/expect.js";

const { PI, sin, cos, exp, sqrt } = Math;

function frozen(space, modes, initial, rest = {}) {
  const unknowns = Object.fromEntries(
    Object.keys(initial).map((name) => [name, name === "u" ? "vector" : "scalar"]),
  );
  const equations = Object.keys(initial).map((name) => `dt(${name}) = 0`);
  return Simulation(Problem({ space, unknowns, equations, ...rest }), { modes, initial, onWarning() {} });
}

const b = (x, z) => z + z * z * cos(2 * x);
const layer = frozen(TensorSpace({ x: Fourier(), z: Chebyshev([0, 1]) }), [8, 10], {
  b,
  u: ["sin(x)", "3*z*cos(2*x)"],
});
const range = (count, f) => Array.from({ length: count }, (_, j) => f(j));
const xs = (count) => range(count, (j) => (2 * PI * j) / count);
const zs = (count) => range(count, (j) => (1 - cos((PI * (j + 0.5)) / count)) / 2);

describe("values", () => {
  it.each([
    [1, 8, 10],
    [1.5, 12, 15],
    [0.3, 3, 3],
    [[0.5, 2], 4, 20],
  ])("lie on ascending grids at scale %j", (scale, m, n) => {
    const values = layer.measure(Task.grid("b", { scale }));
    expect(values.shape).toEqual([m, n]);
    expectClose(
      values,
      xs(m).flatMap((x) => zs(n).map((z) => b(x, z))),
      1e-14,
    );
  });

  it("have components first, and the axes in the space's order", () => {
    const space = TensorSpace({ x: Fourier(), z: Chebyshev([0, 1]), y: Fourier() });
    const values = frozen(space, [4, 3, 6], { f: "z*exp(i*(x - 2*y))" }, { complex: true }).measure(
      "[f, z, 2]",
    );
    const each = (f) => xs(4).flatMap((x) => zs(3).flatMap((z) => xs(6).map((y) => f(x, z, y))));
    const wave = each((x, z, y) => ({ re: z * cos(x - 2 * y), im: z * sin(x - 2 * y) }));
    expect(values.shape).toEqual([3, 4, 3, 6]);
    expectClose(values, [wave, each((_, z) => z), each(() => 2)], 1e-14);
  });

  it("may be coefficients", () => {
    const values = layer.measure(Task.coefficients("ave(b, 'x')"));
    expectClose(
      values,
      range(10, (n) => (n < 2 ? 0.5 : 0)),
      1e-15,
    );
    expect(layer.measure(Task.coefficients("u")).shape).toEqual([2, 7, 10]);
  });
});

it.each(
  [
    [Task.mean("b"), 1 / 2],
    [Task.mean("b", { over: "z" }), xs(8).map((x) => 1 / 2 + cos(2 * x) / 3)],
    [Task.profile("b", "z", { scale: 2 }), zs(20)],
    [Task.slice("b", { z: 0.5 }), xs(8).map((x) => b(x, 0.5))],
    [Task.slice("u", { x: 1, z: 1 }), [sin(1), 3 * cos(2)]],
    [Task.rms("u"), [sqrt(1 / 2), sqrt(3 / 2)]],
    [Task.variance("b"), 1 / 12 + 1 / 10],
    [Task.variance("1e6 + b", { over: "x" }), zs(10).map((z) => z ** 4 / 2), 1e-9],
    [Task.flux("b", "u"), [0, 3 / 8]],
    [Task.flux("b", "ez@u", { over: "x" }), zs(10).map((z) => 1.5 * z ** 3)],
    [Task.maximum("b"), b(0, zs(10)[9])],
    [Task.maximum("b", { exact: true }), 2],
    [Task.minimum("sin(x + 0.1)*(1 + z - z*z)", { exact: true }), -1.25],
    [Task.minimum("ave(b)"), 0.5],
    [
      Task.probes("b", [
        [1, 0.3],
        [2, 1],
      ]),
      [b(1, 0.3), b(2, 1)],
    ],
    [
      Task.probes("u", [
        [1, 0.5],
        [2, 1],
      ]),
      [sin(1), sin(2), 1.5 * cos(2), 3 * cos(4)],
    ],
    [Task.probes("ave(b, 'x')", [[1, 0.3]]), [0.3]],
    [Task.spectrum("u"), [0, 1 / 4, 3 / 4, 0]],
    [Task.spectrum("b", { against: "ez@u" }), [0, 0, 3 / 8, 0]],
    [Task.amplitude("b", { x: -2 }), zs(10).map((z) => (z * z) / 2)],
    [Task.centreOfMass("z*(1 + sin(x))"), [PI - 1, 2 / 3]],
    [Task.centreOfMass("z"), [PI, 2 / 3]],
  ].map(([task, ...rest]) => [String(task), task, ...rest]),
)("%s is right", (_, task, expected, tolerance = 1e-14) => {
  expectClose(layer.measure(task), expected, tolerance);
});

describe("in a periodic box", () => {
  const box = TensorSpace(Fourier([-1, 2 * PI - 1]), Fourier([0, 4 * PI]));
  const waves = frozen(box, [12, 20], { f: "2 + cos(3*x - 4*y + 0.5) + 3*sin(y)" });

  it("a spectrum is by shell or along an axis", () => {
    const peaks = (options) =>
      Array.from(waves.measure(Task.spectrum("f", options)), (energy, n) => [n, energy]).filter(
        ([, energy]) => energy > 1e-20,
      );
    expectClose(
      peaks({}),
      [
        [0, 2],
        [1, 9 / 4],
        [5, 1 / 4],
      ],
      1e-14,
    );
    expectClose(
      peaks({ along: "y" }),
      [
        [0, 2],
        [2, 9 / 4],
        [8, 1 / 4],
      ],
      1e-14,
    );
    expectClose(
      peaks({ width: 4 }),
      [
        [0, 2 + 9 / 4],
        [1, 1 / 4],
      ],
      1e-14,
    );
  });

  it("an amplitude has the phase of its wave at the origin", () => {
    const amplitudes = [
      { x: 3, y: -8 },
      { x: 3, y: 8 },
      { x: 0, y: 2 },
    ].map((mode) => waves.measure(Task.amplitude("f", mode)));
    expectClose(amplitudes, [{ re: cos(0.5) / 2, im: sin(0.5) / 2 }, 0, { re: 0, im: -1.5 }], 1e-14);
  });
});

it("a spectrum adds up to the energy, and its first entry is that of the mean", () => {
  const space = TensorSpace({ z: Chebyshev([1, 3]), x: Fourier([0, 5]), y: Fourier() });
  fc.assert(
    fc.property(fc.nat(1000), fc.boolean(), (seed, complex) => {
      const f = `(ave(noise(${seed}), 'z') ${complex ? "+ i*ave(noise(1001), 'z')" : ""})*(1 + z*z)`;
      const sim = frozen(space, [6, 6, 8], { f }, { complex });
      const energies = sim.measure(Task.spectrum("f", { along: "x" }));
      const expected = ["f", "ave(f, 'x')"].map((text) => sim.evaluate(`ave(${text}*conj(${text}))/2`));
      expectClose([energies.reduce((sum, energy) => sum + energy), energies[0]], expected, 1e-12);
    }),
    { numRuns: 6 },
  );
});

it("a cosine axis has its grid and its centre of mass in half a period", () => {
  const sim = frozen(TensorSpace({ x: Fourier(), z: CosSpace([0, 2]) }), [4, 4], {
    c: "1 + cos(pi*z)",
    u: [1, "sin(pi*z)"],
  });
  const tasks = [
    Task.profile("c", "z"),
    Task.centreOfMass("c"),
    Task.variance("u"),
    Task.spectrum("c", { along: "z" }),
  ];
  expectClose(
    tasks.map((task) => sim.measure(task)),
    [
      range(4, (j) => 1 + cos((PI * (j + 0.5)) / 4)),
      [PI, 1 / 2 - 2 / PI ** 2],
      [0, 1 / 2],
      [1 / 2, 1 / 4, 0, 0],
    ],
    1e-14,
  );
});

describe("over time", () => {
  it("a blob's centre moves with the flow that carries it", async () => {
    const problem = Problem({
      space: TensorSpace(Fourier([-8, 8]), Fourier([-8, 8])),
      unknowns: { n: "scalar" },
      equations: ["dt(n) + 0.5*dx(n) - dy(n) - 0.1*lap(n) = 0"],
    });
    const sim = Simulation(problem, {
      modes: [48, 48],
      scheme: "ETDRK4",
      initial: { n: "exp(-(x*x + y*y)/2)" },
    });
    const centre = Task.centreOfMass("n");
    const log = MemoryOutput({
      every: { time: 0.5 },
      tasks: { centre, velocity: Task.rate(centre), k: Task.spectrum("n", { along: "x" }) },
    });
    await sim.run({ until: 0.5, dt: 0.1, outputs: [log] });
    expectClose(
      [log.series("centre"), log.series("velocity")],
      [
        [0, 0],
        [0.25, -0.5],
        [0, 0],
        [0.5, -1],
      ],
      1e-9,
    );
    const [{ label, coordinates }] = log.snapshots[0].axes.k;
    expect([label, coordinates[8]]).toEqual(["kx", PI]);
  });

  it("an average sees every step, from its start and across runs", async () => {
    const sim = frozen(Fourier(), 4, { f: "exp(i*x)" }, { complex: true });
    const tasks = {
      all: Task.timeAverage("t*f"),
      late: Task.timeAverage(Task.mean("exp(t)"), { from: 0.3 }),
    };
    const log = MemoryOutput({ every: { time: 1 }, tasks });
    await sim.run({ until: 0.5, dt: 0.002, outputs: [log] });
    await sim.run({ until: 1, dt: 0.001, outputs: [log] });
    expectClose(
      log.series("all")[1],
      xs(4).map((x) => ({ re: cos(x) / 2, im: sin(x) / 2 })),
      1e-14,
    );
    // The trapezoidal rule's error is h² f''/12.
    expectClose(log.series("late"), [1, (exp(1) - exp(0.3)) / 0.7], 0.002 ** 2 / 4);
  });
});

it.each([
  [() => Task.mean("b +"), "parse", /./],
  [() => Task.mean("b", { ovr: "x" }), "invalid-argument", /"over"/],
  [() => Task.grid("b", { scale: 0 }), "invalid-argument", /positive/],
  [() => Task.grid("b", { scale: [1] }), "invalid-argument", /2 numbers/],
  [() => Task.grid("b", { scale: 1e6 }), "limit", /GiB/],
  [() => Task.profile("b", "y"), "invalid-argument", /one of x, z/],
  [() => Task.slice("b", { z: 2 }), "outside-domain", /z = 2/],
  [() => Task.probes("b", [[0, 2]]), "outside-domain", /2/],
  [() => Task.probes("b", [1]), "invalid-argument", /2 coordinates/],
  [() => Task.spectrum("b", { along: "z" }), "invalid-argument", /not periodic/],
  [() => Task.spectrum("b", { against: "u" }), "incompatible", /same components/],
  [() => Task.amplitude("b", { x: 4 }), "invalid-argument", /from -3 to 3/],
  [() => Task.maximum("u"), "incompatible", /real scalar/],
  [() => Task.centreOfMass("sin(x)"), "non-finite", /integral is zero/],
  [() => Task.cfl("b"), "incompatible", /must be a vector/],
  [() => Task.timeAverage("b"), "invalid-argument", /Give it to an output/],
  [() => "log(b - 5)", "non-finite", /not finite/],
  [() => 7, "invalid-argument", /string/],
])("mistaken task %# is refused", (task, code, message) =>
  expectFailure(() => layer.measure(task()), code, message),
);

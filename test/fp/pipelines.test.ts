import * as E from "fp-ts/lib/Either.js";
import { pipe } from "fp-ts/lib/function.js";
import * as TE from "fp-ts/lib/TaskEither.js";
import { expect, it } from "vitest";
import { Chebyshev, Derivative, Dirichlet, Evaluation, Fourier, Fun, log, sin } from "funspace";
import * as F from "funspace/fp";
import { FileOutput } from "funspace/io";
import { expectClose } from "../support/expect.js";
import { scratch } from "../support/folders.js";
import { code, value } from "./results.js";

const x = Fun.identity();

it("approximates, solves and differentiates in a pipe", () => {
  const slope = pipe(
    F.approximate(Math.exp, [-1, 1]),
    E.map((f) => [[0, 0], f]),
    E.flatMap(F.solve([Dirichlet(), Derivative(2)])),
    E.map(F.derivative()),
    E.flatMap(F.at(0.5)),
  );
  expectClose(value(slope), Math.exp(0.5) - Math.sinh(1), 1e-15);
  const reused = pipe(
    [Dirichlet(), Derivative(2)],
    F.qr(),
    E.flatMap(F.solveFor([1, 2])),
    E.flatMap(F.at(0.5)),
  );
  expectClose(value(reused), 0.25, 1e-15);
});

it("puts the Fun first in arithmetic", () => {
  const steps = [
    F.add(3),
    F.sub(3),
    F.mul(3),
    F.div(4),
    F.pow(2),
    F.through(sin),
    F.compose(x.neg()),
    F.apply(Derivative()),
    F.restrict([0, 1]),
    F.convert([-1, 1]),
  ];
  expectClose(
    steps.map((step) => value(step(x))(0.5)),
    [3.5, -2.5, 1.5, 0.125, 0.25, Math.sin(0.5), -0.5, 1, 0.5, 0.5],
    1e-15,
  );
  const square = value(F.fromCoefficients(Chebyshev())([0.25, 0, 0.5]));
  expectClose(
    [
      F.integral(square),
      F.norm(Infinity)(square),
      value(F.roots(square)),
      value(F.minimum(square)).value,
      value(F.maximum(F.neg(square))).value,
    ],
    [1 / 6, 0.75, -0.5, 0.5, -0.25, 0.25],
    1e-15,
  );
  expectClose(
    [value(F.inner(x)(x)), value(F.evaluate([0, 1])(F.antiderivative()(x)))],
    [2 / 3, -0.5, 0],
    1e-15,
  );
  expect(F.chop(0.1)(value(F.fromValues([0, 1])([1, 1.01]))).ncoefficients).toBe(1);
});

it("returns failures, and lets a user's own exceptions through", () => {
  const failures = [
    F.approximate(Math.log),
    F.at(2)(x),
    F.add(Fun.identity([0, 1]))(x),
    F.through(log)(x.sub(2)),
    F.solve([Derivative()])([1]),
    F.problem({}),
  ];
  expect(failures.map(code)).toEqual([
    "non-finite",
    "outside-domain",
    "incompatible",
    "non-finite",
    "ill-posed",
    "invalid-argument",
  ]);
  expect(() => F.approximate((t) => t.missing.field)).toThrow(TypeError);
});

it("runs a simulation to a file and reads it back", async () => {
  const folder = scratch("run");
  const outputs = [FileOutput(folder, { every: { time: 1 }, tasks: { u: "u" } })];
  const sim = await pipe(
    F.problem({ space: Fourier(), unknowns: { u: "scalar" }, equations: ["dt(u) = sin(x)"] }),
    E.flatMap(F.simulation({ modes: 8 })),
    E.flatMap(F.step(0.5)),
    TE.fromEither,
    TE.flatMap(F.run({ until: 2, dt: 0.5, outputs })),
  )();
  const stored = value(await F.openOutput(folder)());
  const results = [F.field("u")(value(sim)), F.readFun("u", -1)(stored)].map((u) => value(u)(1));
  expectClose(
    [...results, value(F.measure("u(1)")(value(sim)))],
    [1, 1, 1].map(() => 2 * Math.sin(1)),
    1e-14,
  );
  expect([code(F.read("v", 0)(stored)), code(await F.openOutput(`${folder}/none`)())]).toEqual([
    "invalid-argument",
    "io",
  ]);
});

it("solves coupled systems and eigenproblems", () => {
  const [D, start] = [Derivative(), Evaluation(0)];
  const rotation = F.solve([
    [start, 0],
    [0, start],
    [D, -1],
    [1, D],
  ]);
  expectClose(
    value(rotation([0, 1, 0, 0])).map((f) => f(0.5)),
    [Math.sin(0.5), Math.cos(0.5)],
    1e-15,
  );
  const string = pipe([Dirichlet(), Derivative(2).neg()], F.eigs({ space: [0, Math.PI], count: 3 }));
  expectClose(value(string).values, [1, 4, 9], 1e-12);
});

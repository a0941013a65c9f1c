import { expect, it } from "vitest";
import { Problem } from "funspace";
import * as F from "funspace/fp";
import { expectClose } from "../support/expect.js";
import { code, value } from "./results.js";

const rod = (equation) =>
  Problem({
    space: [0, Math.PI],
    unknowns: { u: "scalar" },
    parameters: { a: 1 },
    equations: [equation, "u(0) = 0", "u(pi) = 0"],
  });

it("solves a problem, and follows its solution", () => {
  const loaded = rod("u'' = -a*sin(x)");
  expectClose(value(F.solveBvp()(loaded)).u(1), Math.sin(1), 1e-14);
  expectClose(value(F.residuals({ u: "sin(x)" })(loaded)), [0, 0, 0], 1e-13);
  const { points } = value(F.continuation({ parameter: "a", to: 2, step: 0.5 })(loaded));
  expectClose(points.at(-1).solution.u(1), 2 * Math.sin(1), 1e-12);
  expect(code(F.solveBvp({ gues: {} })(loaded))).toBe("invalid-argument");
});

it("marches an initial-value problem", () => {
  const decay = value(
    F.problem({ space: [0, 1], unknowns: { u: "scalar" }, equations: ["u' = -u", "u(0) = 1"] }),
  );
  expectClose(value(F.solveIvp({ events: { half: "u - 0.5" } })(decay)).events.half, [Math.LN2], 1e-14);
  expect(code(F.solveIvp()(rod("u'' = 1")))).toBe("ill-posed");
});

it("analyses the heat equation, whose rates are -n²", () => {
  const heat = rod("dt(u) - u'' = 0");
  expectClose(value(F.stability({ count: 2 })(heat)).values, [-1, -4], 1e-10);
  expectClose(value(F.resolvent({ omega: 1 })(heat)).gains, [Math.SQRT1_2], 1e-8);
  expectClose(value(F.transientGrowth({ time: 1 })(heat)).growth, Math.exp(-2), 1e-8);
});

import { expect, it } from "vitest";
import { solveBvp } from "funspace";
import { manufactured } from "./manufactured.js";

// scripts/manufactured.js runs 2,000 of these.
it.each(Array.from({ length: 40 }, (_, k) => k + 1))(
  "manufactured problem %i has its known solution",
  (seed) => {
    const { problem, errorOf } = manufactured(seed);
    expect(errorOf(solveBvp(problem))).toBeLessThan(1e-8);
  },
);

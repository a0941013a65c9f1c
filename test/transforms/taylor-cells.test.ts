import { it } from "vitest";
import { vector } from "../../src/core/ndarray.js";
import { sumCells, taylorCells } from "../../src/transforms/taylor-cells.js";
import { noise } from "../support/arbitraries.js";
import { EPS, expectClose } from "../support/expect.js";

it.each([1, 2, 7, 300])(
  "sums T_%i through its cells, at the ends and where the arc cosine changes formula",
  (n) => {
    const cells = taylorCells(vector(Float64Array.from({ length: n + 1 }, (_, k) => (k === n ? 0.5 : 0))), 1);
    const edges = [0, 1e-300, 0.5 - EPS / 4, 0.5, 0.5 + EPS / 2, 1 - EPS / 2, 1].flatMap((x) => [x, -x]);
    const points = Float64Array.of(...edges, ...noise(501).map((x) => Math.sin(10 * x)));
    const angles = points.map(Math.acos);
    const exact = angles.map((angle) => Math.cos(n * angle));
    // An angle near π is rounded by 2ε, which T_n multiplies by n.
    expectClose(sumCells(cells, points, "cosines"), exact, 8 * EPS * n);
    expectClose(sumCells(cells, angles, "angles"), exact, 8 * EPS * n);
  },
);

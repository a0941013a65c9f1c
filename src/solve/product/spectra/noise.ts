/**
 * Noise on a product of intervals. The transforms are orthogonal, so independent normal values on the smallest grid are
 * the same as independent normal coefficients: of variance 1/n for each of n waves, and for n cosines 1/n in the first
 * and 2/n in the rest. Orthonormal functions on an unbounded axis have 1/n each.
 */
import { sizeOf, tabulate, unravel } from "../../../core/ndarray.js";
import type { Node } from "../../../equations/graph.js";
import type { Address } from "../../../kernels/module.js";
import type { Work } from "../../discrete/matrix-pencil.js";
import { noiseSource } from "../../discrete/noise.js";
import type { NoiseMode } from "../../discrete/noise.js";
import { harmonicAt } from "./directions.js";
import type { Direction } from "./directions.js";
import type { SpectralLayout } from "./layout.js";

const waveCount = ({ kind, modes }: Direction): number => (kind === "real" ? 2 * modes - 1 : modes);

const varianceAt = (direction: Direction, index: number): number =>
  ((direction.kind === "cosine" && direction.space.domain.isBounded && harmonicAt(direction, index) > 0
    ? 2
    : 1) *
    direction.pieces) /
  waveCount(direction);

function modeOf({ across, box }: SpectralLayout, subproblem: number): NoiseMode {
  const indices = unravel(subproblem, box.shape.slice(0, across.length)).map(
    (index, k) => index + box.start[k],
  );
  const [own, opposite] = [1, -1].map((sign) =>
    across.reduce((place, direction, k) => {
      const count = waveCount(direction);
      return (
        place * count +
        (direction.role === "periodic"
          ? (sign * harmonicAt(direction, indices[k]) + count) % count
          : indices[k])
      );
    }, 0),
  );
  return { own, opposite, variance: sizeOf(across.map((direction, k) => varianceAt(direction, indices[k]))) };
}

/** Prepares to fill a spectrum with the noise of the present step. */
export function noise(d: SpectralLayout, out: Address, node: Node & { kind: "noise" }): Work {
  const lines = Array.from({ length: d.subproblems }, (_, subproblem) => modeOf(d, subproblem));
  return noiseSource(
    d,
    lines,
    tabulate(d.length, (n) => (d.bounded ? varianceAt(d.bounded, n) : 1)),
    node,
    out,
  );
}

/**
 * How processes share the arrays of a simulation. Axis k of their mesh cuts direction k of a spectrum, and
 * direction k + 1 of a grid. So subproblems are whole in the one, and lines along the first direction in the other.
 */
import { boxAt } from "../../../core/boxes.js";
import type { Box } from "../../../core/boxes.js";
import { fail } from "../../../core/errors.js";
import { sizeOf, unravel } from "../../../core/ndarray.js";
import type { Ranks } from "../../discrete/ranks.js";
import type { Direction } from "./directions.js";

/** Slabs if there are enough of them, since they need one transpose and not two; else the squarest mesh that fits. */
function chooseParts({ size, mesh }: Ranks, directions: readonly Direction[]): readonly number[] {
  if (size === 1) return [];
  if (directions.length < 2 || directions[0].role !== "periodic")
    fail(
      "incompatible",
      "Several ranks can share a problem of two or three axes, of which one is Fourier or two are bounded. Run this one on a single rank, or with threads.",
    );
  // The implicit solve couples all the modes along a bounded direction, so none is cut in a spectrum.
  const most = [0, 1].map((k) =>
    k + 1 < directions.length && directions[k].role !== "bounded"
      ? Math.min(directions[k].modes, directions[k + 1].modes)
      : 1,
  );
  const candidates = mesh
    ? [[mesh[0], mesh[1] ?? 1]]
    : Array.from({ length: size }, (_, k) => [size - k, size / (size - k)]);
  const fitting = candidates.filter((parts) => parts.every((n, k) => Number.isInteger(n) && n <= most[k]));
  if (fitting.length === 0) {
    fail(
      "incompatible",
      `These modes allow a mesh of at most ${most.join(" × ")} ranks, which ${(mesh ?? [size]).join(" × ")} ` +
        "cannot be fitted into without leaving one idle. Use other numbers of ranks, or more modes.",
    );
  }
  return fitting[0][1] === 1 ? fitting[0] : fitting.sort(([a, b], [c, d]) => a + b - c - d)[0];
}

export class Mesh {
  /** The number of processes along each axis, and the place there of this one. */
  readonly parts: readonly number[];
  readonly place: readonly number[];

  constructor(ranks: Ranks, directions: readonly Direction[]) {
    this.parts = chooseParts(ranks, directions);
    this.place = unravel(ranks.rank, this.parts);
  }

  /** This process's part of a spectrum, and of a grid, given their sizes along the directions. */
  ofSpectrum(shape: readonly number[]): Box {
    return boxAt(shape, this.parts, this.place);
  }

  ofGrid(shape: readonly number[]): Box {
    return boxAt(shape, [1, ...this.parts], [0, ...this.place]);
  }

  /** The ranks in line with this one along an axis of the mesh, in order. */
  peersAlong(axis: number): number[] {
    return Array.from({ length: this.parts[axis] ?? 1 }, (_, at) =>
      this.place.reduce(
        (rank, own, k) => rank + (k === axis ? at : own) * sizeOf(this.parts.slice(k + 1)),
        0,
      ),
    );
  }
}

/** What the entries of a curved spectrum stand for. It is laid out as [key][n][order]. */
import type { Box } from "../../core/boxes.js";
import { sizeOf, tabulate } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import type { Basis } from "../../spaces/curved/basis.js";
import type { Geometry } from "../../spaces/curved/space.js";
import type { ModeLabels } from "../discrete/discretisation.js";
import type { NoiseMode } from "../discrete/noise.js";

export const spectrumShapeOf = ({ keys, radialSize, orders }: Basis): number[] => [keys, radialSize, orders];

/** The entries of a spectrum that lie in a basis's range of orders. */
export function shareOf(basis: Basis): Box {
  const [[first, end], along] = [basis.range, basis.space.isSpherical ? 2 : 0];
  return { start: [0, 0, 0].with(along, first), shape: spectrumShapeOf(basis).with(along, end - first) };
}

/** A function of each entry of a spectrum. */
function overEntries<T>(basis: Basis, f: (key: number, n: number, order: number) => T): T[] {
  const { keys, radialSize, orders } = basis;
  return Array.from({ length: keys * radialSize * orders }, (_, at) =>
    f(Math.floor(at / (radialSize * orders)), Math.floor(at / orders) % radialSize, at % orders),
  );
}

/** In a solid it is the total degree that is bounded, so that is how fine a radial function counts as. */
export function labelsOf(basis: Basis): ModeLabels[] {
  const { space, keys, radialSize, orders } = basis;
  const table = (shape: readonly number[], f: (i: number, j: number) => number): NdArray => {
    const width = shape[1] * shape[2];
    return { shape, re: tabulate(sizeOf(shape), (at) => f(Math.floor(at / width), at % width)), im: null };
  };
  const ofKey = table([keys, 1, 1], (key) => key);
  const ofOrder = (f: (order: number) => number): NdArray => table([1, 1, orders], (_, order) => f(order));
  const radial = {
    mode: table([keys, radialSize, 1], (key, n) => (n < basis.depth(key) ? n : NaN)),
    isSigned: false,
    degree: table([keys, radialSize, 1], (key, n) =>
      Math.min(radialSize - 1, space.radial?.hasCentre ? n + (key >> 1) : n),
    ),
    count: radialSize,
  };
  const byKey = { mode: ofKey, isSigned: !space.isSpherical, degree: ofKey, count: keys };
  if (space.isSpherical) {
    const mode = table([keys, 1, orders], (ell, m) => (m <= ell ? m : NaN));
    return space.gather([{ mode, isSigned: true, degree: ofOrder((m) => m), count: orders }, byKey, radial]);
  }
  const mode = ofOrder((order) => (2 * Math.PI * basis.waves(order)) / (space.extent.length ?? 1));
  return space.gather([
    byKey,
    {
      mode,
      isSigned: true,
      degree: ofOrder((order) => Math.abs(basis.waves(order))),
      count: (orders + 1) / 2,
    },
    radial,
  ]);
}

/** The basis is orthogonal, so each of its real degrees of freedom gets an equal share of a mean square of 1. */
export function noiseModesOf(basis: Basis): (NoiseMode | undefined)[] {
  const { space, orders, keys, radialSize } = basis;
  const [size, azimuthal] = [
    keys * radialSize * orders,
    (key: number, order: number): number => (space.isSpherical ? order : key),
  ];
  const isUsed = (key: number, n: number, order: number): boolean =>
    n < basis.depth(key) && order < basis.width(key);
  const freedoms = overEntries(basis, (key, n, order): number =>
    isUsed(key, n, order) ? (azimuthal(key, order) > 0 ? 2 : 1) : 0,
  ).reduce((sum, count) => sum + count);
  const [meanSize] = space.radial?.table(0, 0, 1, Float64Array.of(space.extent.outer)) ?? [1];
  return overEntries(basis, (key, n, order) => {
    const [m, own] = [azimuthal(key, order), basis.at(0, key, n, order) / 2];
    if (!isUsed(key, n, order) || m < basis.range[0] || m >= basis.range[1]) return undefined;
    const opposite = m > 0 ? own + size : basis.at(0, key, n, (orders - order) % orders) / 2;
    return { own, opposite, variance: 1 / (freedoms * meanSize ** 2) };
  });
}

/**
 * 1/Δx for the velocity along an axis. Around a pole or centre the grid crowds but the basis does not, so angular
 * spacings come from the highest harmonic: they are r/√(ℓ(ℓ + 1)) or r/m, with the outer radius in a solid.
 */
export function inverseCurvedSpacing(space: Geometry, modes: readonly number[], axis: number): NdArray {
  const last = modes.length - 1;
  const radii = space.radial ? space.rule(last, modes[last]).nodes : Float64Array.of(space.extent.outer);
  const waves = space.isSpherical ? Math.sqrt(modes[1] * (modes[1] - 1)) : Math.ceil(modes[0] / 2) - 1;
  const re = radii.map((r, j) => {
    if (space.names[axis] === "z") return modes[axis] / space.axes[axis].domain.length;
    if (space.names[axis] !== "r")
      return axis === 0 && modes[0] <= 2 ? 0 : waves / (space.radial?.hasCentre ? space.extent.outer : r);
    const [below, above] = [Math.max(0, j - 1), Math.min(radii.length - 1, j + 1)];
    return (above - below) / (radii[above] - radii[below]) || 0;
  });
  return { shape: modes.map((_, k) => (k === last ? radii.length : 1)), re, im: null };
}

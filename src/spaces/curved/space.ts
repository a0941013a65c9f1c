/** The curved spaces, and the coordinates that chart them. */
import { checkPositive, isList, isRecord, refuse } from "../../core/checks.js";
import { format } from "../../core/complex.js";
import { tabulate } from "../../core/ndarray.js";
import { detached } from "../../core/planes.js";
import { Printable } from "../../core/printable.js";
import { counted } from "../../core/wording.js";
import { productOf } from "../../domains/product.js";
import type { GaussRule } from "../../transforms/gauss.js";
import { Chebyshev } from "../chebyshev.js";
import { Fourier } from "../fourier.js";
import type { AxisSpace, Space } from "../space.js";
import { unitRule } from "./jacobi.js";
import { centredRadial, hollowRadial } from "./radial.js";
import type { Radial } from "./radial.js";

/** A disk, annulus, cylinder, sphere, shell or ball. Its axes give the ranges of its coordinates. */
export interface CurvedSpace extends Space<number[]> {
  readonly geometry: "disk" | "annulus" | "cylinder" | "sphere" | "shell" | "ball";
}

/** The coordinates of a point of a curved space. The mark exists only for the type checker. */
export type CurvedPoint = number[] & { readonly isCurved: true };

interface Extent {
  readonly outer: number;
  readonly inner?: number;
  /** The period along z. */
  readonly length?: number;
}

const TURN = 2 * Math.PI;

export class Geometry extends Printable implements CurvedSpace {
  readonly names: readonly string[];
  readonly axes: readonly AxisSpace[];
  readonly domain: CurvedSpace["domain"];
  readonly valueShape = Object.freeze([]);
  readonly dimension = Infinity;
  readonly isSpherical: boolean;
  /** Absent on the sphere. */
  readonly radial: Radial | undefined;

  constructor(
    readonly geometry: CurvedSpace["geometry"],
    readonly extent: Extent,
  ) {
    super();
    const { outer, inner, length } = extent;
    this.isSpherical = ["sphere", "shell", "ball"].includes(geometry);
    const d = this.isSpherical ? 3 : 2;
    if (geometry !== "sphere") this.radial = inner ? hollowRadial(d, inner, outer) : centredRadial(d, outer);
    const chart = Object.entries({
      phi: Fourier([0, TURN]),
      ...(this.isSpherical && { theta: Chebyshev([0, Math.PI]) }),
      ...(length && { z: Fourier([0, length]) }),
      ...(this.radial && { r: Chebyshev([inner ?? 0, outer]) }),
    });
    this.names = Object.freeze(chart.map(([name]) => name));
    this.axes = Object.freeze(chart.map(([, space]) => space.axes[0]));
    this.domain = productOf(this.axes.map((axis) => axis.domain));
    Object.freeze(extent);
    Object.freeze(this);
  }

  /** 1 if the directions of the coordinates, in order, are right-handed, and otherwise -1. */
  get orientation(): number {
    return this.extent.length ? 1 : -1;
  }

  /** Something for each axis, spread over the three places phi, theta or z, and r. */
  spread<T>(given: readonly T[], absent: T): [T, T, T] {
    const own = (name: string): T | undefined => given[this.names.indexOf(name)];
    return [given[0], own("theta") ?? own("z") ?? absent, own("r") ?? absent];
  }

  /** The reverse of `spread`. */
  gather<T>([phi, middle, r]: readonly T[]): T[] {
    return this.names.map((name) => (name === "phi" ? phi : name === "r" ? r : middle));
  }

  /** An ascending grid along an axis, with the weights of its factor of the volume: dφ, dz, sin θ dθ or r^(d-1) dr. */
  rule(axis: number, count: number): GaussRule {
    const { isPeriodic, length } = this.axes[axis].domain;
    if (isPeriodic)
      return {
        nodes: tabulate(count, (j) => (length * j) / count),
        weights: tabulate(count, () => length / count),
      };
    if (this.radial && this.names[axis] === "r") {
      const { nodes, volume } = this.radial.rule(count);
      return { nodes, weights: volume };
    }
    const { nodes, weights } = unitRule(count, 0);
    const area = this.radial ? 2 : 2 * this.extent.outer ** 2;
    const angle = (t: number, j: number): number =>
      2 * Math.atan2(Math.sqrt(t), Math.sqrt(nodes[count - 1 - j]));
    return { nodes: nodes.map(angle), weights: weights.map((w) => area * w) };
  }

  /** The integral of 1 over all axes but the radius. */
  get angles(): number {
    return this.names.reduce((product, name, axis) => product * (name === "r" ? 1 : this.measure(axis)), 1);
  }

  /** The integral of 1 along an axis. */
  measure(axis: number): number {
    return this.rule(axis, 2).weights.reduce((total, weight) => total + weight);
  }

  points(count: number | readonly number[]): Float64Array[] {
    const counts = typeof count === "number" ? this.axes.map(() => count) : count;
    if (
      !isList(counts) ||
      counts.length !== this.axes.length ||
      !counts.every((n) => Number.isInteger(n) && n > 0)
    )
      refuse("The size of a grid", counted(this.axes.length, "positive integer"), count);
    return counts.map((n, axis) => detached(this.rule(axis, n).nodes));
  }

  /** The arguments of its constructor. */
  get parameters(): number[] {
    return [this.extent.inner, this.extent.outer, this.extent.length].filter((size) => size !== undefined);
  }

  equals(other: Geometry): boolean {
    return other.geometry === this.geometry && other.parameters.join() === this.parameters.join();
  }

  override toString(): string {
    const name = this.geometry[0].toUpperCase() + this.geometry.slice(1);
    return `${name}Space(${this.parameters.map((size) => format(size, 16)).join(", ")})`;
  }
}

const solid = (geometry: CurvedSpace["geometry"], radius: unknown): CurvedSpace =>
  new Geometry(geometry, { outer: checkPositive("The radius", radius) });

function hollow(geometry: CurvedSpace["geometry"], inner: number, outer: number): CurvedSpace {
  if (checkPositive("The inner radius", inner) >= checkPositive("The outer radius", outer))
    refuse("The outer radius", `greater than the inner one, ${inner}`, outer);
  return new Geometry(geometry, { inner, outer });
}

/** The disk, with coordinates (phi, r). */
export const DiskSpace = (radius = 1): CurvedSpace => solid("disk", radius);

/** The ring between two circles, with coordinates (phi, r). */
export const AnnulusSpace = (inner: number, outer: number): CurvedSpace => hollow("annulus", inner, outer);

/** A pipe that is periodic along its length, with coordinates (phi, z, r). */
export const CylinderSpace = (radius = 1, length = TURN): CurvedSpace =>
  new Geometry("cylinder", {
    outer: checkPositive("The radius", radius),
    length: checkPositive("The length", length),
  });

/** The surface of a sphere, with coordinates (phi, theta), where theta is the colatitude. */
export const SphereSpace = (radius = 1): CurvedSpace => solid("sphere", radius);

/** The region between two spheres, with coordinates (phi, theta, r). */
export const ShellSpace = (inner: number, outer: number): CurvedSpace => hollow("shell", inner, outer);

/** The inside of a sphere, with coordinates (phi, theta, r). */
export const BallSpace = (radius = 1): CurvedSpace => solid("ball", radius);

export const isCurved = (value: unknown): value is Geometry => value instanceof Geometry;

const CONSTRUCTORS = new Map<unknown, (first: number, second: number) => CurvedSpace>(
  Object.entries({
    disk: DiskSpace,
    annulus: AnnulusSpace,
    cylinder: CylinderSpace,
    sphere: SphereSpace,
    shell: ShellSpace,
    ball: BallSpace,
  }),
);

export const describeCurved = ({
  geometry,
  parameters,
}: Geometry): { geometry: string; parameters: number[] } => ({ geometry, parameters });

/** The curved space that a description stands for, if it stands for one. */
export function reviveCurved(data: unknown): Geometry | undefined {
  if (!isRecord(data) || !isList(data.parameters)) return undefined;
  const space = CONSTRUCTORS.get(data.geometry)?.(Number(data.parameters[0]), Number(data.parameters[1]));
  return isCurved(space) ? space : undefined;
}

/** The rank of a tensor with some components. */
export const rankOf = ({ names }: Geometry, components: readonly unknown[]): number =>
  Math.round(Math.log(components.length) / Math.log(names.length));

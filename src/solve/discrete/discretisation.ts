/** A problem at one resolution. This is all that time stepping and tasks know of a geometry. */
import type { Box } from "../../core/boxes.js";
import { fail } from "../../core/errors.js";
import type { NdArray } from "../../core/ndarray.js";
import type { Value } from "../../core/values.js";
import type { Graph, Node } from "../../equations/graph.js";
import { componentFields, type Symbols } from "../../equations/symbols.js";
import type { Tensor } from "../../equations/tensors.js";
import type { CurvedFun } from "../../fun/curved/types.js";
import type { Expansion } from "../../fun/expansion.js";
import type { Fun } from "../../fun/types.js";
import type { Arena } from "../../kernels/arena.js";
import type { Address } from "../../kernels/module.js";
import type { Space } from "../../spaces/space.js";
import type { MatrixPencil } from "./matrix-pencil.js";
import type { Parallel, Ranks } from "./ranks.js";
import type { FieldValueNodes } from "./values.js";

export interface DiscretisationOptions {
  readonly modes: unknown;
  readonly dealias: unknown;
  readonly parallel?: Parallel;
}

/** The step in hand, which the stepper keeps up to date and noise depends on. */
export interface Clock {
  iteration: number;
  step: number;
}

/** What the entries of a spectrum stand for along one axis. The arrays have length 1 along directions that they ignore. */
export interface ModeLabels {
  /** The wavenumber along a periodic axis, and else the degree. It is NaN for an entry that is never used. */
  readonly mode: NdArray;
  /** Whether the conjugate of a mode has the opposite wavenumber. */
  readonly isSigned: boolean;
  /** How fine the mode is along the axis, as a whole number below `count`. */
  readonly degree: NdArray;
  readonly count: number;
}

/** The part of a grid that one of several processes holds, and its values there, which need no gathering. */
export interface Share {
  /** It has the axes of a sample, components included. */
  readonly box: Box;
  readonly sample: () => NdArray;
}

export interface Sampler {
  readonly sample: () => NdArray;
  readonly share?: Share;
}

/** A field's coefficients, with a length for every axis of the space. */
export interface Coefficients {
  readonly valueShape: readonly number[];
  readonly isComplex: boolean;
  readonly lengths: readonly number[];
  /** The space of an ordinary Fun with these coefficients, if there is one. */
  readonly basis?: Space;
  readonly sample: () => NdArray;
}

/** A field in coordinates in which the mean of Re(f̄ · g) is Σ weight · Re(f̄ g). Each array runs over one component. */
export interface Orthogonal {
  /** For each axis that has harmonics, the one that each entry belongs to. */
  readonly harmonics: readonly (Float64Array | undefined)[];
  readonly weights: Float64Array;
  /** The entries of one component after another. */
  readonly entries: () => NdArray;
}

/** The harmonics along an axis, as a spectrum counts them. */
export interface HarmonicAxis {
  readonly axis: number;
  readonly label: string;
  /** The lowest wavenumber. */
  readonly unit: number;
}

/** A field that is worked out from the state. Each method but `value` prepares work, which gives its value at that time. */
export interface Quantity {
  readonly valueShape: readonly number[];
  readonly isComplex: boolean;
  /** The axes of the space that it varies along. */
  readonly axes: readonly number[];
  /** For each component, a bit for each sine or cosine axis along which it is odd. */
  readonly parities?: () => readonly number[];
  /** As a user gets it: a value if no axis is left, and else a Fun. */
  readonly value: () => Value | Fun | CurvedFun;
  /** As a series in the coordinates that it varies along. */
  readonly expander: () => () => Expansion;
  /** On the grids that `points` gives for a count along each axis of the space, which is 1 along those that it ignores. */
  readonly sampler: (counts: readonly number[]) => Sampler;
  /** On each of some products of grids, which have points for every axis of the space. */
  readonly prober: (places: readonly (readonly Float64Array[])[]) => () => NdArray[];
  readonly coefficients: () => Coefficients;
  readonly orthogonal: () => Orthogonal;
  /** For a real scalar, its mean and then the means of each Cartesian coordinate times it; and the size of its values. */
  readonly moments: () => () => { readonly means: readonly number[]; readonly size: number };
}

/** What a quantity needs of its simulation. */
export interface QuantitySource {
  readonly name: string;
  readonly graph: Graph;
  readonly value: Tensor;
  readonly time: () => number;
  /** Gives back values that are finite, and refuses others. */
  readonly checked: (values: NdArray) => NdArray;
}

export interface Discretisation {
  /** The problem's space, with any breakpoints that its coefficients need. */
  readonly space: Space;
  /** The number of modes along each axis, on each of its pieces. */
  readonly counts: readonly number[];
  readonly symbols: Symbols;
  readonly arena: Arena;
  readonly clock: Clock;
  /** The processes of the job, and those among which each spectrum is shared out: the same, or this one alone. */
  readonly ranks: Ranks;
  readonly sharing: Ranks;

  /** The state is the spectra of all components, one after another. A spectrum is a row-major array of complex numbers. */
  readonly state: Address;
  readonly spectrumBytes: number;
  readonly spectrumShape: readonly number[];
  /** The part of a spectrum that this process has room for, and the part of that which it works on. The rest is zero. */
  readonly held: Box;
  readonly share: Box;
  /** For each axis of the space, the labels of the entries that are held. */
  labels(): readonly ModeLabels[];
  /** Whether a mode and its conjugate share an entry. */
  readonly isPaired: boolean;

  readonly pencil: MatrixPencil;

  /** Does some work, then takes back the memory of all that it prepared or got from `allocate`. */
  scoped<T>(work: () => T): T;
  /** Zeroed memory. */
  allocate(bytes: number): Address;

  /** Sets an unknown to the projection of a value on the modes that it keeps. */
  assign(value: FieldValueNodes): void;
  /** Whether a quick test shows that the modes hold a known function on a grid, to within an error. */
  plainlyHolds(node: Node, grids: readonly Float64Array[], error: number): boolean;
  quantity(source: QuantitySource): Quantity;
  /** An ascending grid along an axis, with some points on each piece. That of sines or cosines covers half their period. */
  points(axis: number, count: number): Float64Array;
  /** 1/Δx for the velocity along an axis, on the grid with a point for each mode. */
  inverseSpacing(axis: number): NdArray;
  /** The axes of a spectrum: those that a user has named, or else the usual ones. */
  harmonicAxes(named: readonly number[] | undefined): HarmonicAxis[];
}

/** The bytes in a state. */
export const stateBytesOf = ({ symbols, spectrumBytes }: Discretisation): number =>
  componentFields(symbols).length * spectrumBytes;

/** The harmonics along an axis, which must be periodic. */
export function fourierAxis({ axes, names }: Space, axis: number): HarmonicAxis {
  const { isPeriodic, length } = axes[axis].domain;
  if (!isPeriodic)
    fail(
      "invalid-argument",
      `${names[axis]} is not periodic, so it has no wavenumbers. Use Task.coefficients.`,
    );
  return { axis, label: `k${names[axis]}`, unit: (2 * Math.PI) / length };
}

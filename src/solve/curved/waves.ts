/** The equations on a curved space, linearised for perturbations of one wave, as matrices. */
import { resize } from "../../core/axes.js";
import * as C from "../../core/complex.js";
import { fail } from "../../core/errors.js";
import { largest, magnitudes, reshape, sizeOf, unravel, vector, zeros } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { doubled, splitSymbols } from "../../equations/curved/model.js";
import type { CurvedModel } from "../../equations/curved/model.js";
import type { Splitter } from "../../equations/curved/parts.js";
import { linearEquation } from "../../equations/curved/terms.js";
import type { LinearEquation, Term } from "../../equations/curved/terms.js";
import { childrenOf, descendants } from "../../equations/graph.js";
import type { Node } from "../../equations/graph.js";
import { withSmoothSquares } from "../../equations/linearise.js";
import { failAt, textOf } from "../../equations/source.js";
import type { Span } from "../../equations/source.js";
import type { Field } from "../../equations/symbols.js";
import { scaledField } from "../../fun/curved/algebra.js";
import type { Parts } from "../../fun/curved/algebra.js";
import { resized, zeroField } from "../../fun/curved/field.js";
import { read, write } from "../../linalg/dense/runs.js";
import { multiplied, placed, transposed } from "../../linalg/sparse/triplets.js";
import type { Triplets } from "../../linalg/sparse/triplets.js";
import { keepReal } from "../../spaces/curved/action.js";
import { Basis } from "../../spaces/curved/basis.js";
import { Geometry } from "../../spaces/curved/space.js";
import type { Space } from "../../spaces/space.js";
import { TensorSpace } from "../../spaces/tensor.js";
import type { Weights } from "../discrete/pencil.js";
import type { Matrices } from "../linearised/matrices.js";
import type { State } from "../linearised/system.js";
import { Assembly } from "./assembly.js";
import { Evaluator } from "./evaluator.js";
import { almostBanded, factorsOf, withGauges } from "./factors.js";
import { stateFrom } from "./states.js";
import { blockSystem } from "./truncation.js";
import type { Slot } from "./truncation.js";
import { Workspace } from "./workspace.js";

/** Perturbations go as exp(i m phi + i k z), and have the one degree ℓ if that is given. */
export interface Waves {
  readonly m: number;
  readonly k: number;
  readonly ell: number | undefined;
}

/** The largest pencil whose every eigenvalue is affordable. */
const DENSE = 700;
/** The fewest wavenumbers or degrees, which let the base state show whether it is symmetric. */
const LEAST = 4;
/** The degrees and radial functions at which a coefficient is seen to vanish, or not to. */
const TRIAL = 24;

/** The space in which arrays of coefficients travel as states. Only the names of its axes mean anything. */
export const COEFFICIENTS: Space = /* @__PURE__ */ TensorSpace({
  component: [0, 1],
  theta: [0, 1],
  r: [0, 1],
});

export class WaveEquations {
  /** The space of the modes. A cylinder is one wavelength long. */
  readonly space: Geometry;
  /** The unknowns, followed by their conjugates if the equations are not analytic in them at the base state. */
  readonly fields: readonly Field[];
  readonly equations: readonly LinearEquation[];
  /** The bases have m ≥ 0. The pencil of -m and -k is the conjugate of what the conjugate equations have at m and k. */
  readonly #sign: number;
  readonly waves: Waves;

  constructor(
    readonly model: CurvedModel,
    { m, k, ell }: Waves,
    readonly about: unknown,
  ) {
    const { space, graph: g, lineariser } = model;
    const sign = (this.#sign = m < 0 ? -1 : 1);
    this.waves = { m: sign * m, k: sign * k, ell };
    this.space =
      k === 0 ? space : new Geometry("cylinder", { ...space.extent, length: (2 * Math.PI) / Math.abs(k) });
    const split: Splitter = (node) => model.split(node).map((part, plane) => g.scale(sign ** plane, part));
    const variations = model.equations.map(({ left, right, span }) => {
      const nodes = left.map((node, j) =>
        lineariser.variation(withSmoothSquares(g, g.subtract(node, right[j]))),
      );
      if (descendants(nodes).some((node) => node.hasTime && childrenOf(node).length === 0))
        failAt(span, "ill-posed", "The linearised equation depends on the time.");
      return { nodes, span };
    });
    const [own, symbols] = [model.symbols.fields, doubled(model.symbols, "conj")];
    const lower = (nodes: readonly Node[], span: Span): LinearEquation =>
      linearEquation({ ...model, symbols, split }, nodes, span);
    const direct = variations.map(({ nodes, span }) => lower(nodes, span));
    if (this.#allVanish(direct.flatMap(({ terms }) => terms.filter(({ field }) => field >= own.length)))) {
      this.fields = own;
      this.equations = direct.map((equation) => ({
        ...equation,
        terms: equation.terms.filter(({ field }) => field < own.length),
      }));
    } else {
      // With their own conjugates appended, such equations are linear over the complex numbers.
      this.fields = symbols.fields;
      this.equations = [
        ...direct,
        ...variations.map(({ nodes, span }) => lower(nodes.map(lineariser.conjugate), span)),
      ];
    }
  }

  /** Whether each of some terms has a coefficient that is zero at the base state. */
  #allVanish(terms: readonly Term[]): boolean {
    if (terms.length === 0) return true;
    return this.#atBase(this.#basis(this.model.space, TRIAL, TRIAL, LEAST), (evaluator) => {
      const isZeroAtBase = ({ node }: { node: Node }): boolean =>
        largest(evaluator.view(node, evaluator.workspace.grid)) === 0;
      return terms.every(({ steps }) =>
        steps.some((step) => step.kind === "multiplication" && step.by.entries.every(isZeroAtBase)),
      );
    });
  }

  get hasDegrees(): boolean {
    return this.space.isSpherical && this.waves.ell === undefined;
  }

  get firstKey(): number {
    return this.waves.ell ?? this.waves.m;
  }

  /** The least basis that holds some numbers of degrees and of radial functions. */
  #basis(space: Geometry, keys: number, length: number, least: number): Basis {
    const degrees = space.isSpherical ? this.firstKey + keys : 2;
    const radial = length + (space.radial?.hasCentre ? this.firstKey >> 1 : 0);
    return new Basis(
      space,
      space.gather([Math.max(least, this.waves.m + 1), Math.max(least, degrees), radial]),
    );
  }

  /** The basis for some modes along the axes that have no wavenumber, and its number of degrees. */
  #basisAt(modes: readonly number[]): [Basis, number] {
    const { space } = this.model;
    const keys = this.hasDegrees ? modes[0] : 1;
    return [this.#basis(space, keys, modes.at(-1) ?? 1, LEAST), keys];
  }

  shapeOf(field: number, modes: readonly number[]): number[] {
    const [basis, keys] = this.#basisAt(modes);
    return [sizeOf(this.fields[field].shape), keys, basis.depth(this.firstKey)];
  }

  /** The degree of the radial functions of each line of a field's coefficients. */
  degrees(field: number, keys: number): number[] {
    const [{ shape }, basis] = [this.fields[field], this.#basis(this.space, keys, 1, 1)];
    return Array.from({ length: sizeOf(shape) * keys }, (_, line) =>
      basis.degree(shape.length, Math.floor(line / keys), this.firstKey + (line % keys)),
    );
  }

  /** Does some work with the base state in a basis, and the size of its coefficients. */
  #atBase<T>(basis: Basis, work: (evaluator: Evaluator, size: number) => T): T {
    const { symbols, graph, lineariser } = this.model;
    const workspace = new Workspace(basis, splitSymbols(symbols));
    const state = stateFrom(workspace, "about", this.about);
    const evaluator = new Evaluator(workspace, graph, { state, indexOf: (node) => lineariser.indexOf(node) });
    const size = largest(vector(workspace.arena.view(state, workspace.stateBytes / 8)));
    return evaluator.at(state, 0, () => work(evaluator, size));
  }

  /** How far the base state is from meeting each condition at a wall. */
  conditions(modes: readonly number[]): { text: string; error: number; size: number }[] {
    const { graph, equations, split, lineariser } = this.model;
    return this.#atBase(this.#basisAt(modes)[0], (evaluator, size) =>
      equations
        .filter((_, i) => this.equations[i].place === "wall")
        .flatMap(({ left, right, span }) =>
          left
            .map((node, j) => graph.subtract(node, right[j]))
            .filter((node) => !node.hasTime)
            .flatMap((node) => split(lineariser.frozen(node)))
            .map((part) => ({
              text: textOf(span),
              error: largest(evaluator.view(part, evaluator.workspace.grid)),
              size,
            })),
        ),
    );
  }

  matrices(modes: readonly number[]): Matrices {
    const [{ model, equations }, { m, k, ell }, first] = [this, this.waves, this.firstKey];
    const [{ space, lineariser }, [basis, count]] = [model, this.#basisAt(modes)];
    // Derivatives amplify the rounding errors of a base state.
    const assembly = this.#atBase(
      basis,
      (evaluator, size) =>
        new Assembly(evaluator, equations, ({ entries }) =>
          entries.some(({ node }) => lineariser.dependsOnBase(node)) ? 1e-12 * size : 0,
        ),
    );
    assembly.demandSymmetry(
      "Make the coefficients and the base state symmetric, or step the problem with a Simulation.",
    );
    if (assembly.isCoupled && ell !== undefined)
      fail(
        "ill-posed",
        "A coefficient or the base state depends on direction, which couples harmonic degrees. Give wavenumbers: { phi: m } instead of ell.",
      );
    const keys = Array.from({ length: count }, (_, j) => first + j);
    const block = { keys, first: space.isSpherical ? m : 0, count: 1, axial: k };
    const system = withGauges(blockSystem(basis, this.fields, assembly, block), equations);

    const { columns, rows } = system;
    const size = columns.length;
    const [mass, stiffness] = [system.mass, system.stiffness].map((matrix) =>
      matrix.filter(({ row }) => row < size).map((entry) => ({ ...entry, im: this.#sign * entry.im })),
    );
    const combined = (weights: Weights): Triplets => [
      ...(C.isZero(weights.mass) ? [] : placed(mass, weights.mass)),
      ...(C.isZero(weights.stiffness) ? [] : placed(stiffness, weights.stiffness)),
    ];
    const dense = (matrix: Triplets): NdArray => almostBanded(matrix, size, size, size)[1];
    /** The place of a slot in an array of coefficients, or -1. */
    const placeIn = ([, height, length]: readonly number[], { component, key, n }: Slot): number =>
      key - first < height && n < length ? (component * height + key - first) * length + n : -1;
    const gather = (slots: readonly Slot[], arrays: readonly NdArray[]): NdArray => {
      const x = zeros([size], true);
      for (let j = 0; j < size; j++) {
        const array = arrays[slots[j].owner];
        const at = placeIn(array.shape, slots[j]);
        if (at >= 0) write(x, j, read(array, at));
      }
      return x;
    };
    const lifts = equations.map((equation) =>
      equation.place === "interior" ? assembly.lift(block, equation) : [],
    );
    const shapes = this.fields.map((_, j) => this.shapeOf(j, modes));
    return {
      size,
      rowCount: size,
      apply: (weights, x, adjoint) =>
        multiplied(adjoint ? transposed(combined(weights)) : combined(weights), size, x),
      factor: (weights) =>
        factorsOf(system, combined(weights), C.abs(weights.mass), C.abs(weights.stiffness)),
      ...(size <= DENSE && { matrices: () => ({ mass: dense(mass), stiffness: dense(stiffness) }) }),
      rows: (rights) =>
        gather(
          rows,
          rights.map(({ coefficients: c }, i) => {
            if (c.shape.length === 0) return c;
            const shape = [c.shape[0], count, assembly.stride];
            return reshape(multiplied(lifts[i], sizeOf(shape), resize(c, shape)), shape);
          }),
        ),
      vectorOf: (state) =>
        gather(
          columns,
          state.map(({ coefficients }) => coefficients),
        ),
      stateOf(x): State {
        const arrays = shapes.map((shape) => zeros(shape, true));
        columns.forEach((slot, j) =>
          write(arrays[slot.owner], placeIn(shapes[slot.owner], slot), read(x, j)),
        );
        return arrays.map((coefficients) => ({ space: COEFFICIENTS, coefficients }));
      },
      // The size of the mode at each degree and radial index is all that its resolution is judged by.
      fieldsOf(x) {
        const [, , depth] = shapes[0];
        const coefficients = zeros([1, count, depth]);
        magnitudes(x).forEach((value, j) => {
          const { key, n } = columns[j];
          const lost = space.radial?.hasCentre ? (key >> 1) - (first >> 1) : 0;
          const at = (key - first) * depth + Math.min(depth - 1, n + lost);
          coefficients.re[at] = Math.max(coefficients.re[at], value);
        });
        return [{ space: COEFFICIENTS, coefficients }];
      },
    };
  }

  /** A basis that holds an array of an unknown's coefficients, and the place in it of each entry. */
  #layout(shape: readonly number[]): { basis: Basis; placeOf: (index: number) => number } {
    const [{ m, k }, [, keys, length]] = [this.waves, shape];
    // In a solid the higher degrees keep fewer radial functions, so this has some to spare.
    const basis = this.#basis(this.space, keys, length + (keys >> 1), 1);
    const order = this.space.isSpherical ? m : (basis.orders + Math.sign(k)) % basis.orders;
    const placeOf = (index: number): number => {
      const [component, key, n] = unravel(index, shape);
      return basis.at(component, this.firstKey + key, n, order);
    };
    return { basis, placeOf };
  }

  /** The coefficients of the part of a field that goes as the wave. */
  coefficientsOf(parts: Parts): NdArray {
    const [{ basis: own, rank }] = parts;
    const keys = this.hasDegrees ? Math.max(1, own.keys - this.firstKey) : 1;
    const coefficients = zeros([own.components(rank), keys, own.depth(this.firstKey)], true);
    const { basis, placeOf } = this.#layout(coefficients.shape);
    const [a, b] = [0, 1].map(
      (plane) => (parts[plane] ? resized(parts[plane], basis) : zeroField(basis, rank)).data,
    );
    for (let index = 0; index < coefficients.re.length; index++) {
      const at = placeOf(index);
      write(coefficients, index, { re: a[at] - this.#sign * b[at + 1], im: b[at] + this.#sign * a[at + 1] });
    }
    return coefficients;
  }

  /** The complex field on the whole space, with its wave, that has some coefficients of an unknown. */
  partsOf(field: number, coefficients: NdArray): Parts {
    const [{ length: rank }, { basis, placeOf }] = [
      this.fields[field].shape,
      this.#layout(coefficients.shape),
    ];
    return [C.ONE, { re: 0, im: -1 }].map((turn) => {
      const f = zeroField(basis, rank);
      for (let index = 0; index < coefficients.re.length; index++) {
        const { re, im } = C.mul(turn, read(coefficients, index));
        f.data.set([re, this.#sign * im], placeOf(index));
      }
      keepReal(basis, rank, f.data);
      return scaledField(f, this.waves.m === 0 ? 1 : 0.5);
    });
  }
}

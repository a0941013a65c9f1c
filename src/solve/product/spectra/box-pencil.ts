/** The matrix pencil with two or three bounded axes, where each wavenumber along any other has one block-banded system. */
import * as C from "../../../core/complex.js";
import { type NdArray, planesOf, sizeOf, zeros } from "../../../core/ndarray.js";
import { isZero } from "../../../equations/graph.js";
import type { Model } from "../../../equations/problem.js";
import { PAIR } from "../../../kernels/arena.js";
import type { Address } from "../../../kernels/module.js";
import { sliceRows } from "../../../linalg/dense-rows.js";
import {
  type Block,
  type BlockSystem,
  joined,
  laidOut,
  partOf,
  product,
} from "../../../linalg/sparse/blocks.js";
import { sparseCorner, sparseOf } from "../../../linalg/sparse/matrix.js";
import * as Actions from "../../../operators/action.js";
import {
  type DisplacedRow,
  type ImplicitFactors,
  type MatrixPencil,
  partOfTerm,
  type PencilPart,
  steppedEquation,
  type SteppedEquation,
  type Work,
} from "../../discrete/matrix-pencil.js";
import { combined, discretise, termSizesOf } from "../box/discrete.js";
import { displacedEquations, firstRowOf, lowRowsOf, ravel } from "../box/gauges.js";
import { planInverse } from "../box/methods.js";
import { structureOf } from "../box/structure.js";
import type { Direction } from "./directions.js";
import { basisOf, evolvingIn, type SeparatedEquation } from "./equations.js";
import type { SpectralLayout } from "./layout.js";
import { compilePlan } from "./plan.js";
import { primitiveOf } from "./rows.js";
import { checkStorage, type Slab, systemAt, weightsOf } from "./slabs.js";

/** A missing gauge or condition shows in the mean at a small size, whatever the step. */
const TRIAL_MODES = [13, 7];
/** The solves that one factorisation typically serves. */
const SOLVES = 1000;

export class BoxPencil implements MatrixPencil {
  readonly equations: readonly SteppedEquation[];
  readonly evolving: readonly boolean[];
  readonly timeScale: number;
  readonly rowBytes: number;
  readonly rowParts = 1;
  readonly displaced: readonly DisplacedRow[];
  readonly #bounded: readonly Direction[];
  readonly #modes: readonly number[];
  readonly #slabs: readonly Slab[];
  readonly #spectra: readonly Address[];

  constructor(
    readonly d: SpectralLayout,
    readonly model: Model,
    readonly separated: readonly SeparatedEquation[],
    readonly state: Address,
  ) {
    this.equations = separated.map(({ terms, right }) => steppedEquation(terms, [right]));
    this.evolving = evolvingIn(model.symbols, separated);
    this.#spectra = this.evolving.map((_, k) => state + k * d.spectrumBytes);
    this.#bounded = d.directions.filter(({ role }) => role === "bounded");
    const modes = (this.#modes = this.#bounded.map((direction) => direction.modes));
    const wave = d.directions.find(({ role }) => role !== "bounded");
    let [rows, gamma] = [0, NaN];
    this.#slabs = Array.from(wave ? d.wavenumbers(wave) : [0], (k, index) => {
      const { system, ...own } = systemAt(d, model.symbols, separated, wave?.axis ?? -1, k);
      const discrete = discretise(structureOf(system), modes);
      gamma ||= termSizesOf(discrete).genericStep;
      return {
        ...own,
        discrete,
        equations: discrete.structure.equations.map(
          ({ balances }, i) => own.equations[balances?.equation ?? i],
        ),
        displaced: displacedEquations(discrete.structure, modes, weightsOf(gamma)),
        isReal: !d.isComplex && (k === 0 || wave?.role === "mirrored"),
        spectrumOffset: index * sizeOf(modes) * PAIR,
        rowOffset: ((rows += discrete.rowCount) - discrete.rowCount) * PAIR,
      };
    }).filter(({ components }) => components.length > 0);
    checkStorage(this.#slabs);
    const [{ discrete, displaced }] = this.#slabs;
    const [weights, trial] = [
      weightsOf(gamma),
      discretise(
        discrete.structure,
        modes.map((count, k) =>
          Math.min(
            count,
            TRIAL_MODES[modes.length - 2] * discrete.structure.system.space.axes[k].pieces.length,
          ),
        ),
      ),
    ];
    planInverse(combined(trial, weights), { weights, displaced, solves: 1, needsAdjoint: false })
      .factor()
      .checkRegular();
    this.timeScale = termSizesOf(discrete).timeScale;
    this.rowBytes = rows * PAIR;
    this.displaced = this.#slabs.flatMap((slab) =>
      slab.displaced.map((equation) => this.#displacedRow(slab, equation)),
    );
  }

  #displacedRow(
    { discrete, components, equations, spectrumOffset, rowOffset }: Slab,
    equation: number,
  ): DisplacedRow {
    const subproblem = lowRowsOf(discrete).map((low) => ({
      equation: equations[low.equation],
      place: rowOffset / 8 + 2 * low.row,
      degree: low.degree,
    }));
    const entries = firstRowOf(discrete, equation).map(({ unknown, indices, value, isRate }) => ({
      column:
        (components[unknown] * this.d.spectrumBytes + spectrumOffset) / 8 + 2 * ravel(indices, this.#modes),
      value,
      isRate,
    }));
    return {
      equation: equations[equation],
      place: rowOffset / 8 + 2 * discrete.equations[equation].offset,
      degree: 0,
      entries,
      subproblem,
    };
  }

  forEachRun(equation: number, visit: (start: number, end: number) => void): void {
    for (const { discrete, equations, rowOffset } of this.#slabs) {
      discrete.equations.forEach(({ offset, shape }, k) => {
        if (equations[k] === equation)
          visit(rowOffset / 8 + 2 * offset, rowOffset / 8 + 2 * (offset + sizeOf(shape)));
      });
    }
  }

  kept(component: number, axis: number): number | undefined {
    const slab = this.#slabs.find(({ components }) => components.includes(component));
    return slab?.discrete.unknowns[slab.components.indexOf(component)].shape[
      this.#bounded.findIndex((direction) => direction.axis === axis)
    ];
  }

  /** The complex numbers at some addresses, `count` from each, in one vector. */
  #read(addresses: readonly Address[], count: number, isReal: boolean): NdArray {
    const [memory, x] = [this.d.arena.doubles, zeros([addresses.length * count], !isReal)];
    addresses.forEach((address, k) => {
      for (let i = 0; i < count; i++) x.re[k * count + i] = memory[address / 8 + 2 * i];
      if (x.im) for (let i = 0; i < count; i++) x.im[k * count + i] = memory[address / 8 + 2 * i + 1];
    });
    return x;
  }

  #write(address: Address, { re, im }: NdArray): void {
    const memory = this.d.arena.view(address, 2 * re.length);
    for (let i = 0; i < re.length; i++) {
      memory[2 * i] = re[i];
      memory[2 * i + 1] = im ? im[i] : 0;
    }
  }

  /** Prepares the product of some blocks of each slab with some spectra. */
  #product(spectra: readonly Address[], blocksOf: (slab: Slab) => readonly Block[]): (out: Address) => void {
    const { parts: unknowns, length: size } = laidOut(spectra.map(() => this.#modes));
    const matrices = this.#slabs.map((slab): BlockSystem => ({
      ...slab.discrete,
      unknowns,
      size,
      blocks: blocksOf(slab),
    }));
    return (out) =>
      this.#slabs.forEach(({ isReal, spectrumOffset, rowOffset }, k) => {
        const x = this.#read(
          spectra.map((spectrum) => spectrum + spectrumOffset),
          sizeOf(this.#modes),
          isReal,
        );
        this.#write(out + rowOffset, product(matrices[k], x));
      });
  }

  product(part: PencilPart, out: Address): Work {
    const multiply = this.#product(this.#spectra, ({ discrete, components, equations }) =>
      discrete.blocks
        .filter((block) => partOfTerm(this.equations[equations[block.equation]], block) === part)
        .map((block) => ({ ...block, unknown: components[block.unknown] })),
    );
    return () => multiply(out);
  }

  rightSides(driven: readonly number[]): (out: Address) => (time: number) => void {
    const { graph } = this.model;
    const own = driven.map((i) => this.separated[i]);
    // A flux on the right side may jump at a breakpoint, as one on the left does.
    const fluxes = this.#bounded.flatMap(({ axis, space }, across) =>
      driven.flatMap((i) => {
        const right = primitiveOf(graph, axis, this.separated[i].right);
        return space.pieces.length > 1 && !isZero(right) ? [{ ...this.separated[i], right, i, across }] : [];
      }),
    );
    const plan = compilePlan(
      this.d,
      graph,
      this.state,
      [...own, ...fluxes].map(({ right }) => right),
      [...own, ...fluxes].map((equation) => basisOf(this.d, equation)),
    );
    const convert = this.#product(plan.spectra, ({ discrete: { structure, equations: parts }, equations }) =>
      structure.equations.flatMap(({ balances, lost, ranges }, equation) => {
        const flux = fluxes.findIndex(
          ({ i, across }) => balances?.order === 0 && i === equations[equation] && across === lost[0],
        );
        const unknown = balances ? driven.length + flux : driven.indexOf(equations[equation]);
        if ((balances ? flux : unknown) < 0) return [];
        const matrices = structure.system.space.axes.map((space, axis) => {
          const jumps = balances && axis === lost[0] ? Actions.jumpsOf(space)[0] : undefined;
          if (!balances || !jumps)
            return sparseCorner(
              Actions.conversion(space, ranges[axis]).matrix,
              parts[equation].shape[axis],
              this.#modes[axis],
            )[0];
          return sparseOf(sliceRows(jumps, balances.joint, 1).columns(this.#modes[axis]))[0];
        });
        return [{ equation, unknown, weight: C.ONE, matrices }];
      }),
    );
    return (out) => (time) => {
      plan.run(time);
      convert(out);
    };
  }

  factors(): ImplicitFactors {
    const whole = laidOut([this.#modes]).parts;
    let solvers: ((b: NdArray) => NdArray)[] = [];
    let step = NaN;
    return {
      refactor: (gamma) => {
        const weights = weightsOf((step = gamma));
        // The old factors go before the new ones are made.
        solvers = [];
        solvers = this.#slabs.map(
          ({ discrete, displaced }) =>
            planInverse(combined(discrete, weights), {
              weights,
              displaced,
              solves: SOLVES,
              needsAdjoint: false,
            }).factor().solve,
        );
      },
      solve: (address) => {
        this.d.arena.kernels.fill(this.state, 0, this.#spectra.length * this.d.spectrumBytes);
        this.#slabs.forEach(({ discrete, components, equations, isReal, spectrumOffset, rowOffset }, k) => {
          const b = this.#read([address + rowOffset], discrete.rowCount, isReal);
          // Here the imposed rows are part of L, and so carry the factor γ.
          discrete.equations.forEach((part, i) => {
            if (this.equations[equations[i]].isImposed)
              for (const plane of planesOf(partOf(b, part)))
                plane.forEach((entry, at) => (plane[at] = step * entry));
          });
          const x = solvers[k](b);
          discrete.unknowns.forEach((part, j) =>
            this.#write(this.#spectra[components[j]] + spectrumOffset, joined(whole, [partOf(x, part)])),
          );
        });
      },
    };
  }

  diagonal(): undefined {
    return undefined;
  }
}

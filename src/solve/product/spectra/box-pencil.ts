/** M X' + L X = F with two bounded axes, where each wavenumber along any periodic axis has one block-banded system. */
import * as C from "../../../core/complex.js";
import { fail } from "../../../core/errors.js";
import { formatBytes, LIMITS } from "../../../core/limits.js";
import { sizeOf, zeros } from "../../../core/ndarray.js";
import type { NdArray } from "../../../core/ndarray.js";
import { isZero } from "../../../equations/graph.js";
import type { Model } from "../../../equations/problem.js";
import { PAIR } from "../../../kernels/arena.js";
import type { Address } from "../../../kernels/module.js";
import { joined, laidOut, partOf, product } from "../../../linalg/sparse/blocks.js";
import type { Block, BlockSystem } from "../../../linalg/sparse/blocks.js";
import { sparseCorner } from "../../../linalg/sparse/matrix.js";
import { conversion } from "../../../operators/action.js";
import type { Weights } from "../../discrete/pencil.js";
import { directCost } from "../box/direct.js";
import { combined, discretise } from "../box/discrete.js";
import type { Discrete } from "../box/discrete.js";
import { checkConsistent, displacedEquations } from "../box/gauges.js";
import { planInverse } from "../box/methods.js";
import { structureOf } from "../box/structure.js";
import { boxEquations } from "./box-equations.js";
import type { BoxEquations } from "./box-equations.js";
import type { SpectralLayout } from "./layout.js";
import type { Work } from "./operations.js";
import { compilePlan } from "./plan.js";
import type { System } from "./system.js";

/** The system of one wavenumber. */
interface Slab {
  readonly discrete: Discrete;
  readonly displaced: readonly number[];
  readonly isReal: boolean;
  /** Bytes from the start of a spectrum to its coefficients, and from the start of a vector to its rows. */
  readonly spectrumOffset: number;
  readonly rowOffset: number;
}

interface Factors {
  readonly gamma: number;
  readonly solvers: readonly ((b: NdArray) => NdArray)[];
}

/** A missing gauge or condition shows in the mean at a small size, whatever the step. */
const [TRIAL_GAMMA, TRIAL_MODES] = [Math.SQRT2 / 100, 13];
/** The solves that one factorisation typically serves. */
const SOLVES = 1000;

const weightsOf = (gamma: number): Weights => ({ mass: C.ONE, stiffness: C.toComplex(gamma) });

function checkStorage(slabs: readonly Slab[]): void {
  const bytes = slabs.reduce((sum, { discrete }) => sum + 8 * directCost(discrete).storage, 0);
  if (bytes > LIMITS.memoryBytes)
    fail(
      "limit",
      `The factors of this system need about ${formatBytes(bytes)}; the limit is 4 GiB. Use fewer modes.`,
    );
}

export class BoxSystem implements System {
  readonly state: Address;
  readonly stateBytes: number;
  readonly rowBytes: number;
  readonly kept: readonly number[];
  readonly #d: SpectralLayout;
  readonly #model: Model;
  readonly #equations: BoxEquations;
  readonly #modes: readonly number[];
  readonly #slabs: readonly Slab[];
  readonly #spectra: readonly Address[];
  readonly #explicit: (out: Address, time: number) => void;
  readonly #imposed: Address;
  readonly #impose: ((out: Address, time: number) => void) | undefined;
  /** The latest first. */
  #factors: readonly Factors[] = [];
  #mostFactors = 1;

  constructor(d: SpectralLayout, model: Model) {
    this.#d = d;
    this.#model = model;
    const { systemAt, rights, isImposed } = (this.#equations = boxEquations(d, model));
    const modes = (this.#modes = d.directions.slice(-2).map((direction) => direction.modes));
    const wavenumbers = d.periodic.length > 0 ? Array.from(d.wavenumbers(d.periodic[0])) : [0];
    let rows = 0;
    this.#slabs = wavenumbers.map((k, index) => {
      const discrete = discretise(structureOf(systemAt(k)), modes);
      return {
        discrete,
        displaced: displacedEquations(discrete.structure, modes, weightsOf(TRIAL_GAMMA)),
        isReal: k === 0 && !d.isComplex,
        spectrumOffset: index * sizeOf(modes) * PAIR,
        rowOffset: ((rows += discrete.rowCount) - discrete.rowCount) * PAIR,
      };
    });
    checkStorage(this.#slabs);
    const [{ discrete, displaced }] = this.#slabs;
    const weights = weightsOf(TRIAL_GAMMA);
    const trial = discretise(
      discrete.structure,
      modes.map((count) => Math.min(count, TRIAL_MODES)),
    );
    planInverse(combined(trial, weights), { weights, displaced, solves: 1, needsAdjoint: false })
      .factor()
      .checkRegular();

    this.kept = discrete.unknowns.map(({ shape }) => shape[1]);
    this.rowBytes = rows * PAIR;
    this.stateBytes = this.kept.length * d.spectrumBytes;
    this.state = d.arena.allocate(this.stateBytes);
    this.#spectra = this.kept.map((_, k) => this.state + k * d.spectrumBytes);
    this.#explicit = this.#rightSides(false);
    this.#imposed = this.allocateRows();
    const impose = this.#rightSides(true);
    if (rights.some(({ hasTime }, k) => isImposed[k] && hasTime)) this.#impose = impose;
    else impose(this.#imposed, 0);
  }

  /** The complex numbers at some addresses, `count` from each, in one vector. */
  #read(addresses: readonly Address[], count: number, isReal: boolean): NdArray {
    const [memory, x] = [this.#d.arena.doubles, zeros([addresses.length * count], !isReal)];
    addresses.forEach((address, k) => {
      for (let i = 0; i < count; i++) x.re[k * count + i] = memory[address / 8 + 2 * i];
      if (x.im) for (let i = 0; i < count; i++) x.im[k * count + i] = memory[address / 8 + 2 * i + 1];
    });
    return x;
  }

  #write(address: Address, { re, im }: NdArray): void {
    const memory = this.#d.arena.view(address, 2 * re.length);
    for (let i = 0; i < re.length; i++) {
      memory[2 * i] = re[i];
      memory[2 * i + 1] = im ? im[i] : 0;
    }
  }

  /** Prepares the product of some blocks of each slab with some spectra. */
  #product(
    spectra: readonly Address[],
    blocksOf: (discrete: Discrete) => readonly Block[],
  ): (out: Address) => void {
    const { parts: unknowns, length: size } = laidOut(spectra.map(() => this.#modes));
    const matrices = this.#slabs.map(({ discrete }): BlockSystem => ({
      ...discrete,
      unknowns,
      size,
      blocks: blocksOf(discrete),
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

  /** Compiles the right sides of the imposed equations, or of the others, each into the bases of its own rows. */
  #rightSides(areImposed: boolean): (out: Address, time: number) => void {
    const { rights, isImposed } = this.#equations;
    const driven = [...rights.keys()].filter((k) => isImposed[k] === areImposed && !isZero(rights[k]));
    const plan = compilePlan(
      this.#d,
      this.#model.graph,
      this.state,
      driven.map((k) => rights[k]),
    );
    const convert = this.#product(plan.spectra, ({ structure, equations }) =>
      driven.map((equation, unknown) => ({
        equation,
        unknown,
        weight: C.ONE,
        matrices: structure.system.space.axes.map((space, axis) => {
          const { matrix } = conversion(space, structure.equations[equation].ranges[axis]);
          return sparseCorner(matrix, equations[equation].shape[axis], this.#modes[axis])[0];
        }),
      })),
    );
    return (out, time) => {
      plan.run(time);
      convert(out);
    };
  }

  #stepped(out: Address, isRate: boolean): Work {
    const { isImposed } = this.#equations;
    const multiply = this.#product(this.#spectra, ({ blocks }) =>
      blocks.filter((block) => block.isRate === isRate && !isImposed[block.equation]),
    );
    return () => multiply(out);
  }

  allocateRows(): Address {
    return this.#d.arena.allocate(this.rowBytes);
  }

  mass(out: Address): Work {
    return this.#stepped(out, true);
  }

  stiffness(out: Address): Work {
    return this.#stepped(out, false);
  }

  explicit(out: Address): (time: number) => void {
    return (time) => this.#explicit(out, time);
  }

  add(out: Address, weight: number, x: Address): void {
    if (weight !== 0) this.#d.arena.kernels.addScaled(out, weight, x, this.rowBytes);
  }

  assign(out: Address, weight: number, x: Address): void {
    this.#d.arena.kernels.scale(out, weight, x, this.rowBytes);
  }

  keepFactors(count: number): void {
    this.#mostFactors = Math.max(this.#mostFactors, count);
  }

  #factor(gamma: number): Factors {
    const weights = weightsOf(gamma);
    const solvers = this.#slabs.map(({ discrete, displaced }) => {
      const d = combined(discrete, weights);
      const { solve } = planInverse(d, { weights, displaced, solves: SOLVES, needsAdjoint: false }).factor();
      return (b: NdArray): NdArray => {
        const x = solve(b);
        checkConsistent(d, { weights, displaced }, x, b);
        return x;
      };
    });
    return { gamma, solvers };
  }

  solve(gamma: number, b: Address, time: number): void {
    const known = this.#factors.find((kept) => kept.gamma === gamma);
    this.#factors = this.#factors.filter((kept) => kept !== known).slice(0, this.#mostFactors - 1);
    const factors = known ?? this.#factor(gamma);
    this.#factors = [factors, ...this.#factors];
    this.#impose?.(this.#imposed, time);
    // The imposed rows have no dt, so in M + γL they carry the factor γ.
    this.add(b, gamma, this.#imposed);
    const whole = laidOut([this.#modes]).parts;
    this.#slabs.forEach(({ discrete, isReal, spectrumOffset, rowOffset }, k) => {
      const x = factors.solvers[k](this.#read([b + rowOffset], discrete.rowCount, isReal));
      discrete.unknowns.forEach((part, j) =>
        this.#write(this.#spectra[j] + spectrumOffset, joined(whole, [partOf(x, part)])),
      );
    });
  }
}

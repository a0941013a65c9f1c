/** A problem on a curved space at one resolution. */
import { type Box, wholeBox } from "../../core/boxes.js";
import { checkChoice } from "../../core/checks.js";
import { fail } from "../../core/errors.js";
import type { NdArray } from "../../core/ndarray.js";
import { type CurvedModel, realModelOf } from "../../equations/curved/model.js";
import type { Problem } from "../../equations/problem.js";
import type { Symbols } from "../../equations/symbols.js";
import type { Arena } from "../../kernels/arena.js";
import type { Address } from "../../kernels/module.js";
import type { Geometry } from "../../spaces/curved/space.js";
import {
  type Clock,
  type Discretisation,
  type DiscretisationOptions,
  fourierAxis,
  type HarmonicAxis,
  type ModeLabels,
  type Quantity,
  type QuantitySource,
} from "../discrete/discretisation.js";
import type { MatrixPencil } from "../discrete/matrix-pencil.js";
import { checkDealias, checkModes } from "../discrete/modes.js";
import { type Ranks, toHelpers } from "../discrete/ranks.js";
import type { FieldValueNodes } from "../discrete/values.js";
import { inverseCurvedSpacing, labelsOf, shareOf, spectrumShapeOf } from "./modes.js";
import { CurvedPencil } from "./pencil.js";
import { CurvedQuantity } from "./quantity.js";
import { assignField, basisFor } from "./states.js";
import { Workspace } from "./workspace.js";

class CurvedDiscretisation implements Discretisation {
  readonly space: Geometry;
  readonly symbols: Symbols;
  readonly arena: Arena;
  readonly clock: Clock;
  readonly ranks: Ranks;
  readonly sharing: Ranks;
  readonly state: Address;
  readonly spectrumBytes: number;
  readonly spectrumShape: readonly number[];
  readonly held: Box;
  readonly share: Box;
  readonly isPaired = true;
  readonly pencil: MatrixPencil;

  constructor(
    readonly workspace: Workspace,
    model: CurvedModel,
    readonly counts: readonly number[],
  ) {
    ({
      symbols: this.symbols,
      arena: this.arena,
      clock: this.clock,
      ranks: this.ranks,
      spectrumBytes: this.spectrumBytes,
    } = workspace);
    [this.space, this.sharing] = [model.space, workspace.ranks];
    this.spectrumShape = spectrumShapeOf(workspace.basis);
    [this.held, this.share] = [wholeBox(this.spectrumShape), shareOf(workspace.basis)];
    this.state = workspace.allocate(workspace.stateBytes);
    this.pencil = new CurvedPencil(workspace, model, this.state);
  }

  labels(): ModeLabels[] {
    return labelsOf(this.workspace.basis);
  }

  scoped<T>(work: () => T): T {
    return this.workspace.briefly(work);
  }

  allocate(bytes: number): Address {
    return this.workspace.allocate(bytes);
  }

  assign(value: FieldValueNodes): void {
    assignField(this.workspace, this.state, value);
  }

  quantity(source: QuantitySource): Quantity {
    return new CurvedQuantity(this.workspace, this.state, source);
  }

  /** No one axis shows whether a function is smooth at a pole or a centre. */
  plainlyHolds(): boolean {
    return false;
  }

  points(axis: number, count: number): Float64Array {
    return this.workspace.rule(axis, count).nodes.slice();
  }

  inverseSpacing(axis: number): NdArray {
    return inverseCurvedSpacing(this.space, this.counts, axis);
  }

  /** Degrees and orders make no shells together, so a spectrum has one axis: by default theta, or else phi. */
  harmonicAxes(named: readonly number[] = [Number(this.space.isSpherical)]): HarmonicAxis[] {
    const { names } = this.space;
    if (named.length !== 1) fail("invalid-argument", "On a curved space, a spectrum is along one axis.");
    const [axis] = named;
    checkChoice(
      "along",
      names[axis],
      names.filter((name) => name !== "r"),
    );
    return [names[axis] === "theta" ? { axis, label: "ell", unit: 1 } : fourierAxis(this.space, axis)];
  }
}

export function discretiseCurved<T>(
  problem: Problem,
  { modes, dealias, parallel }: DiscretisationOptions,
  build: (d: Discretisation) => T,
): T {
  const model = realModelOf(problem);
  const { space, symbols } = model;
  const counts = checkModes(space.names, modes);
  const factors = checkDealias(space, dealias).map((rule) =>
    rule === "2/3"
      ? fail("invalid-argument", "On a curved space, dealias must be a factor such as 1.5.")
      : rule,
  );
  const workspace = new Workspace(basisFor(space, counts), symbols, factors, toHelpers(parallel));
  return workspace.ranks.together(() => build(new CurvedDiscretisation(workspace, model, counts)));
}

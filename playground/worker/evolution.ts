/** A PDE that evolves a frame at a time. */
import { Chebyshev, Fourier, Problem, Simulation, TensorSpace } from "funspace";
import type { Fun } from "funspace";
import { FileOutput, readBytes } from "funspace/io";
import { plot, plotSpaceTime } from "funspace/plot";
import type { Entries, Picture, Reply, Result } from "../messages.js";
import { controlOf, PRESETS } from "../presets.js";
import type { Preset } from "../presets.js";
import { assignmentsOf, linesOf, numberOf, refuse } from "./reading.js";
import { sizeFor } from "./solvers.js";

/** The frames in the space-time diagram. */
const HISTORY = 240;

export class Evolution {
  readonly #entries: Entries;
  readonly #preset: Preset;
  readonly #sim: Simulation;
  readonly #dt: number;
  readonly #frames: { time: number; f: Fun }[] = [];

  /** Starts from the form's initial values, or from where another evolution has got to. */
  constructor(entries: Entries, before?: Evolution) {
    this.#entries = entries;
    const { period, isLayer, unknowns, modes, scheme, parameters } = (this.#preset = PRESETS[entries.preset]);
    const problem = Problem({
      space: isLayer ? TensorSpace({ x: Fourier(period), z: Chebyshev([0, 1]) }) : Fourier(period),
      unknowns,
      parameters: Object.fromEntries(
        Object.keys(parameters).map((name) => [name, Number(entries[controlOf(name)])]),
      ),
      equations: linesOf(entries.equations),
    });
    const initial = before
      ? Object.fromEntries(Object.keys(unknowns).map((name) => [name, before.#sim.field(name)]))
      : assignmentsOf(entries.initial);
    this.#sim = Simulation(problem, { modes, scheme, initial });
    this.#dt = numberOf(entries.dt);
  }

  advance(): void {
    for (let k = 0; k < this.#preset.stepsPerFrame; k++) this.#sim.step(this.#dt);
  }

  #pictures(width: number): Picture[] {
    const [{ shown }, { time }, size] = [this.#entries, this.#sim, sizeFor(width)];
    const f = this.#sim.evaluate<Fun | number>(shown);
    if (typeof f !== "function") refuse(`"${shown}" does not vary in space, so it has no picture.`);
    const now = { svg: plot(f, size).toSvg(), description: `${shown} at the present time` };
    if (f.shape.length > 1) return [now];
    const frames = this.#frames;
    frames.push({ time, f });
    if (frames.length > HISTORY) frames.shift();
    if (frames.length < 2) return [now];
    const history = plotSpaceTime(
      frames.map((frame) => frame.time),
      frames.map((frame) => frame.f),
      size,
    );
    return [now, { svg: history.toSvg(), description: `${shown} against x and time` }];
  }

  frame(width: number): Result {
    const { time, iteration, modes } = this.#sim;
    return {
      kind: "result",
      facts: [
        ["Time", time.toFixed(3)],
        ["Steps", String(iteration)],
        ["Modes", modes.join(" × ")],
      ],
      pictures: this.#pictures(width),
    };
  }

  /** The unknowns as they are now, in a file that `openOutput` and `funspace plot` read. */
  async file(): Promise<Reply> {
    const name = this.#entries.preset;
    const tasks = Object.fromEntries(Object.keys(this.#preset.unknowns).map((unknown) => [unknown, unknown]));
    const output = FileOutput(name, { every: { iterations: 1 }, tasks, mode: "overwrite" });
    await this.#sim.run({ until: this.#sim.time, dt: this.#dt, outputs: [output] });
    return { kind: "file", name: `${name}.h5`, bytes: await readBytes(`${name}/${name}_s1.h5`) };
  }
}

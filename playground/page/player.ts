/** The controls of the evolving PDE. */
import type { Entries } from "../messages.js";
import { controlOf, PRESETS } from "../presets.js";
import type { Preset, Slider } from "../presets.js";
import { create, Panel } from "./panel.js";

/** The least time between frames, in milliseconds. */
const FRAME = 40;

function sliderFor(name: string, { value, min, max, step }: Slider): HTMLElement {
  const id = controlOf(name);
  const limits = { min: String(min), max: String(max), step: String(step) };
  const input = create("input", { type: "range", id, name: id, ...limits, value: String(value) });
  const output = create("output", { value: input.value, ariaHidden: "true" });
  input.addEventListener("input", () => (output.value = input.value));
  const row = create("div", { className: "slider" });
  row.append(create("label", { htmlFor: id, textContent: name }), input, output);
  return row;
}

function summaryOf({ period: [from, to], isLayer, unknowns }: Preset): string {
  const names = Object.entries(unknowns).map(([name, kind]) =>
    kind === "vector" ? `the vector ${name}` : name,
  );
  const walls = isLayer ? ", and z is between walls at 0 and 1" : "";
  return `Solves for ${names.join(", ")}. x is periodic from ${from} to ${Number(to.toFixed(2))}${walls}.`;
}

export class Player {
  readonly #panel = new Panel("pde", () => this.#start(true));
  readonly #presets = this.#panel.part("select", HTMLSelectElement);
  readonly #toggle = this.#panel.part("#toggle", HTMLButtonElement);
  /** The form as it was when the run started, which later typing does not change. */
  #started: Entries = {};
  /** Counts the starts and pauses, so that a loop of frames can tell that it has been superseded. */
  #epoch = 0;
  #isPlaying = false;

  constructor() {
    this.#presets.append(...Object.entries(PRESETS).map(([name, { title }]) => new Option(title, name)));
    this.#presets.addEventListener("change", () => this.load());
    this.#toggle.addEventListener("click", () => void this.#play(!this.#isPlaying));
    this.#panel.part("#download", HTMLElement).addEventListener("click", () => void this.#download());
    this.#panel.part("#sliders", HTMLElement).addEventListener("change", () => void this.#adjust());
  }

  /** Fills the form from the chosen preset, and shows its first frame. */
  load(): void {
    const preset = PRESETS[this.#presets.value];
    for (const box of this.#panel.boxes) box.value = preset.entries[box.name];
    const sliders = Object.entries(preset.parameters).map(([name, slider]) => sliderFor(name, slider));
    this.#panel.part("#sliders", HTMLElement).replaceChildren(...sliders);
    this.#panel.part("#summary", HTMLElement).textContent = summaryOf(preset);
    void this.#start(this.#isPlaying);
  }

  async #start(play: boolean): Promise<void> {
    void this.#play(false);
    this.#started = this.#panel.entries;
    if ((await this.#panel.submit("start")) && play) await this.#play(true);
  }

  async #play(isPlaying: boolean): Promise<void> {
    const epoch = ++this.#epoch;
    this.#isPlaying = isPlaying;
    this.#toggle.textContent = isPlaying ? "Pause" : "Play";
    while (isPlaying && epoch === this.#epoch) {
      const rest = new Promise((resolve) => setTimeout(resolve, FRAME));
      const isShown = await this.#panel.send({ kind: "advance", width: this.#panel.width });
      if (!isShown && epoch === this.#epoch) return this.#play(false);
      await rest;
    }
  }

  /** A new value of a parameter starts a run from the present fields. */
  async #adjust(): Promise<void> {
    const { entries, width } = this.#panel;
    const controls = Object.keys(PRESETS[entries.preset].parameters).map(controlOf);
    const values = Object.fromEntries(controls.map((name) => [name, entries[name]]));
    await this.#panel.send({ kind: "adjust", entries: { ...this.#started, ...values }, width });
  }

  /** The run pauses, so that the file holds the frame that is on show. */
  async #download(): Promise<void> {
    await this.#play(false);
    await this.#panel.send({ kind: "download" });
  }
}

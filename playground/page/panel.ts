/** A form with its results. Whatever the user or the library wrote goes into the page as text or as an image. */
import type { Entries, Reply, Request, Result } from "../messages.js";
import { Engine } from "./engine.js";

type TextBox = HTMLInputElement | HTMLTextAreaElement;

export function create<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]>,
): HTMLElementTagNameMap[Tag] {
  return Object.assign(document.createElement(tag), properties);
}

/** The box and the characters that an error's last two lines, some text and the carets under it, point at. */
function placeOf(
  message: string,
  boxes: readonly TextBox[],
): { box: TextBox; start: number; end: number } | undefined {
  const [, text, indent, carets] = /\n {2}(.*)\n {2}( *)(\^+)$/.exec(message) ?? [];
  if (text === undefined) return undefined;
  // A whole line is a surer match than a part of one.
  for (const fence of ["\n", ""]) {
    for (const box of boxes) {
      const at = (fence + box.value + fence).indexOf(fence + text + fence);
      if (at >= 0) return { box, start: at + indent.length, end: at + indent.length + carets.length };
    }
  }
  return undefined;
}

export class Panel {
  readonly engine = new Engine();
  readonly #root: Element;

  /** A form is sent by its button, by Enter in a one-line box, and by Ctrl-Enter anywhere. */
  constructor(id: string, onSubmit: () => unknown) {
    this.#root = document.getElementById(id) ?? document.body;
    const form = this.part("form", HTMLFormElement);
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      onSubmit();
    });
    form.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
      event.preventDefault();
      form.requestSubmit();
    });
  }

  part<E extends Element>(selector: string, type: new () => E): E {
    const found = this.#root.querySelector(selector);
    if (found instanceof type) return found;
    throw new Error(`The page has no ${selector}.`);
  }

  get boxes(): TextBox[] {
    return [...this.#root.querySelectorAll<TextBox>("textarea, input[type=text]")];
  }

  get entries(): Entries {
    const data = new FormData(this.part("form", HTMLFormElement));
    return Object.fromEntries(
      [...data].flatMap(([name, value]) => (typeof value === "string" ? [[name, value]] : [])),
    );
  }

  /** The width for a picture. */
  get width(): number {
    return Math.max(200, this.part(".pictures", HTMLElement).clientWidth);
  }

  /** Sends a request and shows the reply. It tells whether that was a success. */
  async send(request: Request): Promise<boolean> {
    const reply = await this.engine.ask(request);
    if (reply) this.#show(reply);
    return reply !== undefined && reply.kind !== "error";
  }

  /** Sends the form in the place of any work in hand, and shows that it is busy meanwhile. */
  submit(kind: "function" | "bvp" | "start"): Promise<boolean> {
    this.engine.abandon();
    this.#root.ariaBusy = "true";
    return this.send({ kind, entries: this.entries, width: this.width });
  }

  #show(reply: Reply): void {
    this.#root.ariaBusy = "false";
    const message = reply.kind === "error" ? reply.message : "";
    const place = placeOf(message, this.boxes);
    // The sentence may wrap, but the text and the carets under it must stay in line.
    const [sentence, ...lines] = message.split(/(?=\n)/);
    this.part(".error", HTMLElement).replaceChildren(create("span", { textContent: sentence }), ...lines);
    this.#root.classList.toggle("stale", message !== "");
    for (const box of this.boxes) box.ariaInvalid = String(box === place?.box);
    place?.box.focus();
    place?.box.setSelectionRange(place.start, place.end);
    if (reply.kind === "result") this.#showResult(reply);
    if (reply.kind === "file") {
      const href = URL.createObjectURL(new Blob([reply.bytes.slice()], { type: "application/x-hdf5" }));
      create("a", { href, download: reply.name }).click();
      URL.revokeObjectURL(href);
    }
  }

  #showResult({ facts, pictures }: Result): void {
    this.part("dl", HTMLElement).replaceChildren(
      ...facts.flatMap(([label, text]) => [
        create("dt", { textContent: label }),
        create("dd", { textContent: text }),
      ]),
    );
    // An image that is kept shows its old frame until the new one is ready.
    const holder = this.part(".pictures", HTMLElement);
    const images = [...holder.querySelectorAll("img")];
    for (const spare of images.slice(pictures.length)) spare.remove();
    pictures.forEach(({ svg, description }, k) => {
      const image = images[k] ?? holder.appendChild(create("img", {}));
      image.alt = description;
      image.src = `data:image/svg+xml,${encodeURIComponent(svg)}`;
    });
  }
}

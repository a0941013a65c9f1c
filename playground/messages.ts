/** What the page and its workers say to each other. */

/** The text of a form's controls, by name. */
export type Entries = Readonly<Record<string, string>>;

export type Request =
  /** A form, and the width in pixels that its pictures may take. */
  | {
      readonly kind: "function" | "bvp" | "start" | "adjust";
      readonly entries: Entries;
      readonly width: number;
    }
  | { readonly kind: "advance"; readonly width: number }
  | { readonly kind: "download" };

export interface Picture {
  readonly svg: string;
  readonly description: string;
}

export interface Result {
  readonly kind: "result";
  /** Labelled figures to list. */
  readonly facts: readonly (readonly [label: string, text: string])[];
  readonly pictures: readonly Picture[];
}

/** Each request gets one reply. */
export type Reply =
  | Result
  | { readonly kind: "file"; readonly name: string; readonly bytes: Uint8Array }
  | { readonly kind: "error"; readonly message: string };

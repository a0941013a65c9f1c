/** How values show in notebooks. The core cannot draw, so `funspace/plot` lends it a painter when it is imported. */

/** The forms of a value, by media type. */
export type Media = Readonly<Record<string, string>>;

/** Gives SVG text, or nothing for a value that has no picture. */
type Painter = (value: unknown) => string | undefined;

let painter: Painter | undefined;

export function lendPainter(paint: Painter): void {
  painter = paint;
}

/** What a value's `_toMime` gives. The Jupyter kernel IJavascript calls that method. */
export function mediaOf(value: { toString(): string }): Media {
  const svg = painter?.(value);
  return { "text/plain": value.toString(), ...(svg !== undefined && { "image/svg+xml": svg }) };
}

/** The quick way to the numbers in a text: those such as -12.5e3, read in place. */

const [PLUS, MINUS, POINT, ZERO, LOWER_D, LOWER_E] = [0x2b, 0x2d, 0x2e, 0x30, 0x64, 0x65];

/** The powers of ten that are doubles. */
const POWERS = Float64Array.from({ length: 23 }, (_, k) => Number(`1e${k}`));

/** A byte for each character, where 255 stands for any beyond it. Bytes are read several times faster than a string. */
function codesOf(text: string): Uint8Array {
  // Newlines at the end stop every loop.
  const codes = new Uint8Array(text.length + 4);
  const { read, written } = new TextEncoder().encodeInto(text, codes);
  if (read < text.length || written > read)
    for (let k = 0; k < text.length; k++) codes[k] = Math.min(255, text.charCodeAt(k));
  return codes.fill(0x0a, text.length);
}

export class PlainNumbers {
  readonly codes: Uint8Array;
  /** The place just past the last number read. */
  end = 0;

  constructor(readonly text: string) {
    this.codes = codesOf(text);
  }

  /**
   * The number that starts at a place, or NaN. Where the digits and the power of ten are both doubles, one operation
   * on them is correctly rounded (Clinger 1990).
   */
  read(start: number, mark: number): number {
    const { codes } = this;
    const sign = codes[start];
    const first = sign === MINUS || sign === PLUS ? start + 1 : start;
    let at = first;
    let digits = 0;
    let power = 0;
    // A character is a digit if its distance from "0", modulo 256, is below ten.
    for (let digit; (digit = (codes[at] - ZERO) & 255) < 10; at++) digits = 10 * digits + digit;
    if (codes[at] === mark) {
      const fraction = ++at;
      for (let digit; (digit = (codes[at] - ZERO) & 255) < 10; at++) digits = 10 * digits + digit;
      if (at === fraction) return NaN;
      power = fraction - at;
    } else if (at === first) return NaN;
    const letter = codes[at] | 32;
    if (letter === LOWER_E || letter === LOWER_D) {
      const exponentSign = codes[++at];
      if (exponentSign === MINUS || exponentSign === PLUS) at++;
      const firstDigit = at;
      let exponent = 0;
      for (let digit; (digit = (codes[at] - ZERO) & 255) < 10; at++) exponent = 10 * exponent + digit;
      if (at === firstDigit) return NaN;
      power += exponentSign === MINUS ? -exponent : exponent;
    }
    this.end = at;
    if (digits > Number.MAX_SAFE_INTEGER || Math.abs(power) >= POWERS.length) {
      const cell = this.text.slice(start, at);
      return parseFloat(
        mark === POINT && letter !== LOWER_D ? cell : cell.replace(",", ".").replace(/d/i, "e"),
      );
    }
    const size = power < 0 ? digits / POWERS[-power] : digits * POWERS[power];
    return sign === MINUS ? -size : size;
  }
}

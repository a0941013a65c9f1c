/**
 * Noise as a pure function of its seed, the iteration and the mode, so that no generator has state.
 *
 * The transforms are orthogonal, so independent normal values on the smallest grid are the same as independent
 * normal coefficients: of variance 1/n for each of n waves, and for n cosines 1/n in the first and 2/n in the rest.
 */
import { fail } from "../../../core/errors.js";
import { sizeOf, unravel } from "../../../core/ndarray.js";
import { normalAt, uniformAt } from "../../../core/random.js";
import type { Address } from "../../../kernels/module.js";
import { harmonicAt } from "./directions.js";
import type { Direction } from "./directions.js";
import type { SpectralLayout } from "./layout.js";
import type { Work } from "./operations.js";

const waveCount = ({ kind, modes }: Direction): number => (kind === "real" ? 2 * modes - 1 : modes);

const varianceAt = (direction: Direction, index: number): number =>
  (direction.kind === "cosine" && index > 0 ? 2 : 1) / waveCount(direction);

/** Real noise has c(-k) = conj c(k). The two share their draws, and `sign` is that of the imaginary part. */
function describePencil(
  { across, box }: SpectralLayout,
  pencil: number,
): { place: number; sign: number; variance: number } {
  const indices = unravel(pencil, box.shape.slice(0, across.length)).map((index, k) => index + box.start[k]);
  const [own, opposite] = [1, -1].map((turn) =>
    across.reduce((place, direction, k) => {
      const [count, harmonic] = [waveCount(direction), harmonicAt(direction, indices[k])];
      return place * count + (((direction.role === "periodic" ? turn : 1) * harmonic + count) % count);
    }, 0),
  );
  const variance = sizeOf(across.map((direction, k) => varianceAt(direction, indices[k])));
  const sign = Math.sign(opposite - own);
  return { place: Math.min(own, opposite), sign, variance: sign === 0 ? variance : variance / 2 };
}

/** Fills a spectrum with the noise of the present step. */
export function noise(d: SpectralLayout, out: Address, seed: number, isWhite: boolean): Work {
  const pencils = Array.from({ length: d.pencils }, (_, pencil) => describePencil(d, pencil));
  const filled = { iteration: NaN, duration: NaN };
  return () => {
    const [{ iteration }, duration] = [d.clock, isWhite ? d.clock.step : 1];
    if (iteration === filled.iteration && duration === filled.duration) return;
    if (!(duration > 0)) fail("invalid-argument", "whitenoise has no size before the first step. Use noise.");
    const [key, memory] = [Math.floor(uniformAt(seed, iteration) * 2 ** 52), d.arena.doubles];
    pencils.forEach(({ place, sign, variance }, pencil) => {
      for (let n = 0, at = (out + pencil * d.stride) / 8; n < d.length; n++, at += 2) {
        const size = Math.sqrt((variance * (d.bounded ? varianceAt(d.bounded, n) : 1)) / duration);
        const draw = 2 * (place * d.length + n);
        memory[at] = size * normalAt(key, draw);
        memory[at + 1] = sign * size * normalAt(key, draw + 1);
      }
    });
    Object.assign(filled, { iteration, duration });
  };
}

import fc from "fast-check";
import { it } from "vitest";
import { Arena, PAIR } from "../../src/kernels/arena.js";
import { evenlySpaced, lineTransform } from "../../src/transforms/lines.js";
import { noise } from "../support/arbitraries.js";
import { EPS, expectClose } from "../support/expect.js";

const angle = (j, k, n) => (2 * Math.PI * ((j * k) % n)) / n;

/** Σ c_k exp(2πijk/n) over k and -k, for interleaved c. */
const sumAt = (c, j, n) =>
  Array.from({ length: c.length / 2 }, (_, k) =>
    k === 0 || 2 * k === n
      ? c[2 * k] * Math.cos(angle(j, k, n))
      : 2 * (c[2 * k] * Math.cos(angle(j, k, n)) - c[2 * k + 1] * Math.sin(angle(j, k, n))),
  ).reduce((a, b) => a + b);

it("transforms real lines, alone or side by side, keeping any number of modes", () => {
  const lengths = fc.oneof(fc.integer({ min: 1, max: 50 }), fc.constantFrom(64, 96, 128, 240, 512));
  fc.assert(
    fc.property(lengths, fc.nat(), fc.constantFrom(1, 2), (points, choice, lines) => {
      const modes = 1 + (choice % (Math.floor(points / 2) + 1));
      const arena = new Arena();
      const spectra = Array.from({ length: lines }, (_, l) => noise(2 * modes, l + 1));
      const [values, coefficients] = [
        arena.allocate(8 * points * lines),
        arena.store(spectra.flatMap((c) => [...c])),
      ];
      const layouts = [evenlySpaced(8 * lines, 8), evenlySpaced(PAIR, PAIR * modes, 8)];
      const { forward, backward } = lineTransform(arena, { kind: "real", points, modes }, ...layouts);

      backward(values, coefficients, lines);
      const sums = Array.from({ length: points * lines }, (_, at) =>
        sumAt(spectra[at % lines], Math.floor(at / lines), points),
      );
      expectClose(arena.read(values, points * lines), sums, 16 * EPS * modes);

      arena.view(coefficients, 2 * modes * lines).fill(NaN);
      forward(values, coefficients, lines);
      const kept = spectra.flatMap((c) =>
        Array.from(c, (part, at) => (at % 2 === 1 && (at - 1) % points === 0 ? 0 : part)),
      );
      expectClose(arena.read(coefficients, 2 * modes * lines), kept, 32 * EPS);
    }),
    { numRuns: 200 },
  );
});

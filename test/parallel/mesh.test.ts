import fc from "fast-check";
import { expect, it } from "vitest";
import { boxAt, cut, paste } from "../../src/core/boxes.js";
import { sizeOf, tabulate, unravel, zeros } from "../../src/core/ndarray.js";

import { SpectralLayout } from "../../src/solve/product/spectra/layout.js";
import { ALONE } from "../../src/solve/discrete/ranks.js";
import { discretiseProduct } from "../../src/solve/product/spectra/setup.js";
import { Evolution } from "../../src/solve/stepping/evolution.js";
import { SCHEMES } from "../../src/solve/stepping/schemes.js";
import { expectFailure } from "../support/expect.js";
import { CASES } from "./cases.js";

const { problem } = CASES["a layer in three dimensions"];

/** One rank of a job whose others are not there. */
const lone = (modes, ranks) =>
  new SpectralLayout(problem.space, false, modes, 1.5, { ranks: { ...ALONE, ...ranks } });

it("cuts an array into boxes that cover it once, and that differ in length by at most 1", () => {
  const axes = fc.array(fc.tuple(fc.integer({ min: 1, max: 7 }), fc.integer({ min: 1, max: 4 })), {
    minLength: 1,
    maxLength: 3,
  });
  fc.assert(
    fc.property(axes, (pairs) => {
      const [shape, parts] = [0, 1].map((k) => pairs.map((pair) => pair[k]));
      const [whole, joined] = [{ shape, re: tabulate(sizeOf(shape), (k) => k + 1), im: null }, zeros(shape)];
      const boxes = Array.from({ length: sizeOf(parts) }, (_, k) => boxAt(shape, parts, unravel(k, parts)));
      for (const box of boxes) paste(joined, cut(whole, box), box.start);
      expect(joined).toEqual(whole);
      expect(boxes.reduce((sum, box) => sum + sizeOf(box.shape), 0)).toBe(sizeOf(shape));
      return boxes.every((box) => box.shape.every((length, k) => Math.abs(length - shape[k] / parts[k]) < 1));
    }),
  );
});

it("chooses slabs while they fit, and then the squarest mesh", () => {
  const partsOn = (size) => lone([512, 512, 512], { size }).mesh.parts;
  expect([64, 256, 512, 4096].map(partsOn)).toEqual([
    [64, 1],
    [256, 1],
    [32, 16],
    [64, 64],
  ]);
  expectFailure(() => partsOn(521), "incompatible", /at most 256 × 511/);
});

it("gives a rank its share of the memory, and sends all fields in one message to each peer", () => {
  const messages = [];
  const exchange = (sent) => messages.push(sent.map(({ peer, data }) => [peer, data.length]));
  const [whole, part] = [{}, { size: 16, mesh: [4, 4], exchange }].map((ranks) =>
    discretiseProduct(
      problem,
      { modes: [32, 33, 16], dealias: 1.5, parallel: { enlist: () => ({ ranks: { ...ALONE, ...ranks } }) } },
      (d) => new Evolution(d, SCHEMES.SBDF1, undefined),
    ),
  );
  // The buffers of the transposes come on top, and are about as large again at this size.
  expect(part.d.arena.peak).toBeLessThan((2.5 * whole.d.arena.peak) / 16);
  part.step(0.01);
  // Rank 0 has 4 of 16 modes in x, and 9 of 33 modes or 13 of 50 points in y. Each rank has 6 of 24 points in z.
  const [inward, outward] = [15, 4].map((fields) => 2 * fields * 4 * 6);
  expect(messages.slice(0, 4)).toEqual([
    [1, 2, 3].map((peer) => [peer, inward * 9]),
    [4, 8, 12].map((peer) => [peer, inward * (peer === 4 ? 13 : 12)]),
    [4, 8, 12].map((peer) => [peer, outward * 13]),
    [1, 2, 3].map((peer) => [peer, outward * 8]),
  ]);
});

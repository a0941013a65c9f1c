// A prepared transform, and the moves of a pair of its lines into and out of a tile.
import { FftPlan } from "./fft";
import { firstLanes, loadLanes, mul, secondLanes, storeLanes } from "./lanes";
import { ENTRY, loadIm, loadRe, put } from "./tile";

/** Where a batch of lines lies, as distances in bytes. */
@unmanaged
export class Layout {
  /** From one entry of a line to the next. */
  step: usize = 0;
  /** From the first line of a pair to the second. */
  lane: usize = 0;
  /** From one pair to the next. */
  pair: usize = 0;
  /** From a real part to its imaginary part. */
  imaginary: usize = 0;
}

/** One prepared transform, laid out by src/transforms/lines.ts. */
@unmanaged
export class Job {
  points: usize = 0;
  /** Coefficients kept on the way forward; the others count as zero on the way back. */
  modes: usize = 0;
  /** Of length n/2 for real lines of even length n, and n otherwise. */
  plan: FftPlan = changetype<FftPlan>(0);
  /** exp(-iπk/2n) for k ≤ n, for real lines. */
  turns: usize = 0;
  tile: usize = 0;
  spare: usize = 0;
  values: Layout = changetype<Layout>(0);
  coefficients: Layout = changetype<Layout>(0);
  /** If it is not 0, the job that takes the even and odd values of one contiguous real line as a pair of lines. */
  halves: Job = changetype<Job>(0);
}

export function gather(
  tile: usize,
  tileStep: usize,
  line: usize,
  step: usize,
  lane: usize,
  count: usize,
): void {
  if (lane === 8)
    for (; count > 0; count--, tile += tileStep, line += step) v128.store(tile, v128.load(line));
  for (; count > 0; count--, tile += tileStep, line += step) v128.store(tile, loadLanes(line, lane));
}

export function scatter(
  tile: usize,
  tileStep: usize,
  line: usize,
  step: usize,
  lane: usize,
  count: usize,
): void {
  if (lane === 8)
    for (; count > 0; count--, tile += tileStep, line += step) v128.store(line, v128.load(tile));
  for (; count > 0; count--, tile += tileStep, line += step) storeLanes(line, lane, v128.load(tile));
}

export function gatherComplex(
  tile: usize,
  tileStep: usize,
  line: usize,
  from: Layout,
  lane: usize,
  count: usize,
): void {
  const step = from.step,
    imaginary = from.imaginary;
  if (imaginary === 8) {
    for (; count > 0; count--, tile += tileStep, line += step) {
      const a = v128.load(line),
        b = v128.load(line + lane);
      put(tile, firstLanes(a, b), secondLanes(a, b));
    }
  }
  for (; count > 0; count--, tile += tileStep, line += step) {
    put(tile, loadLanes(line, lane), loadLanes(line + imaginary, lane));
  }
}

export function scatterComplex(
  tile: usize,
  line: usize,
  to: Layout,
  lane: usize,
  count: usize,
  scale: f64,
): void {
  const step = to.step,
    imaginary = to.imaginary,
    factor = f64x2.splat(scale);
  if (imaginary === 8) {
    for (; count > 0; count--, tile += ENTRY, line += step) {
      const re = mul(factor, loadRe(tile)),
        im = mul(factor, loadIm(tile));
      v128.store(line + lane, secondLanes(re, im));
      v128.store(line, firstLanes(re, im));
    }
  }
  for (; count > 0; count--, tile += ENTRY, line += step) {
    storeLanes(line, lane, mul(factor, loadRe(tile)));
    storeLanes(line + imaginary, lane, mul(factor, loadIm(tile)));
  }
}

/** Batched transforms, beside scipy's DCT and three other FFTs. */
import { createRequire } from "node:module";
import FftJs from "fft.js";
import { Arena, PAIR } from "../dist/kernels/arena.js";
import { evenlySpaced, lineTransform } from "../dist/transforms/lines.js";
import { check, duration, peer, typical, worstError } from "./measure.js";
import { printComparisons, printTable } from "./table.js";

/** Numbers in a batch: half a megabyte, as in one field of a simulation in two dimensions. */
const ENTRIES = 2 ** 16;

interface PeerTimes {
  readonly version: string;
  readonly seconds: readonly number[];
}

/** Every program transforms its basis function of this index. */
const MODE = 5;
const wave = (n: number): Float64Array =>
  Float64Array.from({ length: n }, (_, j) => Math.cos((2 * Math.PI * MODE * j) / n));

/** Checks the interleaved parts of the spectrum of `wave`, whose one nonzero entry should be `height`. */
const checkSpectrum = (whose: string, parts: ArrayLike<number>, height: number, tolerance = 1e-14): void =>
  check(`${whose} FFT`, worstError(parts, (k) => (k === 2 * MODE ? height : 0)) / height, tolerance);

/** Our time for each line of a batch that lies in the kernels' memory, and the last line's coefficients. */
function ourTransform(
  kind: "cosine" | "real",
  line: Float64Array,
): { seconds: number; result: Float64Array } {
  const [arena, points] = [new Arena(), line.length];
  const lines = Math.ceil(ENTRIES / points);
  const [modes, step] = kind === "cosine" ? [points, 8] : [points / 2 + 1, PAIR];
  const [values, coefficients] = [arena.allocate(8 * points * lines), arena.allocate(step * modes * lines)];
  for (let k = 0; k < lines; k++) arena.doubles.set(line, values / 8 + k * points);
  const layouts = [evenlySpaced(8, 8 * points), evenlySpaced(step, step * modes, 8)] as const;
  const { forward } = lineTransform(arena, { kind, points, modes }, ...layouts);
  const seconds = typical(() => forward(values, coefficients, lines)) / lines;
  return { seconds, result: arena.read(coefficients + step * modes * (lines - 1), (step * modes) / 8) };
}

export function ourDct(n: number): number {
  const line = Float64Array.from({ length: n }, (_, j) => Math.cos((Math.PI * MODE * (j + 0.5)) / n));
  const { seconds, result } = ourTransform("cosine", line);
  check(
    "Our DCT",
    worstError(result, (k) => Number(k === MODE)),
    1e-14,
  );
  return seconds;
}

function ourFft(n: number): number {
  const { seconds, result } = ourTransform("real", wave(n));
  checkSpectrum("Our", result, 1 / 2);
  return seconds;
}

/** The time for each line, for a program that takes one line at a time. */
function lineByLine(n: number, transform: () => unknown): number {
  const lines = Math.ceil(ENTRIES / n);
  return typical(() => Array.from({ length: lines }, transform)) / lines;
}

function fftJs(n: number): number {
  const [fft, line, spectrum] = [new FftJs(n), wave(n), new Float64Array(2 * n)];
  const seconds = lineByLine(n, () => fft.realTransform(spectrum, line));
  checkSpectrum("fft.js's", spectrum.subarray(0, n + 2), n / 2);
  return seconds;
}

function fftwJs(n: number): number {
  const { FFT } = createRequire(import.meta.url)("fftw-js");
  const [fft, line] = [new FFT(n), Float32Array.from(wave(n))];
  const seconds = lineByLine(n, () => fft.forward(line));
  checkSpectrum("fftw-js's", fft.forward(line), n / 2, 1e-6);
  fft.dispose();
  return seconds;
}

export function dct(): void {
  const lengths = [96, 256, 384, 1024, 1536, 4096];
  const ours = lengths.map(ourDct);
  const theirs = peer<PeerTimes>("scipy", "scipy_dct.py", ...[ENTRIES, ...lengths].map(String));
  printComparisons(
    `scipy ${theirs?.version ?? ""}`,
    lengths.map((n, k) => ({
      work: `a DCT of length ${n}`,
      ours: ours[k],
      theirs: theirs?.seconds[k],
      target: 1,
    })),
  );
}

export function fft(): void {
  const lengths = [256, 1024, 4096];
  const native = peer<PeerTimes | null>("numpy", "native_fftw.py", ...[ENTRIES, ...lengths].map(String));
  printTable(
    ["length", "funspace", native?.version ?? "FFTW, missing", "fft.js", "fftw-js"],
    lengths.map((n, k) => [
      String(n),
      duration(ourFft(n)),
      native ? duration(native.seconds[k]) : "",
      duration(fftJs(n)),
      duration(fftwJs(n)),
    ]),
  );
}

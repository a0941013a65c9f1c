/** The compiled kernels and their signatures. Each is documented where it is defined, in assembly/. */
import { fail } from "../core/errors.js";
import { BYTE_OF_RANK, KERNEL_TEXT } from "./binary.js";

/** A byte offset into the memory of an instance. */
export type Address = number;

type SubproblemUpdate = (
  operand: number,
  factors: Address,
  x: Address,
  xStride: number,
  out: Address,
  outStride: number,
  count: number,
) => void;

export interface Kernels {
  readonly fft: (plan: Address, x: Address, y: Address) => Address;
  readonly transformLines: (
    job: Address,
    operation: number,
    values: Address,
    coefficients: Address,
    count: number,
  ) => void;

  readonly sumChebyshev: (c: Address, length: number, x: Address, count: number) => void;
  readonly sumRecurrence: (terms: Address, length: number, x: Address, count: number) => void;
  readonly sumFourier: (c: Address, length: number, cosines: Address, sines: Address, count: number) => void;
  readonly arcCosines: (series: Address, terms: number, x: Address, count: number) => void;
  readonly sumCells: (table: Address, terms: number, halfWidth: number, x: Address, count: number) => void;

  readonly fill: (out: Address, value: number, bytes: number) => void;
  readonly scale: (out: Address, s: number, x: Address, bytes: number) => void;
  readonly addScaled: (out: Address, s: number, x: Address, bytes: number) => void;
  readonly product: (out: Address, s: number, x: Address, y: Address, bytes: number) => void;
  readonly addProduct: (out: Address, s: number, x: Address, y: Address, bytes: number) => void;
  readonly complexProduct: (
    out: Address,
    sRe: number,
    sIm: number,
    x: Address,
    y: Address,
    bytes: number,
    adds: number,
  ) => void;
  readonly quotient: (out: Address, x: Address, y: Address, bytes: number) => void;
  readonly allFinite: (x: Address, bytes: number) => 0 | 1;

  readonly realTimesComplex: (
    rows: number,
    inner: number,
    columns: number,
    ...stridedMatrices: number[]
  ) => void;
  readonly addRecords: (records: Address, length: number, out: Address, x: Address, count: number) => void;
  readonly scaleComplex: (
    out: Address,
    re: number,
    im: number,
    x: Address,
    bytes: number,
    accumulate: boolean,
  ) => void;

  readonly addMatrixProduct: SubproblemUpdate;
  readonly addScaledSubproblems: SubproblemUpdate;
  readonly backSubstitute: (matrix: Address, x: Address, stride: number, count: number) => void;
  readonly factorSubproblem: (systems: Address, subproblem: number) => number;
  readonly solveSubproblems: (
    systems: Address,
    b: Address,
    bStride: number,
    x: Address,
    xStride: number,
    first: number,
    end: number,
  ) => void;
}

let compiled: WebAssembly.Module | undefined;

/** The character of the digit 0, and the number of ranks that take one digit. The others take two. */
const [FIRST, SINGLE] = [35, 88];

/** The binary, from the text in which scripts/compile-kernels.js holds each byte as its rank in frequency. */
export function kernelBinary(): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(KERNEL_TEXT.length);
  let count = 0;
  for (let i = 0; i < KERNEL_TEXT.length; i++) {
    const digit = KERNEL_TEXT.charCodeAt(i) - FIRST;
    const rank = digit < SINGLE ? digit : (digit - SINGLE) * SINGLE + KERNEL_TEXT.charCodeAt(++i) - FIRST;
    bytes[count++] = BYTE_OF_RANK.charCodeAt(rank);
  }
  return bytes.slice(0, count);
}

function compile(): WebAssembly.Module {
  try {
    return new WebAssembly.Module(kernelBinary());
  } catch (cause) {
    return fail("limit", "funspace needs WebAssembly with SIMD, which this runtime lacks or forbids.", cause);
  }
}

/** The kernels, working in the given memory. The module is compiled once, on first use. */
export function instantiate(memory: WebAssembly.Memory): Kernels {
  compiled ??= compile();
  return new WebAssembly.Instance(compiled, { env: { memory } }).exports as unknown as Kernels;
}

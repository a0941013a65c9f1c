/** Numbers as binary files hold them. */

export interface NumberType {
  readonly kind: "float" | "signed" | "unsigned";
  readonly bytes: number;
}

/** IEEE 754's binary16: a sign, five bits of exponent and ten of fraction. */
function halfPrecision(bits: number): number {
  const [sign, exponent, fraction] = [bits & 0x8000 ? -1 : 1, (bits >> 10) & 31, bits & 1023];
  if (exponent === 31) return fraction === 0 ? sign * Infinity : NaN;
  return sign * (exponent === 0 ? fraction * 2 ** -24 : (1024 + fraction) * 2 ** (exponent - 25));
}

const READERS: Readonly<Record<string, (view: DataView, at: number, isLittleEndian: boolean) => number>> = {
  float2: (view, at, order) => halfPrecision(view.getUint16(at, order)),
  float4: (view, at, order) => view.getFloat32(at, order),
  float8: (view, at, order) => view.getFloat64(at, order),
  signed1: (view, at) => view.getInt8(at),
  signed2: (view, at, order) => view.getInt16(at, order),
  signed4: (view, at, order) => view.getInt32(at, order),
  signed8: (view, at, order) => Number(view.getBigInt64(at, order)),
  unsigned1: (view, at) => view.getUint8(at),
  unsigned2: (view, at, order) => view.getUint16(at, order),
  unsigned4: (view, at, order) => view.getUint32(at, order),
  unsigned8: (view, at, order) => Number(view.getBigUint64(at, order)),
};

/** The numbers in some bytes, as doubles. One lies at `offset` in each `stride` of them. */
export function decodeNumbers(
  bytes: Uint8Array,
  type: NumberType & { readonly offset?: number },
  isLittleEndian: boolean,
  stride = type.bytes,
): Float64Array {
  const [read, { offset = 0 }] = [READERS[type.kind + type.bytes], type];
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const numbers = new Float64Array(bytes.length / stride);
  for (let k = 0; k < numbers.length; k++) numbers[k] = read(view, offset + k * stride, isLittleEndian);
  return numbers;
}

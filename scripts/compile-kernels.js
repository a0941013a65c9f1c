// Compiles the AssemblyScript kernels into a module that holds the binary as text, so that the
// library needs no file access or fetch to load it. Each byte is replaced by its rank in frequency, and the common
// ranks are single characters that need no escape. That compresses a third better than base 64.
import { writeFileSync } from "node:fs";
import asc from "assemblyscript/asc";

// Warning 112 is about v128 in exported signatures, which here cross between files but never to the host.
const flags =
  "-O3 --converge --noAssert --enable simd --runtime stub --importMemory --noExportMemory --disableWarning 112";
let binary = new Uint8Array();
const { error } = await asc.main(
  ["src/kernels/assembly/index.ts", "--outFile", "kernels.wasm", ...flags.split(" ")],
  { stderr: process.stderr, writeFile: (_name, contents) => void (binary = contents) },
);
if (error) process.exit(1);

// The same numbers decode the text in src/kernels/module.ts.
const [FIRST, SINGLE] = [35, 88];
const counts = binary.reduce((tally, byte) => (tally[byte]++, tally), new Uint32Array(256));
const order = [...counts.keys()].toSorted((a, b) => counts[b] - counts[a]);
const digitsOf = (rank) => (rank < SINGLE ? [rank] : [SINGLE + Math.floor(rank / SINGLE), rank % SINGLE]);
const text = [...binary].map((byte) =>
  String.fromCharCode(...digitsOf(order.indexOf(byte)).map((digit) => FIRST + digit)),
);

writeFileSync(
  process.argv[2],
  `// Generated from src/kernels/assembly by scripts/compile-kernels.js.
export const BYTE_OF_RANK: string = ${JSON.stringify(String.fromCharCode(...order))};
export const KERNEL_TEXT: string = ${JSON.stringify(text.join(""))};
`,
);

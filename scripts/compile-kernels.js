// Compiles the AssemblyScript kernels into a module that holds the binary as text, so that the
// library needs no file access or fetch to load it. One character a byte compresses better than base 64.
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

writeFileSync(
  process.argv[2],
  `// Generated from src/kernels/assembly by scripts/compile-kernels.js.
export const KERNEL_BYTES: string = ${JSON.stringify(Buffer.from(binary).toString("latin1"))};
`,
);

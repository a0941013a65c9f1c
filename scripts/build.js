// Brings a checkout up to date: dependencies, then the WebAssembly kernels, then dist/.
// Each stage runs only if its inputs changed. This file may import nothing but Node.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const STAMPS = "dist/.stamps";
const BINARY = "src/kernels/binary.ts";

function run(command, args, options = {}) {
  // Standard output is left to the command that asked for the build, such as `npm pack --json`.
  const { status } = spawnSync(command, args, { stdio: ["ignore", 2, 2], ...options });
  if (status !== 0) process.exit(status ?? 1);
}

const sources = (folder) =>
  readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".ts"))
    .sort()
    .map((name) => `${folder}/${name}`);

function stage(name, inputs, output, make) {
  const hash = createHash("sha256");
  for (const input of inputs) hash.update(input).update(readFileSync(input));
  const digest = hash.digest("hex");
  const stamp = `${STAMPS}/${name}`;
  if (existsSync(output) && existsSync(stamp) && readFileSync(stamp, "utf8") === digest) return;
  console.error(`funspace: building ${name}`);
  rmSync(stamp, { force: true });
  make();
  mkdirSync(STAMPS, { recursive: true });
  writeFileSync(stamp, digest);
}

const { dependencies, devDependencies } = JSON.parse(readFileSync("package.json", "utf8"));
const needed = Object.keys({ ...dependencies, ...devDependencies });
if (!needed.every((name) => existsSync(`node_modules/${name}/package.json`))) {
  run("npm ci --include=dev --ignore-scripts --no-audit --no-fund", [], { shell: true });
}

stage("kernels", [...sources("src/kernels/assembly"), "scripts/compile-kernels.js"], BINARY, () =>
  run(process.execPath, ["scripts/compile-kernels.js", BINARY]),
);

stage("library", [...sources("src"), "tsconfig.json"], "dist/index.js", () => {
  for (const name of readdirSync("dist")) {
    if (!name.startsWith(".")) rmSync(`dist/${name}`, { recursive: true });
  }
  run(process.execPath, ["node_modules/typescript/bin/tsc"]);
});

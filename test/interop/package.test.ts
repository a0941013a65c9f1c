import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath, pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { scratch } from "../support/folders.js";
import { bundle } from "./browser.js";

const root = fileURLToPath(new URL("../..", import.meta.url));
const entryPoints = Object.keys(JSON.parse(readFileSync(`${root}package.json`, "utf8")).exports).filter(
  (path) => !path.endsWith(".json"),
);

/** The variables of the npm that runs these tests would steer the one that they run. */
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^npm_(package|lifecycle|config_(local_)?prefix)/.test(name),
  ),
);
const run = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, env, encoding: "utf8", stdio: ["ignore", "pipe", "pipe"] });

/** The main job, with every entry point imported and a wrong type that must be noticed. */
const PROGRAM = `
${entryPoints.map((path) => `export * as entry${path.slice(2)} from "funspace${path.slice(1)}";`).join("\n")}
import { Chebyshev, complex, Derivative, Dirichlet, Fourier, Fun, Problem, Simulation, solve, TensorSpace } from "funspace";
import { FileOutput, openOutput } from "funspace/io";

const profile = solve([Dirichlet(), Derivative(2)], [[0, 0], Fun((z) => -6 * z, [0, 1])]);
const turned: { re: number; im: number } = profile.mul(complex(0, 1))(0.5);
// @ts-expect-error A complex Fun gives no plain number.
export const wrong: number = turned;
const problem = Problem({
  space: TensorSpace({ x: Fourier(), z: Chebyshev([0, 1]) }),
  unknowns: { T: "scalar" },
  equations: ["dt(T) - lap(T) = 6*z", "T(z=0) = 0", "T(z=1) = 0"],
});
const outputs = [FileOutput("run", { every: { time: 1 }, tasks: { T: "T" }, mode: "overwrite" })];
await Simulation(problem, { modes: [8, 8], initial: { T: profile } }).run({ until: 1, dt: 0.1, outputs });
const value: number = (await openOutput("run")).fun("T", -1)(1, 0.5);
console.log(value.toFixed(12));
`;

describe.each([
  [
    "its tarball",
    (folder) =>
      `${folder}/${JSON.parse(run(root, "npm", "pack", "--json", "--pack-destination", folder))[0].filename}`,
  ],
  [
    "a git URL",
    (folder) => {
      const repository = `${folder}/repository`;
      const files = run(
        root,
        "git",
        "ls-files",
        "-z",
        "--cached",
        "--others",
        "--exclude-standard",
        "--",
        ".",
        ":!test",
      ).split("\0");
      for (const file of files.filter(Boolean)) cpSync(root + file, `${repository}/${file}`);
      run(repository, "git", "init", "-q");
      run(repository, "git", "add", ".");
      run(
        repository,
        "git",
        "-c",
        "user.name=test",
        "-c",
        "user.email=test@example.org",
        "commit",
        "-qm",
        "Copy the work tree",
      );
      return `git+${pathToFileURL(repository).href}`;
    },
  ],
])("the package from %s", (_, source) => {
  it(
    "installs into an empty project, has the right types, and runs the main job",
    { timeout: 900_000 },
    () => {
      const [store, project] = [scratch("."), scratch("project")];
      mkdirSync(project);
      writeFileSync(`${project}/package.json`, JSON.stringify({ type: "module" }));
      writeFileSync(`${project}/job.ts`, PROGRAM);
      run(project, "npm", "install", "--no-audit", "--no-fund", source(store));
      const tsc = [
        `${root}node_modules/typescript/bin/tsc`,
        "job.ts",
        "--strict",
        "--target",
        "es2023",
        "--skipLibCheck",
      ];
      run(
        project,
        process.execPath,
        ...tsc,
        "--module",
        "preserve",
        "--moduleResolution",
        "bundler",
        "--noEmit",
      );
      run(project, process.execPath, ...tsc, "--module", "nodenext");
      // The steady profile is z - z³.
      expect(run(project, process.execPath, "job.js")).toBe("0.375000000000\n");
      expect(run(project, "npx", "--no", "funspace", "info", "run")).toMatch(/2 writes in 1 set/);
    },
  );
});

it("the core bundles for a browser with no files, plots or MPI, and is no larger than the manual says", async () => {
  const { text, inputs } = await bundle('export * from "funspace";', { minify: true });
  expect(
    inputs.filter((input) =>
      /h5wasm|observablehq|linkedom|koffi|cephes|dist\/(io|plot|parallel|cli)\//.test(input),
    ),
  ).toEqual([]);
  expect(gzipSync(text).length).toBeLessThan(315_000);
});

// This target is missed: see docs/performance.md. The test turns red when it is met, and then replaces the bound above.
it.fails("the core bundles in under 250 kB", async () => {
  const { text } = await bundle('export * from "funspace";', { minify: true });
  expect(gzipSync(text).length).toBeLessThan(250_000);
});

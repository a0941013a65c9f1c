import { execFile } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { afterAll, describe, expect, it } from "vitest";
import { scratch } from "../support/folders.js";

const root = fileURLToPath(new URL("../..", import.meta.url));
const node = (args, cwd = root) => promisify(execFile)(process.execPath, args, { cwd });
const runTypeScript = (file) => node([`${root}node_modules/tsx/dist/cli.mjs`, file], scratch("."));

// The TypeScript blocks of a page form one program. It lies inside the package, so that it can import it by name.
const folder = `${root}.manual`;
const pages = [
  "README.md",
  ...readdirSync(`${root}docs`)
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
const programs = pages.flatMap((page) => {
  const blocks = Array.from(
    readFileSync(root + page, "utf8").matchAll(/^```ts\n(.*?)^```/gms),
    (match) => match[1],
  );
  return blocks.length > 0
    ? [{ page, file: `${folder}/${page.replace("/", "-")}.ts`, text: blocks.join("\n") }]
    : [];
});

/** A line `expression; // ≈ 1.25` claims a value, to the digits shown. */
const withClaims = (text) =>
  text.replace(/^(.+); \/\/ ≈ (-?\d+(?:\.(\d+))?)/gm, (line, expression, value, decimals = "000000000") => {
    return `if (!(Math.abs((${expression}) - ${value}) <= 1e-${decimals.length})) throw new Error(${JSON.stringify(line)}); //`;
  });

describe("the manual", () => {
  mkdirSync(folder, { recursive: true });
  for (const { file, text } of programs) writeFileSync(file, withClaims(text));
  writeFileSync(
    `${folder}/tsconfig.json`,
    JSON.stringify({
      extends: "../examples/tsconfig.json",
      include: [".", "../examples"],
      compilerOptions: { noUnusedLocals: false },
    }),
  );
  afterAll(() => rmSync(folder, { recursive: true }));

  it("and the examples agree with the published types", async () => {
    const { stdout } = await node(["node_modules/typescript/bin/tsc", "-p", folder]).catch((error) => error);
    expect(stdout).toBe("");
  });

  it.each(programs)("$page runs, and gives the values that it claims", async ({ file }) => {
    await expect(runTypeScript(file)).resolves.toMatchObject({ stderr: "" });
  });
});

it("the heated layer starts from conduction, and its rolls carry more heat to the top", async () => {
  const { stdout } = await runTypeScript(`${root}examples/heated-layer.ts`);
  const rows = Array.from(stdout.matchAll(/^ *\d+% +(\S+) +(\S+) +(\S+)$/gm), (match) =>
    match.slice(1).map(Number),
  );
  const [[, energyBefore, fluxBefore], [, energyAfter, fluxAfter]] = [rows[0], rows.at(-1)];
  // For -T'' = 1.5 exp(-z) with zero ends, -T'(1) = 1.5 (1 - 2/e).
  expect([energyBefore, fluxBefore]).toEqual([0, Number((1.5 * (1 - 2 / Math.E)).toFixed(6))]);
  expect([energyAfter > 100, fluxAfter > 1.2 * fluxBefore]).toEqual([true, true]);
});

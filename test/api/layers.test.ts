import { spawnSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, it } from "vitest";
import { scratch } from "../support/folders.js";

const script = fileURLToPath(new URL("../../scripts/check-layers.js", import.meta.url));

/** The layer check's verdict on a tree in which each file imports one type. */
function verdictOn(imports) {
  const root = scratch("layers");
  for (const [file, target] of Object.entries(imports)) {
    mkdirSync(dirname(`${root}/${file}`), { recursive: true });
    writeFileSync(`${root}/${file}`, `import type { T } from "${String(target)}";`);
  }
  const { status, stderr } = spawnSync(process.execPath, [script, root], { encoding: "utf8" });
  return [status, stderr];
}

it("passes a solver that imports an earlier layer", () => {
  expect(verdictOn({ "solve/stepping/a.ts": "../discrete/b.js" })).toEqual([0, ""]);
});

it.each([
  [{ "solve/discrete/a.ts": "../stepping/b.js" }, /later layer solve\/stepping/],
  [{ "solve/stepping/a.ts": "../curved/b.js" }, /belongs to one geometry/],
  [{ "equations/a.ts": "./curved/b.js" }, /belongs to one geometry/],
  [{ "equations/a.ts": "./b.js", "equations/b.ts": "./a.js" }, /cycle/],
  [{ "fun/a.ts": "node:fs" }, /into the core/],
])("fails %j", (imports, message) => {
  expect(verdictOn(imports)).toEqual([1, expect.stringMatching(message)]);
});

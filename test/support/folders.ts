import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";

/** A path inside a fresh folder that is removed when the test ends. */
export function scratch(name) {
  const folder = mkdtempSync(join(tmpdir(), "funspace-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return join(folder, name);
}

import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";

/** Runs a script from this folder in Debian's Python, and parses the JSON that it prints. */
export function python(script, ...args) {
  const path = fileURLToPath(new URL(script, import.meta.url));
  return JSON.parse(
    execFileSync(process.env.FUNSPACE_PYTHON ?? "/usr/bin/python3", [path, ...args], { encoding: "utf8" }),
  );
}

import { execSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { chromium } from "playwright-core";
import { onTestFinished } from "vitest";

/** A page in the system's Chromium, which closes when the test ends. */
export async function openPage(options = {}) {
  const executablePath =
    process.env.FUNSPACE_CHROMIUM ?? execSync("command -v chromium", { encoding: "utf8" }).trim();
  const browser = await chromium.launch({
    executablePath,
    args: ["--disable-gpu", "--disable-background-networking"],
  });
  onTestFinished(() => browser.close());
  return browser.newPage(options);
}

/** A module's source as one script for a browser, with the built package behind the name "funspace". */
export async function bundle(contents, options = {}) {
  const resolveDir = fileURLToPath(new URL("../..", import.meta.url));
  const { outputFiles, metafile } = await build({
    stdin: { contents, resolveDir },
    bundle: true,
    format: "esm",
    write: false,
    metafile: true,
    logLevel: "error",
    ...options,
  });
  return { text: outputFiles[0].text, inputs: Object.keys(metafile.inputs) };
}

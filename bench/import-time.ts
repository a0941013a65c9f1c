/** What importing each entry point costs a fresh process. */
import { duration, figuresOf, median } from "./measure.js";
import { printTable } from "./table.js";

/** Runs without our TypeScript loader, as a user's program does. */
function importTime(entry: string): number {
  const program = `const start = performance.now();
    await import("${import.meta.resolve(entry)}");
    console.log((performance.now() - start) / 1000);`;
  return figuresOf(process.execPath, ["--input-type=module", "--eval", program]);
}

export function imports(): void {
  printTable(
    ["entry point", "import"],
    ["funspace", "funspace/fp", "funspace/io", "funspace/special"].map((entry) => [
      `\`${entry}\``,
      duration(median([0, 1, 2].map(() => importTime(entry)))),
    ]),
  );
}

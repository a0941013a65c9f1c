/** Reading a million rows of text, against numpy.loadtxt. */
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { readCsv } from "funspace/io";
import { check, duration, median, now, peer, worstError } from "./measure.js";
import { printTable } from "./table.js";

const ROWS = 1_000_000;
const valueAt = (row: number, column: number): number => Math.sin(row + column) * 10 ** column;

const STYLES = [
  {
    name: "commas, six decimals",
    delimiter: ",",
    write: (x: number): string => x.toFixed(6),
    tolerance: 5.1e-7,
  },
  { name: "commas, shortest digits", delimiter: ",", write: String, tolerance: 0 },
  {
    name: "spaces, as savetxt writes",
    delimiter: " ",
    write: (x: number): string => x.toExponential(18),
    tolerance: 0,
  },
];

export async function tables(): Promise<void> {
  const folder = mkdtempSync(`${tmpdir()}/funspace-`);
  const path = `${folder}/table.txt`;
  const rows: string[][] = [];
  for (const { name, delimiter, write, tolerance } of STYLES) {
    const lineAt = (row: number): string =>
      [0, 1, 2].map((column) => write(valueAt(row, column))).join(delimiter);
    writeFileSync(
      path,
      `# x${delimiter}y${delimiter}z\n${Array.from({ length: ROWS }, (_, row) => lineAt(row)).join("\n")}\n`,
    );
    const times: number[] = [];
    for (let round = 0; round < 3; round++) {
      const start = now();
      const { columns } = await readCsv(path);
      times.push(now() - start);
      check("The number of rows", Math.abs(columns[2].length - ROWS), 0);
      check(
        "The last column",
        worstError(columns[2], (row) => valueAt(row, 2)),
        tolerance,
      );
    }
    const [ours, theirs] = [
      median(times),
      peer<number>("numpy", "numpy_loadtxt.py", path, delimiter, `${ROWS}`),
    ];
    rows.push([
      name,
      duration(ours),
      ...(theirs ? [duration(theirs), (theirs / ours).toFixed(2)] : ["", ""]),
    ]);
  }
  rmSync(folder, { recursive: true });
  printTable(["a million rows of three", "readCsv", "numpy.loadtxt", "ratio"], rows);
}

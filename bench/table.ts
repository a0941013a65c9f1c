/** Figures as the Markdown tables of docs/performance.md. */
import { duration } from "./measure.js";

export function printTable(header: readonly string[], rows: readonly (readonly string[])[]): void {
  const widths = header.map((_, k) => Math.max(3, ...[header, ...rows].map((row) => row[k].length)));
  const line = (cells: readonly string[]): string =>
    `| ${cells.map((cell, k) => cell.padEnd(widths[k])).join(" | ")} |`;
  console.log(`${[header, widths.map((width) => "-".repeat(width)), ...rows].map(line).join("\n")}\n`);
}

export const megabytes = (bytes: number): string => `${Math.round(bytes / 1e6)} MB`;

export const ratio = (value: number): string => value.toFixed(value < 1.95 ? 2 : value < 19.5 ? 1 : 0);

/** A cost of ours, the peer's if it ran, and the least that theirs over ours should be. */
export interface Comparison {
  readonly work: string;
  readonly ours: number;
  readonly theirs: number | undefined;
  readonly target?: number;
  readonly format?: (cost: number) => string;
}

export function printComparisons(peer: string, comparisons: readonly Comparison[]): void {
  printTable(
    ["work", "funspace", peer, "ratio", "target"],
    comparisons.map(({ work, ours, theirs, target, format = duration }) =>
      theirs === undefined
        ? [work, format(ours), "", "", `${target ?? ""}`]
        : [
            work,
            format(ours),
            format(theirs),
            ratio(theirs / ours),
            `${target ?? ""}${theirs < (target ?? 0) * ours ? ", missed" : ""}`,
          ],
    ),
  );
}

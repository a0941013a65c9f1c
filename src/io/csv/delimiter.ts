/** Which character separates a table's cells. */
import { isNumeric, standsForNumber } from "./numbers.js";
import { COMMENT, Scanner } from "./scanner.js";

/** In order of preference, where several fit equally well. */
const DELIMITERS = ["\t", ";", "|", ",", " "];
/** The lines with digits that are judged from each of the start, middle and end of a text, and the characters searched for them. */
const [SAMPLE, WINDOW] = [70, 2 ** 18];

function sampleOf(text: string): string[] {
  const linesFrom = (start: number): string[] => {
    const from = start === 0 ? 0 : start + text.slice(start).search(/[\r\n]|$/);
    const to = from + WINDOW + text.slice(from + WINDOW).search(/[\r\n]|$/);
    return text
      .slice(from, to)
      .split(/[\r\n]+/)
      .filter((line) => /\d/.test(line) && !COMMENT.test(line) && line.split('"').length % 2 === 1);
  };
  if (text.length <= 3 * WINDOW) {
    const lines = [0, WINDOW, 2 * WINDOW].flatMap((start) => (start < text.length ? linesFrom(start) : []));
    const stride = Math.ceil(lines.length / (3 * SAMPLE));
    return lines.filter((_, k) => k % stride === 0);
  }
  const starts = [0, text.length >> 1, text.length - WINDOW];
  return starts.flatMap((start) => linesFrom(start).slice(-SAMPLE));
}

/** How well a delimiter splits some lines into numbers. The power is empirical: it makes prose with a number in it count for little. */
function scoreOf(
  lines: readonly string[],
  delimiter: string,
): { fit: number; numbers: number; rows: number } {
  const score = { fit: 0, numbers: 0, rows: 0 };
  for (const line of lines) {
    const scanner = new Scanner("", line, delimiter);
    try {
      scanner.next();
    } catch {
      continue;
    }
    const cells = scanner.cells();
    const numbers = cells.filter(isNumeric).length;
    const share = numbers === 0 ? 0 : (numbers + cells.filter(standsForNumber).length) / cells.length;
    score.fit += share ** 4;
    score.numbers += numbers;
    score.rows += Number(share === 1 && scanner.count > 1);
  }
  return score;
}

export function detectDelimiter(text: string): string {
  const lines = sampleOf(text);
  const scores = DELIMITERS.map((delimiter) => ({ delimiter, ...scoreOf(lines, delimiter) }));
  const [best] = scores.toSorted((a, b) => b.fit - a.fit || b.numbers - a.numbers);
  if (best.delimiter !== " ") return best.delimiter;
  // Spaces split prose, and whatever tabs do but for the empty cells. So they yield to any that splits as many rows of numbers.
  const rival = scores.find(({ rows, fit }) => rows >= Math.max(1, best.rows) && 4 * fit >= best.fit);
  return (rival ?? best).delimiter;
}

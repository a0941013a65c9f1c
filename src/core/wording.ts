/** The phrases that error messages share. */

/** A short description of a value of any type, which never throws. */
export function describe(value: unknown, depth = 0): string {
  if (typeof value === "string")
    return JSON.stringify(value.length > 60 ? `${value.slice(0, 57)}...` : value);
  if (typeof value === "function") return "a function";
  if (Array.isArray(value)) {
    const short = value.length <= 6 && depth < 2;
    return short ? `[${value.map((item) => describe(item, depth + 1)).join(", ")}]` : "an array";
  }
  return typeof value === "object" && value !== null ? "an object" : String(value);
}

/** "1 condition", "2 conditions". */
export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** The fewest insertions, deletions and substitutions that turn one word into another. */
function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) {
      next.push(Math.min(next[j] + 1, row[j + 1] + 1, row[j] + (a[i] === b[j] ? 0 : 1)));
    }
    row = next;
  }
  return row[b.length];
}

/** A sentence that names the known word nearest to a mistaken one, or nothing if none is known. */
export function suggestion(word: string, known: Iterable<string>): string {
  const typed = word.slice(0, 40).toLowerCase();
  let best = { name: "", distance: Infinity };
  for (const name of known) {
    const distance = editDistance(typed, name.toLowerCase());
    if (distance < best.distance) best = { name, distance };
  }
  return best.name === "" ? "" : ` Did you mean "${best.name}"?`;
}

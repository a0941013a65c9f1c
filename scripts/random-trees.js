// Compares the Funs of random expression trees with direct evaluation, and fails if any is silently wrong.
// Usage, after a build: npx tsx scripts/random-trees.js [first seed] [count] [--all]
import { problemOf, textOf, trial } from "../test/fun/trees.ts";

const [first = 1, count = 10_000] = process.argv.slice(2).map(Number).filter(Number.isFinite);
const tally = {};
for (let seed = first; seed < first + count; seed++) {
  const start = performance.now();
  const { verdict, detail } = trial(seed);
  const seconds = (performance.now() - start) / 1000;
  tally[verdict] = (tally[verdict] ?? 0) + 1;
  if (
    verdict === "wrong" ||
    (process.argv.includes("--all") && (verdict.endsWith("refused") || seconds > 2))
  ) {
    const { tree, domain, isDirect } = problemOf(seed);
    const how = `${isDirect ? "in one step " : ""}on [${domain.join(", ")}], ${seconds.toFixed(1)} s`;
    console.log(`${seed} ${verdict}: ${textOf(tree)} ${how}\n  ${detail}`);
  }
}
console.log(tally);
process.exitCode = tally.wrong ? 1 : 0;

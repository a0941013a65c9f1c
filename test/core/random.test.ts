import { expect, it } from "vitest";
import { normals, randomStream, uniformAt, uniforms } from "../../src/core/random.js";
import { expectClose } from "../support/expect.js";

const N = 100_000;
const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;

it("draws have the moments of their distribution, to four standard errors", () => {
  const [u, z] = [uniforms(randomStream(1), N), normals(randomStream(2), N)];
  const error = (variance) => 4 * Math.sqrt(variance / N);
  expectClose(mean(u), 1 / 2, error(1 / 12));
  expectClose(mean(z), 0, error(1));
  expectClose(mean(z.map((x) => x ** 2)), 1, error(2));
  expectClose(mean(z.map((x) => x ** 4)), 3, error(96));
});

it.each([
  ["draws", (k) => [uniformAt(0, k), uniformAt(0, k + 1)]],
  ["seeds", (k) => [uniformAt(k, 0), uniformAt(k + 1, 0)]],
  ["high words of seeds", (k) => [uniformAt(k, 0), uniformAt(k + 2 ** 32, 0)]],
])("neighbouring %s fill a square evenly", (_, pair) => {
  const cells = new Float64Array(256);
  for (let k = 0; k < N; k++) cells[pair(2 * k).reduce((cell, u) => 16 * cell + Math.floor(16 * u), 0)]++;
  // Pearson's statistic has mean 255 and variance 510.
  expectClose(
    cells.reduce((sum, count) => sum + (count - N / 256) ** 2 / (N / 256), 0),
    255,
    4 * Math.sqrt(510),
  );
});

it("a stream resumes from its JSON", () => {
  const stream = randomStream(9);
  normals(stream, 5);
  expect(normals(JSON.parse(JSON.stringify(stream)), 3)).toEqual(normals(randomStream(9), 8).slice(5));
});

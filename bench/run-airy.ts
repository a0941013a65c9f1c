/** Solves the Airy problem once at a given scale, checks it, and prints its figures as JSON. */
import { airy, checkAiry } from "./airy.js";
import { timed } from "./measure.js";

for (let warmUp = 0; warmUp < 10; warmUp++) airy(200);
const before = process.resourceUsage().maxRSS;
const { seconds, result: u } = timed(() => airy(Number(process.argv[2])));
const bytes = 1024 * (process.resourceUsage().maxRSS - before);
checkAiry(u);
console.log(JSON.stringify({ length: u.ncoefficients, seconds, bytes }));

/** Solves Poisson's equation on the square at n × n modes, checks the answer, and prints its figures as JSON. */
import { Chebyshev, Dirichlet, Fun, Laplacian, solve, TensorSpace } from "funspace";
import { check, timed } from "./measure.js";

const space = TensorSpace(Chebyshev(), Chebyshev());
const n = Number(process.argv[2]);

// A standing wave that vanishes on the boundary, and needs most of the modes.
const k = (Math.PI * n) / 4;
const exact = (x: number, y: number): number => Math.sin(k * x) * Math.sin(k * y);
const f = Fun((x, y) => -2 * k * k * exact(x, y), space, { length: [n, n] });

const { seconds, result: u } = timed(() => solve([Dirichlet(), Laplacian()], [0, f], { space, modes: n }));
const points = [-0.9993, -0.61, 0.1234, 0.77, 0.99991];
const error = Math.max(...points.flatMap((x) => points.map((y) => Math.abs(u(x, y) - exact(x, y)))));
// Rounding the phase of the samples costs about k ε.
check("The wave", error, 20 * k * Number.EPSILON);
console.log(JSON.stringify({ seconds, error, bytes: 1024 * process.resourceUsage().maxRSS }));

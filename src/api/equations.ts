/** Problems and their expressions. */
export { Problem } from "../equations/problem.js";

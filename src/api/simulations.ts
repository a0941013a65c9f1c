/** Simulations. */
export { Simulation } from "../solve/simulation.js";
export type { SimulationOptions } from "../solve/simulation.js";
export type { RunOptions } from "../solve/stepping/run.js";

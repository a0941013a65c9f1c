/** Domains, maps, spaces, Funs, operators, problems, solvers and simulations. */
export * from "./api/core.js";
export * from "./api/maps.js";
export * from "./api/funs.js";
export * from "./api/operators.js";
export * from "./api/equations.js";
export * from "./api/simulations.js";
export * from "./api/approximation.js";
export * from "./api/bvp.js";
export * from "./api/stability.js";
export * from "./api/curved.js";

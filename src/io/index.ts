/** Files: a simulation's output in HDF5. */
export { FileOutput } from "./file-output.js";
export type { FileOutputOptions } from "./file-output.js";
export { openOutput } from "./open-output.js";
export type { StoredOutput } from "./open-output.js";

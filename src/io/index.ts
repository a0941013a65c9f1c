/** Files: a simulation's output and checkpoints, Funs, plain arrays and tables. In a browser they are held in memory. */
export { loadArray, readArray } from "./arrays/load.js";
export type { PlainArray } from "./arrays/load.js";
export { saveArray } from "./arrays/save.js";
export { Checkpoint, resume } from "./checkpoint.js";
export type { CsvOptions, Table } from "./csv/options.js";
export { readCsv, writeCsv } from "./csv/table.js";
export { readBytes, writeBytes } from "./files.js";
export { FileOutput } from "./output/file-output.js";
export type { FileOutputOptions } from "./output/file-output.js";
export { openOutput } from "./output/open-output.js";
export type { StoredOutput } from "./output/open-output.js";
export { funFromJson, funToJson, loadFun, saveFun } from "./saved-funs.js";

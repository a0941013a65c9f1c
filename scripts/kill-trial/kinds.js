// The runs of the kill trial, each of which spends most of its time in one part of the writing.
// With "overwrite", only resuming keeps the earlier writes.
export const KINDS = {
  output: { output: { mode: "overwrite" }, checkpointEvery: 100, writes: 600 },
  netcdf: {
    output: { mode: "overwrite", format: "netcdf", compress: true, maxWrites: 70 },
    checkpointEvery: 25,
    writes: 300,
  },
  checkpoints: { output: { mode: "overwrite", maxWrites: 20 }, checkpointEvery: 1, writes: 100 },
  ranks: {
    output: { mode: "overwrite", perProcess: true, maxWrites: 30 },
    checkpointEvery: 10,
    writes: 100,
    ranks: 2,
  },
};

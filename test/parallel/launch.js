/** The commands that start some ranks on this machine alone, talking through shared memory, however few its cores. */
export const LAUNCHERS = {
  "Open MPI": [
    "mpiexec.openmpi",
    "--allow-run-as-root",
    "--oversubscribe",
    ...["pml ob1", "btl self,vader", "oob_tcp_if_include lo"].flatMap((setting) => [
      "--mca",
      ...setting.split(" "),
    ]),
  ],
  MPICH: ["mpiexec.mpich", "-launcher", "fork", "-hosts", "127.0.0.1", "-genv", "UCX_TLS", "self,sm"],
};

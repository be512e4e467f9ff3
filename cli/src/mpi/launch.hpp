// Whether mpirun or srun started this process. Nothing here needs MPI.
#pragma once

namespace lossnet::cli {

/// This process's place among those that a launcher started together.
struct Launch {
  int rank = 0;
  int size = 1;
  bool can_meet = true;  ///< False if the launcher gave the ranks no way to find each other.
};

/// Read once from the environment. A process is alone if LOSSNET_MPI is "off", and if it only
/// inherited the launcher's variables from an MPI program or from a Slurm job's own shell.
const Launch& launch();

/// From now on, this process is alone whatever launched it.
void run_alone();

/// Whether this is the process that writes results, files and messages.
inline bool speaks() { return launch().rank == 0; }

}  // namespace lossnet::cli

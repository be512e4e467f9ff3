#include "src/computation.hpp"

#include "src/interrupt.hpp"
#include "src/mpi/job.hpp"

namespace lossnet::cli {

Computation::Computation(int threads)
    : control_{threads, stop_on_interrupt(),
               [this](const Progress& progress) { bar_.show(progress); }} {
  share_with_job(control_);
}

}  // namespace lossnet::cli

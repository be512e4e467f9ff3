#include "src/computation.hpp"

#include "src/interrupt.hpp"

namespace lossnet::cli {

Computation::Computation(int threads)
    : control_{threads, stop_on_interrupt(),
               [this](const Progress& progress) { bar_.show(progress); }} {}

}  // namespace lossnet::cli

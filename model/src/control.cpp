#include "lossnet/control.hpp"

#include <fmt/format.h>
#include <oneapi/tbb/info.h>

#include <algorithm>

#include "lossnet/error.hpp"

namespace lossnet {

int thread_count(const Control& control) {
  if (control.threads < 0) {
    throw InputError(fmt::format("threads is {}; it must not be negative", control.threads));
  }
  if (control.threads == 1) return 1;  // without waking oneTBB
  const int cores = tbb::info::default_concurrency();
  return control.threads == 0 ? cores : std::min(control.threads, cores);
}

}  // namespace lossnet

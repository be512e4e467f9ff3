// A cluster whose processes are threads.
#pragma once

#include <functional>

#include "lossnet/cluster.hpp"

namespace lossnet::testing {

/// Calls `rank` on `size` threads at once, each with its own end of one cluster. Returns the
/// number of exchanges. If `rank` throws, so does this, and so do the exchanges that wait for it.
int run_on_ranks(int size, const std::function<void(Cluster&)>& rank);

}  // namespace lossnet::testing

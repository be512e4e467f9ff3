#pragma once

#include <functional>
#include <stop_token>
#include <string_view>

namespace lossnet {

class Cluster;

struct Progress {
  std::string_view stage;  ///< What is running, such as "simulating".
  double fraction = 0;     ///< The stage's estimated share done, in [0, 1].
};

/// How a long computation is run, watched and stopped.
struct Control {
  int threads = 0;         ///< 0 uses every core. Never changes a result.
  std::stop_token stop{};  ///< Once requested, the results so far are returned, marked as such.
  std::function<void(const Progress&)> progress{};  ///< Optional; never called concurrently.
  /// If set, simulate(), compare(), coverage() and sweep() share their work over its processes,
  /// which all make the same call. Never changes a result.
  Cluster* cluster = nullptr;
};

/// The threads that `control` gets in this process: at most one for each core. Throws InputError
/// if it asks for a negative number.
int thread_count(const Control& control);

}  // namespace lossnet

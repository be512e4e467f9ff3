#include "measure.hpp"

#include <algorithm>
#include <chrono>
#include <ctime>

namespace lossnet::bench {

Timing time_once(const std::function<double()>& run) {
  const auto wall = std::chrono::steady_clock::now();
  const std::clock_t cpu = std::clock();
  const double blocking = run();
  return {static_cast<double>(std::clock() - cpu) / CLOCKS_PER_SEC,
          std::chrono::duration<double>(std::chrono::steady_clock::now() - wall).count(), blocking};
}

std::vector<Timing> race(const std::vector<Contender>& contenders, int turns) {
  std::vector<Timing> best(contenders.size(), {1e300, 1e300});
  for (int turn = 0; turn < turns; ++turn) {
    for (std::size_t i = 0; i < contenders.size(); ++i) {
      const Timing now = time_once(contenders[i].run);
      best[i] = {std::min(best[i].cpu_seconds, now.cpu_seconds),
                 std::min(best[i].wall_seconds, now.wall_seconds), now.blocking};
    }
  }
  return best;
}

}  // namespace lossnet::bench

#pragma once

#include <functional>
#include <string>
#include <vector>

namespace lossnet::bench {

struct Contender {
  std::string name;
  double work = 1;              ///< Calls, or whatever its rate is counted in.
  std::function<double()> run;  ///< Returns the network blocking that it found.
};

struct Timing {
  double cpu_seconds = 0;
  double wall_seconds = 0;
  double blocking = 0;
};

Timing time_once(const std::function<double()>& run);

/// Runs the contenders in turn, several times over, and gives each one's fastest run. Taking turns
/// spreads the machine's other work over all of them.
std::vector<Timing> race(const std::vector<Contender>& contenders, int turns = 5);

}  // namespace lossnet::bench

#pragma once

#include <vector>

#include "lossnet/simulate.hpp"
#include "src/network.hpp"

namespace lossnet::sim {

/// What is known of the blocking before any call is counted.
struct Foreknowledge {
  /// A weighted set of demands.
  struct Set {
    double weight = 0;
    double lost_weight = 0;  ///< Of the demands that are always blocked.
    double burst_time = 0;   ///< For the rest.
  };

  explicit Foreknowledge(const Network& network);

  std::vector<Evidence> outcomes;   ///< By demand; unobserved where they are not certain.
  std::vector<double> burst_times;  ///< By demand.
  std::vector<Set> classes;         ///< By rate.
  Set calls;                        ///< All demands, by rate.
  Set erlangs;                      ///< All demands, by Erlangs.
  double warmup = 0;                ///< The time that each replication has had to settle.
};

}  // namespace lossnet::sim

// Blocking estimates from the replications' tallies.
#pragma once

#include <span>
#include <vector>

#include "lossnet/simulate.hpp"
#include "src/statistics/foreknowledge.hpp"
#include "src/tally.hpp"

namespace lossnet::sim {

struct BlockingEstimates {
  BlockingEstimate network;
  BlockingEstimate lost_erlangs;  ///< As a share of those offered.
  std::vector<BlockingEstimate> classes;
  std::vector<BlockingEstimate> demands;  ///< Empty unless asked for.
};

struct BlockingQuestion {
  Estimator estimator;
  double confidence;
  bool simultaneous;
  bool demands;
};

BlockingEstimates estimate_blocking(const Network& network, const Foreknowledge& known,
                                    std::span<const Tally* const> tallies,
                                    const BlockingQuestion& question);

}  // namespace lossnet::sim

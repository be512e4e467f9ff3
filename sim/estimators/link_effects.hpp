// What samples of the state tell about the worth of capacity on each link.
#pragma once

#include <cstdint>
#include <stop_token>
#include <utility>
#include <vector>

#include "lossnet/scenario.hpp"

namespace lossnet::sim {

struct LinkEffects {
  /// By demand: links, each with the share of the demand's blocking that more room on it alone
  /// would have saved. A demand that was never seen blocked has none.
  std::vector<std::vector<std::pair<LinkId, double>>> saved;
  /// By demand: how many samples those shares rest on.
  std::vector<double> blocked;
  /// By link: about how fast the logarithm of that blocking falls with each further unit. For
  /// Erlang's model it is the mean idle circuits, plus 1, over the load.
  std::vector<double> decay;
  std::vector<double> deviation;  ///< By link: that of its busy units, were its load Poisson.
};

/// From one run of about `calls` arrivals. Where that sees little blocking, the shares come from a
/// run with more traffic. They guide a search, and have no intervals.
LinkEffects link_effects(const Scenario& scenario, std::uint64_t seed, std::uint64_t calls,
                         const std::stop_token& stop);

}  // namespace lossnet::sim

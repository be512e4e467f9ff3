#pragma once

#include <cstddef>
#include <functional>
#include <vector>

#include "src/network.hpp"

namespace lossnet::sim {

/// The variance that a run cannot see for itself: that from calls which are far longer than most,
/// and so few that the replications may all have missed them and agree. One such call can change
/// the blocking of its links for as long as it lasts.
class SlowCalls {
 public:
  /// `duration` is that of all replications together.
  SlowCalls(const Network& network, double duration, std::size_t replications);

  [[nodiscard]] double variance_of(std::size_t demand) const;
  /// For a weighted mean of the demands.
  [[nodiscard]] double variance_of(const std::function<double(const Demand&)>& weight) const;

 private:
  const Network& network_;
  std::vector<double> by_link_;  ///< Empty if all are 0.
};

}  // namespace lossnet::sim

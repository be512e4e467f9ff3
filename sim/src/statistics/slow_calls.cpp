#include "src/statistics/slow_calls.hpp"

#include <algorithm>

#include "src/statistics/crossing.hpp"

namespace lossnet::sim {

// With a Erlangs of them, their mean number over the run has variance a / (independent looks). A
// call of b units moves a link of C units by about b / sqrt(C) standard deviations, and its
// blocking by no more than that.
SlowCalls::SlowCalls(const Network& network, double duration, std::size_t replications)
    : network_(network) {
  constexpr double kSlow = 10;
  constexpr double kEnoughCalls = 30;
  if (replications == 0) return;
  for (ClassId s = 0; s < std::ssize(network.classes); ++s) {
    const TrafficClass& calls = network.scenario.classes()[s];
    if (calls.holding < kSlow * network.erlangs / network.rate) continue;
    const double looks = static_cast<double>(replications) + duration / (2 * calls.holding);
    const std::vector<double> erlangs = crossing_weights(network, [&](std::size_t d) {
      const Demand& demand = network.scenario.demands()[d];
      return demand.traffic_class == s ? demand.erlangs : 0;
    });
    for (std::size_t l = 0; l < erlangs.size(); ++l) {
      const bool fits = network.capacities[l] >= calls.bandwidth;
      if (!fits || erlangs[l] == 0 || erlangs[l] * looks >= kEnoughCalls) continue;
      const double width = calls.bandwidth;
      by_link_.resize(network.links);
      by_link_[l] += std::min(1.0, width * width / network.capacities[l]) * erlangs[l] / looks;
    }
  }
}

double SlowCalls::variance_of(std::size_t demand) const {
  if (by_link_.empty()) return 0;
  double variance = 0;
  for (const std::uint32_t l : network_.links_of(network_.sources[demand].first.route)) {
    variance += by_link_[l];
  }
  return variance;
}

double SlowCalls::variance_of(const std::function<double(const Demand&)>& weight) const {
  if (by_link_.empty()) return 0;
  double total = 0;
  for (const Demand& demand : network_.scenario.demands()) total += weight(demand);
  if (total == 0) return 0;
  const std::vector<double> crossing = crossing_weights(
      network_, [&](std::size_t d) { return weight(network_.scenario.demands()[d]); });
  double variance = 0;
  for (std::size_t l = 0; l < crossing.size(); ++l) {
    variance += by_link_[l] * (crossing[l] / total) * (crossing[l] / total);
  }
  return variance;
}

}  // namespace lossnet::sim

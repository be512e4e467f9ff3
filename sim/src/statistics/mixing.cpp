#include "src/statistics/mixing.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "src/replication.hpp"
#include "src/statistics/intervals.hpp"

namespace lossnet::sim {
namespace {

using ByStart = std::array<std::vector<double>, 2>;

double mean_of(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

// Student's two-sample test. Counts can agree by chance, so their variance has a floor.
double p_value_of_difference(const ByStart& values, double least_variance) {
  const double difference = std::abs(mean_of(values[0]) - mean_of(values[1]));
  if (difference == 0) return 1;
  const double variance = variance_of_mean(values[0]) + variance_of_mean(values[1]);
  return student_p_value(difference / std::sqrt(std::max(variance, least_variance)),
                         values[0].size() + values[1].size() - 2);
}

}  // namespace

StartEffect start_effect(const Network& network, std::span<const Tally* const> tallies) {
  ByStart blocking;
  ByStart free_units;
  double calls = 0;
  double samples = 0;
  for (std::size_t i = 0; i < tallies.size(); ++i) {
    const Tally& tally = *tallies[i];
    if (tally.calls == 0 || tally.samples == 0) continue;
    const std::size_t start = Replication::starts_saturated(i) ? 1 : 0;
    const double blocked = std::accumulate(tally.blocked.begin(), tally.blocked.end(), 0.0);
    const auto free = tally.free_units.begin();
    blocking[start].push_back(blocked / static_cast<double>(tally.calls));
    free_units[start].push_back(std::accumulate(free, free + network.links, 0.0) /
                                static_cast<double>(tally.samples));
    calls += static_cast<double>(tally.calls);
    samples += static_cast<double>(tally.samples);
  }
  if (blocking[0].size() < 2 || blocking[1].size() < 2) return {};
  StartEffect effect{mean_of(blocking[0]), mean_of(blocking[1])};
  const double p = (effect.empty_blocking + effect.saturated_blocking) / 2;
  effect.p_value =
      std::min(1.0, 2 * std::min(p_value_of_difference(blocking, 4 * p * (1 - p) / calls),
                                 p_value_of_difference(free_units, 1 / samples)));
  return effect;
}

double unsettled_sticky_share(const Network& network, std::span<const Tally* const> tallies,
                              double times) {
  if (network.policy != Policy::sticky_random) return 0;
  double all = 0;
  double unsettled = 0;
  for (std::size_t d = 0; d < network.sources.size(); ++d) {
    double blocked = 0;
    for (const Tally* tally : tallies) blocked += static_cast<double>(tally->blocked[d]);
    all += blocked;
    if (network.sources[d].routes > 2 && blocked < times * static_cast<double>(tallies.size())) {
      unsettled += blocked;
    }
  }
  return all > 0 ? unsettled / all : 0;
}

// A sticky alternate that was seldom drawn anew still shows its first, uniform draw, whereas in
// the long run it stays longest where it blocks least. So its estimate is too high, by up to all
// of it. That costs about one blocked call in a replication, which many of them hide.
StickySettling::StickySettling(const Network& network, std::span<const Tally* const> tallies,
                               double warmup)
    : network_(network) {
  constexpr double kHidingCalls = 30;
  double calls = 0;
  for (const Tally* tally : tallies) {
    calls += static_cast<double>(tally->calls);
    if (tally->calls > 0) ++replications_;
  }
  if (network.policy != Policy::sticky_random || calls == 0) return;
  const double counted_time = calls / network.rate / replications_;
  times_ = std::min(kHidingCalls, kSettlingRedraws * counted_time / warmup);
}

bool StickySettling::may_overstate(std::size_t demand, const BlockingEstimate& estimate) const {
  const bool is_open =
      network_.sources[demand].routes > 2 && estimate.blocking > 0 && estimate.low < 1;
  return is_open && static_cast<double>(estimate.blocked) < times_ * replications_;
}

}  // namespace lossnet::sim

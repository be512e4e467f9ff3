// Whether replications that started empty and saturated have come to agree.
#pragma once

#include <span>

#include "lossnet/simulate.hpp"
#include "src/tally.hpp"

namespace lossnet::sim {

struct StartEffect {
  double empty_blocking = 0;  ///< The share of calls blocked after each kind of start.
  double saturated_blocking = 0;
  /// The probability of so large a difference, in blocking or in busy capacity, were there none.
  double p_value = 1;
};

/// Takes all tallies, in the replications' order.
StartEffect start_effect(const Network& network, std::span<const Tally* const> tallies);

/// A sticky alternate forgets its first draw only as its demand is blocked. This is the share of
/// the blocked calls that belong to demands which have a choice of alternates, and were blocked
/// fewer than `times` times in the mean replication. 0 under other policies.
double unsettled_sticky_share(const Network& network, std::span<const Tally* const> tallies,
                              double times);

/// A sticky alternate has settled after about this many redraws.
constexpr double kSettlingRedraws = 3;

/// Which demands of a run were blocked too seldom for their sticky alternates to settle.
class StickySettling {
 public:
  StickySettling(const Network& network, std::span<const Tally* const> tallies, double warmup);

  /// How often a demand must be blocked in the mean replication. 0 under other policies.
  [[nodiscard]] double times() const { return times_; }
  [[nodiscard]] bool may_overstate(std::size_t demand, const BlockingEstimate& estimate) const;

 private:
  const Network& network_;
  double replications_ = 0;
  double times_ = 0;
};

}  // namespace lossnet::sim

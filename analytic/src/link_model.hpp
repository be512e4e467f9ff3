// Link models: from the loads offered to one link to the distribution of its free capacity.
#pragma once

#include <compare>
#include <span>
#include <vector>

#include "lossnet/solve.hpp"

namespace lossnet::analytic {

/// The calls that a link cannot tell apart.
struct Stream {
  int bandwidth = 1;
  int threshold = 1;  ///< The least free capacity that admits a call; at least the bandwidth.

  friend auto operator<=>(const Stream&, const Stream&) = default;
};

struct LinkLoad {
  int capacity = 0;
  std::span<const Stream> streams;
  std::span<const double> erlangs;  ///< Offered, for each stream.
};

/// The distribution of a link's free units. Both tails are summed directly, so that a small
/// probability keeps its digits.
class FreeCapacity {
 public:
  /// Takes weights, on any scale, for 0 to `capacity` busy units.
  void assign_busy(std::span<const double> weights);

  [[nodiscard]] int capacity() const { return static_cast<int>(exactly_.size()) - 1; }
  [[nodiscard]] double mean_busy() const { return mean_busy_; }

  /// Probabilities, for any n ≥ 0.
  [[nodiscard]] double exactly(int n) const { return n > capacity() ? 0 : exactly_[n]; }
  [[nodiscard]] double below(int n) const { return n > capacity() ? 1 : below_[n]; }
  [[nodiscard]] double at_least(int n) const { return n > capacity() ? 0 : at_least_[n]; }
  /// P(low ≤ free < high).
  [[nodiscard]] double between(int low, int high) const {
    if (high <= low + 1) return high > low ? exactly(low) : 0;
    return below(high) < at_least(low) ? below(high) - below(low) : at_least(low) - at_least(high);
  }

 private:
  std::vector<double> exactly_;
  std::vector<double> below_;
  std::vector<double> at_least_;
  double mean_busy_ = 0;
};

/// Sets `busy` to finite weights for 0 to `capacity` busy units, the largest of them at least 1.
using LinkSolver = void (*)(const LinkLoad& link, std::vector<double>& busy);

LinkSolver link_solver(LinkModel model);

/// The Kaufman-Roberts recursion, in time capacity × streams.
void roberts(const LinkLoad& link, std::vector<double>& busy);

}  // namespace lossnet::analytic

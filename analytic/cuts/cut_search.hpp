// The search for congested cuts. A cut is any set of links. Every cut gives a true bound, so the
// heuristics here decide only how tight it is.
#pragma once

#include <cmath>
#include <cstdint>
#include <limits>
#include <span>
#include <stop_token>
#include <vector>

#include "lossnet/scenario.hpp"

namespace lossnet::analytic::cuts {

using LinkSet = std::vector<LinkId>;  ///< In ascending order.

/// A cut's capacity, and the mean Σ a b and variance Σ a b² of the units that are offered to it.
struct CutLoad {
  double capacity = 0;
  double mean = 0;
  double variance = 0;

  void add(const CutLoad& other, double times) {
    capacity += times * other.capacity;
    mean += times * other.mean;
    variance += times * other.variance;
  }

  /// Roughly the logarithm of the lost units, for ranking cuts. Below the capacity it uses the
  /// Chernoff bound on the tail of a scaled Poisson variable with these two moments.
  [[nodiscard]] double congestion() const {
    if (mean <= 0 || variance <= 0) return -std::numeric_limits<double>::infinity();
    if (capacity <= mean) return std::log(std::sqrt(variance) + mean - capacity);
    const double exponent = capacity * std::log(capacity / mean) - capacity + mean;
    return std::log(variance) / 2 - exponent * mean / variance;
  }
};

/// Every route of the pair has at least `times` links in the cut.
struct Crossing {
  std::int32_t pair = 0;
  std::int32_t times = 0;
};

struct Cut {
  LinkSet links;
  CutLoad load{};
  std::vector<Crossing> crossings{};
};

/// Cuts between a set of nodes and the rest, ranked by the traffic between the two sides. In a
/// directed network they have the links that leave the set. `pairs` is what each pair offers.
std::vector<LinkSet> node_cuts(const Scenario& scenario, std::span<const CutLoad> pairs,
                               const std::stop_token& stop);

/// The most congested cuts that were found, the worst first.
std::vector<Cut> congested_cuts(const Scenario& scenario, std::span<const CutLoad> pairs,
                                const std::stop_token& stop);

}  // namespace lossnet::analytic::cuts

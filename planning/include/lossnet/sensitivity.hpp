// How blocking and revenue change with each demand's load and each link's capacity.
#pragma once

#include <cstddef>
#include <limits>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "lossnet/solve.hpp"

namespace lossnet {

enum class RankBy { blocking, revenue };

struct SensitivityOptions {
  SolveOptions solve{};  ///< The method must be Method::reduced_load.
  /// For each carried Erlang. A class that is left out earns its bandwidth.
  std::map<ClassId, double> revenue{};
  RankBy rank_by = RankBy::blocking;
  /// How many top-ranked links get `one_more` and `one_less`. By default all, or in a large
  /// network as many as are cheap, and at least 10.
  std::optional<std::size_t> exact_links{};
};

/// A change, or a rate of change. NaN stands for undefined or not computed.
struct Effect {
  double blocking = std::numeric_limits<double>::quiet_NaN();  ///< The network's.
  double revenue = std::numeric_limits<double>::quiet_NaN();
  std::vector<double> classes{};  ///< Each class's blocking.
};

/// Each is the value after the change less the value before. It is undefined if the link would
/// then have less than 0 or than its guarantees, as a link of 0 units may with one more.
struct LinkSensitivity {
  Effect one_more;  ///< The fixed point with one more unit of capacity.
  Effect one_less;
  /// The link's own response to the unit, carried linearly through the rest of the network.
  Effect linear_more;
  Effect linear_less;  ///< Minus its revenue is the link's implied cost.
};

struct Sensitivity {
  /// Unless the search converged, the lists are empty. An interruption may also leave them so.
  SolveEnd end = SolveEnd::not_converged;
  Blocking blocking;  ///< At the fixed point; of two, the one with more blocking.
  double revenue = std::numeric_limits<double>::quiet_NaN();
  /// About the largest factor by which the fixed point magnifies a change; unbounded at a fold.
  double magnification = std::numeric_limits<double>::quiet_NaN();
  std::vector<Effect> demands;  ///< Derivatives by the offered Erlangs, in the scenario's order.
  std::vector<LinkSensitivity> links;
  /// Places in those two lists, by the size of the effect (for a link, of one more unit).
  std::vector<std::size_t> demand_ranking;
  std::vector<std::size_t> link_ranking;
  std::vector<std::string> warnings;
  Trust trust = Trust::unreliable;  ///< In `blocking`, which promises nothing of its derivatives.
};

/// Differentiates the reduced-load fixed point. Throws InputError for a bad option, and for a
/// scenario whose fixed point is too large or has no derivative.
Sensitivity sensitivity(const Scenario& scenario, const SensitivityOptions& options = {},
                        const Control& control = {});

}  // namespace lossnet

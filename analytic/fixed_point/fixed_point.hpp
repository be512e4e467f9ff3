// The one fixed-point driver. It knows nothing of networks.
#pragma once

#include <functional>
#include <limits>
#include <span>
#include <vector>

#include "lossnet/control.hpp"
#include "lossnet/solve.hpp"

namespace lossnet::analytic {

/// Sets `image` from `loads`. Both are finite and not negative.
using LoadMap = std::function<void(std::span<const double> loads, std::span<double> image)>;

/// Where a search stands. Passing it on continues the search, perhaps with another map.
struct FixedPoint {
  std::vector<double> loads;  ///< The start; afterwards, the map's last argument.
  SolveEnd end = SolveEnd::not_converged;
  int iterations = 0;  ///< Evaluations of the map.
  /// The largest change that the map makes to ln(1 + load).
  double residual = std::numeric_limits<double>::quiet_NaN();
  double progress = 0;  ///< The share last reported, which never falls.
  /// A fixed point that is already known, if any. Coming within `near` of it counts as converging.
  std::span<const double> known{};
  double near = 0;
  /// Whether the search is taking implicit steps, whose differences need the map to all its digits.
  bool implicit = false;
  /// Whether the map carries estimates from one call to the next, which rules out implicit steps.
  bool has_memory = false;
  /// If set, it gives the residual after each call of the map, from the changes in ln(1 + load).
  std::function<double(std::span<const double>)> measure{};
};

/// The largest difference in ln(1 + load).
double log_distance(std::span<const double> a, std::span<const double> b);

/// Seeks loads = map(loads) by damped substitution with Anderson acceleration, until the residual
/// is within options.tolerance or `point` has had options.max_iterations.
///
/// That stalls on a stiff map. One that sends calls to the emptiest of several large links moves
/// all of them when a load changes by a few standard deviations, and is flat elsewhere, so past
/// steps say little about the next. ImplicitSteps then takes over.
void find_fixed_point(const LoadMap& map, const SolveOptions& options, const Control& control,
                      FixedPoint& point);

}  // namespace lossnet::analytic

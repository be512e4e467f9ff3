// The search for the fixed points of the hierarchical policy's dynamic model.
#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "analytic/fixed_point/network_map.hpp"
#include "analytic/hierarchy/dynamic_routes.hpp"

namespace lossnet::analytic {

/// Searches from an empty network, and then from a saturated one, since alternate routing can have
/// a second fixed point (Kelly, 1991). Fills in how the first search ended and its blocking, and
/// adds warnings. Each iteration solves every link once, and so counts as one inner iteration.
inline void solve_dynamic_model(const Scenario& scenario, const Streams& streams,
                                DynamicRoutes& routes, NetworkMap& map, const SolveOptions& options,
                                const Control& control, Solution& solution) {
  const auto search = [&](std::string_view start, double erlangs, const Control& watched,
                          std::vector<std::string>& warnings) {
    SolveOptions traced = options;
    if (options.trace) {
      traced.trace = [&](Iteration iteration) {
        iteration.stage = start;
        iteration.blocking = map.blocking().network;
        options.trace(iteration);
      };
    }
    FixedPoint point{.loads = std::vector<double>(streams.size(), erlangs)};
    routes.solve(std::ref(map), traced, watched, point, warnings);
    map.check_links(point, warnings);
    return point;
  };
  FixedPoint empty = search("empty", 0, control, solution.warnings);
  solution.end = empty.end;
  solution.iterations = solution.inner_iterations = empty.iterations;
  solution.residual = empty.residual;
  solution.blocking = map.blocking();
  if (empty.end != SolveEnd::converged) return;

  double erlangs = 0;
  for (const Demand& demand : scenario.demands()) erlangs += demand.erlangs;
  Control quiet = control;
  quiet.progress = nullptr;
  std::vector<std::string> repeated;
  const SolveEnd end = search("saturated", erlangs, quiet, repeated).end;
  Blocking other = map.blocking();
  const double found = solution.blocking.network;
  const double resolution = std::max(1e-3, 30 * std::max(options.tolerance, routes.roughness()));
  if (end == SolveEnd::interrupted) {
    solution.end = end;
    return;
  }
  if (end == SolveEnd::not_converged) {
    solution.warnings.emplace_back(
        "the search from the saturated network did not converge, so there may be another fixed "
        "point than the one given");
  } else if (std::abs(other.network - found) > resolution * found + 1e-12) {
    solution.warnings.push_back(fmt::format(
        "there is more than one fixed point: network blocking is {:.4g} from an empty start and "
        "{:.4g} from a saturated one; simulate, or set reserve_alternate",
        found, other.network));
    solution.other_fixed_points.push_back(std::move(other));
  }
  // The map is left at the solution, for a caller that goes on to use it.
  std::vector<double> image(empty.loads.size());
  map(empty.loads, image);
}

}  // namespace lossnet::analytic

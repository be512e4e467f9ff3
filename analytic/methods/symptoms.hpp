// Measures, from a scenario and a solution alone, of how far the approximations' assumptions fail.
#pragma once

#include "lossnet/solve.hpp"

namespace lossnet::analytic {

/// How the routes lie. The means are over the calls.
struct RouteShape {
  explicit RouteShape(const Scenario& scenario);

  /// Whether the network is like a complete graph, which congests all at once.
  [[nodiscard]] bool is_dense() const { return alternates >= 2 && first_hops < 1.3; }
  /// Whether much of the overflow must take links that have little traffic of their own.
  [[nodiscard]] bool has_final_groups() const { return share_with_final_groups > 0.25; }

  std::vector<double> first_loads;  ///< By link: the bandwidth that first routes offer it.
  double alternates = 0;
  std::size_t most_alternates = 0;
  double first_hops = 0;
  double share_with_final_groups = 0;  ///< Of the calls that have an alternate.
  double all_hops = 0;                 ///< The sum over every demand's routes.
};

/// The calls that first routes refuse over those that are lost. The larger it is, the more links
/// must refuse together for a call to be lost, and the more their correlation matters.
double rescue_ratio(const Scenario& scenario, const Blocking& blocking);

/// The share of the load on the links that block which is there on alternate routes.
double detour_share(const Scenario& scenario, const RouteShape& shape, const Blocking& blocking);

/// About the factor by which independence overstates what first routes refuse. Successive links
/// that carry the same calls are full together.
double double_counting(const Scenario& scenario, const RouteShape& shape, const Blocking& blocking);

}  // namespace lossnet::analytic

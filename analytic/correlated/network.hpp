// The part of the fixed point that the methods with correlated links have in common.
#pragma once

#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "analytic/correlated/copula_routes.hpp"
#include "analytic/correlated/variable_rate_link.hpp"
#include "analytic/fixed_point/fixed_point.hpp"
#include "lossnet/error.hpp"

namespace lossnet::analytic {

/// A method's unknowns begin with the flows' mean offered loads. Its map gives the links their
/// profiles, solves them, and routes the calls with its correlations.
class CorrelatedNetwork {
 public:
  CorrelatedNetwork(const Scenario& scenario, Dependence dependence, const SolveOptions& options,
                    const Control& control);

  /// The loads that first routes offer.
  [[nodiscard]] std::vector<double> first_loads() const;

  void offer(std::span<const double> unknowns);
  void solve_link(LinkId link);
  /// Sets the traffic, and the next loads at the start of `image`.
  void route(const Eigen::MatrixXd& correlations, std::span<double> image);

  /// Finds the map's fixed point, and fills in the solution.
  void search(const LoadMap& map, std::vector<double> start, Solution& solution) const;

  [[nodiscard]] std::span<Refusal> refusals_of(LinkId link) {
    const auto flows = static_cast<std::size_t>(ports.per_link) * ports.classes;
    return std::span(refusals_).subspan(link * flows, flows);
  }

  const Ports ports;
  std::vector<VariableRateLink> links;
  Traffic traffic;

 private:
  [[nodiscard]] Blocking blocking() const;

  const Scenario& scenario_;
  SolveOptions options_;
  const Control& control_;
  CopulaRoutes routes_;
  std::vector<Refusal> refusals_;
  std::vector<double> blocking_;
};

/// Why such a method, which takes at most `most_links`, cannot solve the scenario, if it cannot.
std::optional<InputError> correlated_obstacle(const Scenario& scenario, std::string_view method,
                                              std::size_t most_links);

}  // namespace lossnet::analytic

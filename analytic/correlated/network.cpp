#include "analytic/correlated/network.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>
#include <utility>

#include "analytic/links/link_models.hpp"
#include "analytic/methods/methods.hpp"
#include "analytic/methods/trust.hpp"
#include "model/policies/policies.hpp"

namespace lossnet::analytic {

// The methods' own error is 1 % or more, so further digits of their fixed point would be wasted.
CorrelatedNetwork::CorrelatedNetwork(const Scenario& scenario, Dependence dependence,
                                     const SolveOptions& options, const Control& control)
    : ports(scenario),
      traffic(ports),
      scenario_(scenario),
      options_(options),
      control_(control),
      routes_(scenario, ports, dependence, control.stop),
      refusals_(ports.flows(), {std::nan("")}),
      blocking_(scenario.demands().size(), std::nan("")) {
  options_.tolerance = std::sqrt(std::sqrt(options.tolerance));
  links.reserve(ports.links);
  for (LinkId j = 0; j < ports.links; ++j) links.emplace_back(scenario, ports, j);
}

std::vector<double> CorrelatedNetwork::first_loads() const {
  std::vector<double> loads(ports.flows());
  for (const Demand& demand : scenario_.demands()) {
    const RouteList routes = scenario_.routes(demand.pair);
    for (const LinkId link : routes.empty() ? Route() : routes[0]) {
      loads[ports.flow(ports.of(link, false), demand.traffic_class)] += demand.erlangs;
    }
  }
  return loads;
}

void CorrelatedNetwork::offer(std::span<const double> unknowns) {
  for (LinkId j = 0; j < ports.links; ++j)
    links[j].offer(unknowns.subspan(ports.flow(ports.of(j, false), 0)));
}

void CorrelatedNetwork::solve_link(LinkId link) {
  links[link].solve(options_.tolerance / 10, refusals_of(link));
}

void CorrelatedNetwork::route(const Eigen::MatrixXd& correlations, std::span<double> image) {
  routes_.route(refusals_, correlations, traffic, blocking_);
  std::size_t k = 0;
  for (const VariableRateLink& link : links) {
    for (const VariableRateLink::Flow& flow : link.flows()) {
      image[k] = flow.admitted > 0 ? traffic.carried[k] / flow.admitted : 0;
      ++k;
    }
  }
}

Blocking CorrelatedNetwork::blocking() const {
  Blocking result{0, {}, blocking_, {}};
  for (std::size_t d = 0; d < blocking_.size(); ++d) {
    if (!scenario_.can_carry(scenario_.demands()[d])) result.demands[d] = 1;  // without rounding
  }
  for (LinkId j = 0; j < ports.links; ++j) {
    LinkSolution& link = result.links.emplace_back();
    link.utilisation = links[j].mean_busy() / links[j].capacity();
    for (ClassId s = 0; s < ports.classes; ++s) {
      link.blocking.push_back(refusals_[ports.flow(ports.of(j, false), s)].probability);
    }
  }
  derive_totals(scenario_, result);
  return result;
}

void CorrelatedNetwork::search(const LoadMap& map, std::vector<double> start,
                               Solution& solution) const {
  SolveOptions traced = options_;
  if (options_.trace) {
    traced.trace = [&](Iteration iteration) {
      iteration.stage = "empty";
      iteration.blocking = blocking().network;
      options_.trace(iteration);
    };
  }
  FixedPoint point{.loads = std::move(start), .has_memory = true};
  // The profiles of links that hardly block settle last, and to no effect. So the residual is that
  // of the mean loads, or the weighted change of the demands' blocking in the last two iterations.
  std::array<std::vector<double>, 2> before{blocking_, blocking_};
  point.measure = [&](std::span<const double> changes) {
    double residual = 0;
    for (const double change : changes.first(ports.flows()))
      residual = std::max(residual, std::abs(change));
    for (const std::vector<double>& earlier : before) {
      double moved = 0;
      double lost = 1e-300;
      for (std::size_t d = 0; d < blocking_.size(); ++d) {
        const double rate = scenario_.demands()[d].rate;
        moved += rate * std::abs(blocking_[d] - earlier[d]);
        lost += rate * std::max(blocking_[d], earlier[d]);
      }
      residual = std::max(residual, std::isnan(moved) ? 1 : moved / lost);
    }
    before[0] = std::exchange(before[1], blocking_);
    return residual;
  };
  find_fixed_point(map, traced, control_, point);
  solution.end = point.end;
  solution.iterations = point.iterations;
  solution.residual = point.residual;
  solution.blocking = blocking();
  if (routes_.pairs_without_diagram() == 0) return;
  solution.warnings.push_back(
      fmt::format("the alternates of {} pairs overlap too much for a decision diagram, so they are "
                  "taken to share no link; {}",
                  routes_.pairs_without_diagram(), kDisjointRemedy));
}

std::optional<InputError> correlated_obstacle(const Scenario& scenario, std::string_view method,
                                              std::size_t most_links) {
  const PolicyRow& policy = policy_row(scenario);
  if (policy.ranks_by_free_capacity() && !policy.traits.first_route_first) {
    return InputError(
        fmt::format("the method {} needs a policy that tries the first route first, and {} "
                    "does not; use the method auto",
                    method, policy.name),
        "routing.policy");
  }
  if (scenario.links().size() > most_links) {
    return InputError(
        fmt::format("the method {} takes at most {} links, and the network has {}; use "
                    "reduced-load, or simulate",
                    method, most_links, scenario.links().size()),
        "network.links");
  }
  std::size_t units = 0;
  for (const Link& link : scenario.links()) units += link.capacity;
  return too_many_levels(units);
}

}  // namespace lossnet::analytic

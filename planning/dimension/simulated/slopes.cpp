#include "planning/dimension/simulated/slopes.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>

#include "analytic/fixed_point/workers.hpp"
#include "analytic/methods/methods.hpp"
#include "analytic/methods/symptoms.hpp"
#include "analytic/methods/trust.hpp"
#include "sim/estimators/link_effects.hpp"

namespace lossnet::planning {
namespace {

// Shares that rest on few samples lean toward an equal share for each link of the first route.
std::vector<LocalModel::Effect> sampled_effects(const Scenario& scenario,
                                                const sim::LinkEffects& seen, std::size_t d) {
  constexpr double kPriorSamples = 3;
  const RouteList routes = scenario.routes(scenario.demands()[d].pair);
  if (routes.empty()) return {};
  const double weight = seen.blocked[d] / (seen.blocked[d] + kPriorSamples);
  std::map<LinkId, double> shares;
  for (const auto& [link, share] : seen.saved[d]) shares[link] = weight * share;
  for (const LinkId link : routes[0])
    shares[link] += (1 - weight) / static_cast<double>(routes[0].size());
  std::vector<LocalModel::Effect> effects;
  effects.reserve(shares.size());
  for (const auto& [link, share] : shares)
    effects.push_back({link, std::min(share, 1.0), seen.decay[link]});
  return effects;
}

// A method that is accurate and smooth, unless a solve for each link would take too long. A method
// with a quadrature of its own is not smooth.
std::optional<Method> method_for_differences(const Scenario& scenario) {
  constexpr double kMostWork = 4e6;
  const double work =
      analytic::RouteShape(scenario).all_hops * static_cast<double>(scenario.links().size());
  if (!scenario.has_poisson_arrivals() || work > kMostWork) return std::nullopt;
  const Method best = best_approximation(scenario, {});
  if (!method_row(best).nested || !method_row(best).on_request) return best;
  const Method paired = parse_method("pair-correlation");
  return method_obstacle(scenario, paired) ? std::nullopt : std::optional(paired);
}

// Each demand's blocking, or nothing if the method fails.
std::vector<double> approximate(const Scenario& scenario, Method method,
                                const Control& control) try {
  const SolveOptions options{.method = method, .tolerance = 1e-13, .max_iterations = 150};
  Solution solution = solve(scenario, options, {.threads = 1, .stop = control.stop});
  return solution.end == SolveEnd::converged ? std::move(solution.blocking.demands)
                                             : std::vector<double>{};
} catch (const InputError&) {
  return {};
}

}  // namespace

Slopes find_slopes(const std::function<Scenario(const std::vector<int>&)>& with,
                   const std::vector<int>& capacities, std::uint64_t seed, std::uint64_t calls,
                   const Control& control) {
  constexpr double kLeastShare = 1e-3;
  const Scenario scenario = with(capacities);
  const std::optional<Method> method = method_for_differences(scenario);
  const std::vector<double> centre =
      method ? approximate(scenario, *method, control) : std::vector<double>{};
  const sim::LinkEffects seen =
      sim::link_effects(scenario, seed, centre.empty() ? calls : calls / 8, control.stop);

  int widest = 1;
  for (const Demand& demand : scenario.demands()) {
    if (demand.rate > 0)
      widest = std::max(widest, scenario.classes()[demand.traffic_class].bandwidth);
  }
  std::vector<int> steps(capacities.size());
  std::vector<std::vector<double>> moved(capacities.size());
  analytic::Workers(control.threads)
      .for_each(centre.empty() ? 0 : moved.size(), SIZE_MAX, [&](std::size_t l, std::size_t) {
        if (scenario.links()[l].state != LinkState::up || capacities[l] < 0) return;
        // Less than a call's width may change nothing.
        const int units = widest * static_cast<int>(std::ceil(0.15 * seen.deviation[l] / widest));
        std::vector<int> other = capacities;
        steps[l] = other[l] >= 2 * units ? -units : units;
        other[l] += steps[l];
        try {
          moved[l] = approximate(with(other), method.value(), control);
        } catch (const InputError&) {  // its guarantees no longer fit, and the samples stand in
          moved[l].clear();
        }
      });

  Slopes slopes{{}, seen.deviation};
  for (std::size_t d = 0; d < scenario.demands().size(); ++d) {
    std::vector<LocalModel::Effect>& effects =
        slopes.effects.emplace_back(sampled_effects(scenario, seen, d));
    if (centre.empty() || !(centre[d] > 0 && centre[d] < 1)) continue;
    std::erase_if(effects, [&](const LocalModel::Effect& effect) {
      return !moved[effect.link].empty() && moved[effect.link][d] != centre[d];
    });
    for (LinkId l = 0; l < std::ssize(moved); ++l) {
      if (moved[l].empty() || !(moved[l][d] > 0)) continue;
      const double ratio = moved[l][d] / centre[d];
      const double decay =
          std::max(seen.decay[l], std::min(-std::log(ratio) / steps[l], 3 * seen.decay[l]));
      const double share = std::min((ratio - 1) / std::expm1(-decay * steps[l]), 1.0);
      if (share > kLeastShare) effects.push_back({l, share, decay});
    }
  }
  return slopes;
}

}  // namespace lossnet::planning

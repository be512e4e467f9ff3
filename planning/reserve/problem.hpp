// The settings of trunk reservation that may be chosen, and what each is worth.
#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <compare>
#include <cstdint>
#include <vector>

#include "analytic/links/link_models.hpp"
#include "analytic/methods/methods.hpp"
#include "lossnet/error.hpp"
#include "lossnet/reserve.hpp"
#include "model/policies/policies.hpp"
#include "model/scenario/link_usage.hpp"
#include "model/scenario/support.hpp"
#include "planning/common/common.hpp"
#include "planning/planners.hpp"

namespace lossnet::planning {

/// One value that is designed.
struct ReserveAxis {
  ClassId traffic_class = 0;
  bool alternate = false;
  int least = 0;
  int most = 0;
  int closing = 0;  ///< From this value up, no link admits the class on the routes concerned.
};

/// A value for each axis.
using ReserveSetting = std::vector<int>;

/// Less is better.
struct ReserveRank {
  double excess = 1;  ///< The bound ratio, but 1 for all that are feasible.
  double loss = 0;    ///< What is lost and not what is carried, which would round small gains away.
  double reserved = 0;

  // NOLINTNEXTLINE(modernize-use-nullptr): the generated comparison with 0 is no pointer
  auto operator<=>(const ReserveRank&) const = default;
};

struct ReserveTrial {
  SolveEnd end = SolveEnd::interrupted;  ///< The rest means something only if converged.
  ReserveDesign design{};
  ReserveRank rank{};
  bool bistable = false;
};

/// The fixed point with the most network blocking.
inline const Blocking& congested_point(const Solution& solution) {
  const Blocking* worst = &solution.blocking;
  for (const Blocking& other : solution.other_fixed_points) {
    if (other.network > worst->network) worst = &other;
  }
  return *worst;
}

/// Refers to the scenario and the options. Threads may share it.
struct ReserveProblem {
  /// Throws InputError.
  ReserveProblem(const Scenario& base, const ReserveOptions& settings)
      : scenario(base),
        options(settings),
        has_traffic(base.classes().size()),
        alternates(base.layered_routes() != nullptr || has_alternates(base)) {
    const std::size_t classes = scenario.classes().size();
    check_list_length("revenues", options.revenues.size(), classes);
    check_list_length("least", options.least.size(), classes);
    check_list_length("most", options.most.size(), classes);
    check_bound_list("class_bounds", options.class_bounds, classes);
    check_bound_list("demand_bounds", options.demand_bounds, scenario.demands().size());
    for (std::size_t s = 0; s < options.revenues.size(); ++s) {
      check_revenue(scenario.classes()[s], options.revenues[s]);
    }
    if (options.starts < 1) {
      throw InputError(fmt::format("starts is {}; it must be at least 1", options.starts));
    }
    if (options.simulation && !method_applies()) {
      require_support("reserve", scenario);
    } else {
      require_support("reserve", scenario, options.solve.method);
      const MethodRow& method = method_row(options.solve.method);
      if (std::ranges::count(method.support.handles, Feature::reservation) == 0) {
        throw InputError("the method " + method.name + " does not handle trunk reservation");
      }
    }
    for (const Demand& demand : scenario.demands()) {
      if (demand.rate > 0) has_traffic[demand.traffic_class] = true;
    }
    const auto offered = std::ranges::count(has_traffic, true);
    if (offered == 0) throw InputError("the scenario has no traffic to reserve capacity for");
    varied = options.vary.value_or(offered == 1 && alternates ? Reservation::reserve_alternate
                                                              : Reservation::reserve);
    if (varied != Reservation::reserve && !alternates) {
      throw InputError(
          fmt::format("reserve_alternate has no effect, since no pair has a second route under {} "
                      "routing; vary reserve, or change the policy",
                      name_of(scenario.policy())));
    }
    lay_axes();
  }

  /// Whether the method takes the scenario's features.
  [[nodiscard]] bool method_applies() const {
    return !refusal("", method_row(options.solve.method).support, scenario, "");
  }

  [[nodiscard]] bool maximises() const {
    return options.objective == ReserveObjective::bandwidth ||
           options.objective == ReserveObjective::revenue;
  }

  /// What a carried Erlang of the class adds to an objective that is maximised.
  [[nodiscard]] double worth(ClassId s) const {
    const bool priced = options.objective == ReserveObjective::revenue && !options.revenues.empty();
    return priced ? options.revenues[s] : scenario.classes()[s].bandwidth;
  }

  [[nodiscard]] double candidates() const {
    double count = 1;
    for (const ReserveAxis& axis : axes) count *= axis.most - axis.least + 1.0;
    return count;
  }

  /// Whether solving every candidate takes some seconds at most, judged by size alone.
  /// An iteration visits each unit of each link and each hop of each route, for every class, and
  /// the link model's cost multiplies the units. Policies that compare free capacity visit a hop
  /// once for each level.
  [[nodiscard]] bool is_small() const {
    constexpr double kAlwaysFew = 100;
    constexpr double kMostCandidates = 50'000;
    constexpr double kMostSteps = 4e8;
    constexpr double kStepsOfHop = 4;
    constexpr double kCostOfAlternates = 10;  // more iterations, from two starts
    if (candidates() <= kAlwaysFew) return true;
    // Only the cost of a method on the link models is known.
    if (!method_row(options.solve.method).uses_link_model) return false;
    if (candidates() > kMostCandidates) return false;

    double units = 0;
    for (const Link& link : scenario.links()) units += link.capacity;
    double hops = 0;
    for (std::size_t pair = 0; pair < scenario.pair_count(); ++pair) {
      hops += static_cast<double>(total_hops(scenario.routes(static_cast<std::int32_t>(pair))));
    }
    const bool by_level = policy_row(scenario).ranks_by_free_capacity();
    const double levels = by_level ? units / static_cast<double>(scenario.links().size()) : 0;
    const auto cost = static_cast<double>(link_model_row(options.solve.link_model).cost);
    const double steps = (units * cost + hops * (kStepsOfHop + levels)) *
                         static_cast<double>(scenario.classes().size()) *
                         (alternates ? kCostOfAlternates : 1);
    return candidates() * steps <= kMostSteps;
  }

  [[nodiscard]] Scenario with(const ReserveSetting& setting) const {
    ScenarioSpec spec = scenario.spec();
    for (std::size_t i = 0; i < axes.size(); ++i) {
      TrafficClass& one = spec.classes[axes[i].traffic_class];
      (axes[i].alternate ? one.reserve_alternate : one.reserve) = setting[i];
    }
    if (options.clear_links) {
      for (Link& link : spec.links) link.reserve.clear();
    }
    return scenario.varied(std::move(spec));
  }

  /// `solution` is that of `variant`, which is the scenario or comes from with().
  [[nodiscard]] ReserveTrial judge(const Scenario& variant, const Solution& solution) const {
    ReserveTrial trial{.end = solution.end, .bistable = !solution.other_fixed_points.empty()};
    if (solution.end != SolveEnd::converged) return trial;
    const Blocking& blocking = congested_point(solution);
    ReserveDesign& design = trial.design;
    design.blocking = blocking.classes;
    for (const TrafficClass& one : variant.classes()) {
      design.reserve.push_back(one.reserve);
      design.reserve_alternate.push_back(one.reserve_alternate);
      trial.rank.reserved += static_cast<double>(one.reserve) + one.reserve_alternate;
    }
    design.bound_ratio = bound_ratio(solution.blocking);
    for (const Blocking& other : solution.other_fixed_points) {
      design.bound_ratio = std::max(design.bound_ratio, bound_ratio(other));
    }
    trial.rank.excess = std::max(1.0, design.bound_ratio);

    // Every objective comes from a loss Σ w_d B_d. The weight w_d is λ_d for blocking, a_d times
    // the bandwidth or revenue for what is carried, and λ_d (1 − B_d) for the carried-weighted
    // objective of Liu, Baras and Misra (1998).
    const ReserveObjective objective = options.objective;
    const bool carries = maximises();
    double total = 0;
    double lost = 0;
    for (std::size_t d = 0; d < variant.demands().size(); ++d) {
      const Demand& demand = variant.demands()[d];
      if (!(demand.rate > 0)) continue;
      double weight = demand.rate;
      if (objective == ReserveObjective::carried_weighted) weight *= 1 - blocking.demands[d];
      if (carries) weight = demand.erlangs * worth(demand.traffic_class);
      total += weight;
      lost += weight * blocking.demands[d];
    }
    if (!std::isfinite(total)) throw InputError("the objective overflows; use smaller revenues");
    trial.rank.loss = carries ? lost : total > 0 ? lost / total : 1;  // 1 if no call is carried
    design.objective = carries ? total - lost : trial.rank.loss;
    return trial;
  }

  const Scenario& scenario;
  const ReserveOptions& options;
  std::vector<bool> has_traffic;  ///< By class.
  bool alternates = false;
  Reservation varied = Reservation::reserve;
  std::vector<ReserveAxis> axes;

 private:
  template <typename T>
  static std::optional<T> entry_of(const std::vector<std::optional<T>>& list, std::size_t index) {
    return list.empty() ? std::nullopt : list[index];
  }

  static void check_list_length(std::string_view name, std::size_t length, std::size_t wanted) {
    if (length == 0 || length == wanted) return;
    throw InputError(
        fmt::format("{} has {} entries; it must have {} or none", name, length, wanted));
  }

  static void check_bound_list(std::string_view name,
                               const std::vector<std::optional<double>>& bounds,
                               std::size_t wanted) {
    check_list_length(name, bounds.size(), wanted);
    for (const std::optional<double>& bound : bounds) {
      if (!bound || (*bound > 0 && *bound < 1)) continue;
      throw InputError(fmt::format("{} has {}; a bound must be between 0 and 1", name, *bound));
    }
  }

  void lay_axes() {
    const std::vector<TrafficClass>& classes = scenario.classes();
    int largest = 0;
    for (const Link& link : scenario.links()) largest = std::max(largest, link.capacity);
    std::int64_t span = 10;
    for (ClassId s = 0; s < std::ssize(classes); ++s) {
      if (has_traffic[s]) span = std::max(span, std::int64_t{2} * classes[s].bandwidth);
    }
    for (ClassId s = 0; s < std::ssize(classes); ++s) {
      if (!has_traffic[s]) continue;
      const int least = entry_of(options.least, s).value_or(0);
      const std::optional<int> asked = entry_of(options.most, s);
      if (least < 0 || asked.value_or(least) < least) {
        throw InputError(fmt::format(
            "the range of the class \"{}\" is from {} to {}; it must start at 0 or more, and not "
            "end below its start",
            classes[s].name, least, asked.value_or(least)));
      }
      const int closing = std::max(0, largest - classes[s].bandwidth + 1);
      const std::int64_t end = std::min<std::int64_t>(asked ? *asked : least + span, closing);
      const int most = std::max(least, static_cast<int>(end));
      if (varied != Reservation::reserve_alternate)
        axes.push_back({s, false, least, most, closing});
      if (varied != Reservation::reserve) axes.push_back({s, true, least, most, closing});
    }
  }

  [[nodiscard]] double bound_ratio(const Blocking& blocking) const {
    double ratio = 0;
    for (std::size_t s = 0; s < has_traffic.size(); ++s) {
      const std::optional<double> bound = entry_of(options.class_bounds, s);
      if (bound && has_traffic[s]) ratio = std::max(ratio, blocking.classes[s] / *bound);
    }
    for (std::size_t d = 0; d < options.demand_bounds.size(); ++d) {
      const std::optional<double>& bound = options.demand_bounds[d];
      if (bound && scenario.demands()[d].rate > 0) {
        ratio = std::max(ratio, blocking.demands[d] / *bound);
      }
    }
    return ratio;
  }
};

}  // namespace lossnet::planning

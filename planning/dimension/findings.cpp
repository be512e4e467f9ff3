#include "planning/dimension/findings.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <map>
#include <span>
#include <utility>

#include "compare/output/writers/text_table.hpp"
#include "lossnet/names.hpp"
#include "planning/common/common.hpp"
#include "planning/common/scaling.hpp"
#include "planning/findings/findings.hpp"

namespace lossnet::planning {
namespace {

constexpr std::array kOverloads{0.0, 0.1, 0.25, 0.5, 0.75, 1.0};

bool has_unprotected(const Dimensioning& result) {
  return result.unprotected && result.unprotected->met;
}

struct OverloadPattern {
  std::string name;
  std::vector<bool> grows;  ///< By class.
};

// The three patterns of Bercho et al. Each singles out the protected classes, or else the widest.
std::vector<OverloadPattern> overload_patterns(const Scenario& scenario,
                                               const DimensionOptions& options) {
  const auto& classes = scenario.classes();
  std::vector<bool> chosen(classes.size());
  for (const auto& bound : options.protect) chosen[bound.first] = true;
  const auto widest = std::ranges::max_element(classes, {}, &TrafficClass::bandwidth);
  if (options.protect.empty()) chosen[widest - classes.begin()] = true;
  std::vector<std::string> names;
  for (std::size_t s = 0; s < classes.size(); ++s) {
    if (chosen[s]) names.push_back(classes[s].name);
  }
  const OverloadPattern all{"all", std::vector<bool>(classes.size(), true)};
  if (names.size() == classes.size()) return {all};
  std::vector<bool> others = chosen;
  others.flip();
  return {{fmt::format("all but {}", fmt::join(names, ", ")), others},
          all,
          {fmt::format("only {}", fmt::join(names, ", ")), chosen}};
}

// By class, at the worse fixed point; empty if there is no solution.
std::vector<double> overloaded_blocking(const Scenario& scenario, const OverloadPattern& pattern,
                                        double overload, const SolveOptions& options,
                                        const Control& control) {
  std::vector<double> scales(pattern.grows.size());
  for (std::size_t s = 0; s < scales.size(); ++s) scales[s] = pattern.grows[s] ? 1 + overload : 1;
  const Solution solution = solve(with_scaled_classes(scenario, scales), options, control);
  if (solution.end != SolveEnd::converged) return {};
  return worst_blocking(solution).classes;
}

// Adds the listing `overload` and its figures: the classes' blocking as some or all of them offer
// more, with and without the guarantees (Bercho et al., equation 7).
void add_overload_curves(Findings& findings, const Dimensioning& result,
                         const DimensionOptions& options, const Control& control) {
  const auto& classes = result.design.scenario.classes();
  Listing listing{"overload", "Blocking by class when traffic grows by the share `overload`.",
                  columns_of("overloaded protected overload"), kAllRows};
  listing.show_only_if(result.unprotected.has_value(), "protected");
  listing.add_by_class("blocking", result.design.scenario);
  std::vector<const CapacityDesign*> designs{&result.design};
  if (has_unprotected(result)) designs.insert(designs.begin(), &*result.unprotected);

  for (const OverloadPattern& pattern : overload_patterns(result.design.scenario, options)) {
    double highest = 0;
    for (const CapacityDesign* design : designs) {
      const bool guarded = result.unprotected && design == &result.design;
      Figure figure{
          fmt::format("overload-{}", findings.figures.size() + 1),
          fmt::format("Overload of {}, {} protection", pattern.name, guarded ? "with" : "without"),
          "The overloaded classes offer their load times 1 + overload.",
          {fmt::format("Overload of {} (share of the load)", pattern.name)},
          {"Blocking"}};
      for (std::size_t s = 0; s < classes.size(); ++s)
        figure.curves.push_back({class_label(design->scenario, s)});
      for (const double overload : kOverloads) {
        const std::vector<double> blocking =
            overload == 0
                ? design->blocking.classes
                : overloaded_blocking(design->scenario, pattern, overload, options.solve, control);
        if (control.stop.stop_requested()) {
          findings.status = Status::interrupted;
          return;
        }
        if (blocking.empty()) {
          warn(findings, "the overload curves have gaps where no solve converged");
        }
        std::vector<Cell> row{pattern.name, guarded, overload};
        for (std::size_t s = 0; s < blocking.size(); ++s) {
          row.emplace_back(blocking[s]);
          highest = std::max(highest, blocking[s]);
          if (blocking[s] >= 0) figure.curves[s].marks.push_back({overload, blocking[s]});
        }
        row.resize(listing.columns.size());
        listing.rows.push_back(std::move(row));
      }
      findings.figures.push_back(std::move(figure));
    }
    // With and without protection are read side by side, so they share a scale.
    for (Figure& figure : std::span(findings.figures).last(designs.size()))
      figure.y.reach = highest;
  }

  findings.listings.push_back(std::move(listing));
}

using ClassBounds = std::map<ClassId, double>;

// The demands with traffic, a route and a bound, the nearest to its bound first.
std::vector<std::size_t> bounded_demands(const CapacityDesign& design, const ClassBounds& bounds) {
  const std::vector<Demand>& demands = design.scenario.demands();
  std::vector<std::size_t> found;
  for (std::size_t d = 0; d < demands.size(); ++d) {
    if (demands[d].erlangs > 0 && bounds.contains(demands[d].traffic_class) &&
        !design.scenario.routes(demands[d].pair).empty()) {
      found.push_back(d);
    }
  }
  std::ranges::stable_sort(found, {}, [&](std::size_t d) {
    return -design.blocking.demands[d] / bounds.at(demands[d].traffic_class);
  });
  return found;
}

std::int64_t total_capacity(const CapacityDesign& design) {
  std::int64_t units = 0;
  for (const Link& link : design.scenario.links()) units += link.capacity;
  return units;
}

Listing designed_links(const Dimensioning& result) {
  const Scenario& scenario = result.design.scenario;

  Listing listing{"links", "The design.", columns_of("from to capacity"), 50};
  listing.add_by_class("guarantee", scenario, scenario.has_guarantees());
  listing.columns.push_back({"unprotected_capacity", "", has_unprotected(result)});
  for (LinkId l = 0; l < std::ssize(scenario.links()); ++l) {
    const Link& link = scenario.links()[l];
    std::vector<Cell> row{scenario.nodes()[link.from].name, scenario.nodes()[link.to].name,
                          link.capacity};
    for (ClassId s = 0; s < std::ssize(scenario.classes()); ++s) {
      row.emplace_back(scenario.guarantee(l, s));
    }
    row.push_back(has_unprotected(result) ? Cell(result.unprotected->scenario.links()[l].capacity)
                                          : Cell());
    listing.rows.push_back(std::move(row));
  }

  return listing;
}

Listing designed_demands(const Dimensioning& result, const ClassBounds& targets) {
  const Scenario& scenario = result.design.scenario;
  Listing listing{"demands", "Demands with a target, the nearest to it first.",
                  columns_of("from to class erlangs target blocking"), 10};
  listing.show_only_if(shows_classes(scenario), "class");
  std::vector<std::size_t> order = result.unreachable;
  for (const std::size_t d : bounded_demands(result.design, targets)) order.push_back(d);
  for (const std::size_t d : order) {
    const Demand& demand = scenario.demands()[d];
    const auto target = targets.find(demand.traffic_class);
    if (target == targets.end()) continue;
    listing.rows.push_back({scenario.nodes()[demand.from].name, scenario.nodes()[demand.to].name,
                            scenario.classes()[demand.traffic_class].name, demand.erlangs,
                            target->second, result.design.blocking.demands[d]});
  }

  return listing;
}

void tell_design(Findings& findings, const Dimensioning& result, const DimensionOptions& options) {
  const CapacityDesign& design = result.design;
  const bool one_link = design.scenario.links().size() == 1;
  const bool priced = options.cost != Metric::hops || options.by_price;
  const auto size = [&](const CapacityDesign& one) {
    return show_count(total_capacity(one), "unit") + (one_link ? "" : " in all") +
           (priced ? fmt::format(", costing {:.8g}", one.cost) : "");
  };
  if (has_unprotected(result)) {
    say(findings, "Without protection, the targets need {}.", size(*result.unprotected));
  }
  Listing listing{"protection",
                  "Protected classes, and their worst demand's blocking under unbounded overload.",
                  columns_of("class guarantee bound blocking")};
  listing.show_only_if(shows_classes(design.scenario), "class");
  for (const auto& [s, alone] : result.alone) {
    const std::string& name = design.scenario.classes()[s].name;
    const auto worst = bounded_demands(alone, options.protect);
    listing.rows.push_back({name, total_capacity(alone), options.protect.at(s),
                            worst.empty() ? Cell() : Cell(alone.blocking.demands[worst[0]])});
    say(findings, "A guarantee of {} holds {} to {} under any overload of the others.", size(alone),
        class_label(design.scenario, s), options.protect.at(s));
  }
  if (result.unprotected) findings.listings.push_back(std::move(listing));
  say(findings, "{} targets need {}.", result.unprotected ? "With that in place, the" : "The",
      size(design));
  if (one_link || result.interrupted) return;
  findings.summary.emplace_back(
      design.exhaustive
          ? "Removing capacity from any one link would miss a target."
          : "Removing one unit from any one link would miss a target. Larger cuts were tried only "
            "where the link's blocking is not monotone; --exhaustive tries them all.");
}

void warn_of_design(Findings& findings, const Dimensioning& result, const ClassBounds& targets) {
  const CapacityDesign& design = result.design;
  if (const auto& misses = design.larger_misses; !misses.empty()) {
    warn(findings,
         "blocking is not monotone in the capacity: {} larger ones, between {} and {}, "
         "miss a target",
         misses.size(), misses.front(), misses.back());
  }
  for (ClassId s = 0; s < std::ssize(design.blocking.classes); ++s) {
    if (targets.contains(s) || !(design.blocking.classes[s] > 0)) continue;
    warn(findings, "class {} has no target, and its blocking is {:.4g}",
         printable(design.scenario.classes()[s].name), design.blocking.classes[s]);
  }
  if (result.unreachable.empty()) return;
  constexpr std::size_t kNamed = 5;
  std::vector<std::string> names(std::min(kNamed, result.unreachable.size()));
  for (std::size_t i = 0; i < names.size(); ++i) {
    names[i] = design.scenario.label(design.scenario.demands()[result.unreachable[i]]);
  }
  findings.status = Status::unmet;
  say(findings, "No capacity can serve {} with no route, which the design leaves out: {}{}.",
      show_count(result.unreachable.size(), "demand"), fmt::join(names, ", "),
      result.unreachable.size() > kNamed ? " and others" : "");
}

void verify_design(Findings& findings, const Dimensioning& result, const DimensionOptions& options,
                   const Verification& asked, const Control& control) {
  std::vector<Check> checks;
  std::vector<SimulationResult> runs;
  const auto check = [&](const CapacityDesign& design, const ClassBounds& bounds,
                         std::string_view when) {
    const CheckAim aim{
        .least = std::ranges::min_element(bounds, {}, &ClassBounds::value_type::second)->second,
        .subjects = PrecisionOn::demands};
    // Every demand must reach the precision, so here the floor may also lie above the usual one.
    Verification fitted = asked;
    if (!asked.has_floor()) fitted.options.floor = fitted.options.splitting_floor = aim.floor();
    const SimulationResult& run = runs.emplace_back(fitted.run(design.scenario, aim, control));
    for (const std::size_t d : bounded_demands(design, bounds)) {
      const Demand& demand = design.scenario.demands()[d];
      checks.push_back({design.scenario.label(design.scenario.demands()[d]) + std::string(when),
                        Claim::at_most, bounds.at(demand.traffic_class), design.blocking.demands[d],
                        interval_of(run.demands[d])});
    }
  };
  check(result.design, options.targets, "");
  for (const auto& [s, alone] : result.alone) {
    check(alone, {{s, options.protect.at(s)}}, " alone");
  }
  add_verification(findings, checks, runs);
}

}  // namespace

Findings dimension_findings(const Dimensioning& result, const DimensionOptions& options,
                            const std::optional<Verification>& verification,
                            const Control& control) {
  Findings findings{.command = "dimension", .title = "Dimensioning", .warnings = result.warnings};
  const CapacityDesign& design = result.design;
  if (!design.met) {
    findings.status = result.interrupted ? Status::interrupted : Status::not_converged;
    findings.summary = {result.interrupted ? "Stopped before any design met the targets."
                                           : "No design was found: the solver did not converge."};
    findings.listings = {designed_links(result)};
    findings.listings[0].rows.clear();
    return findings;
  }

  findings.rests_on(result.trust);
  findings.fields = {
      {"method", std::string(name_of(options.solve.method))},
      {"total_capacity", total_capacity(design)},
      {"cost", design.cost},
      {"unprotected_cost", has_unprotected(result) ? Cell(result.unprotected->cost) : Cell()},
      {"exhaustive", design.exhaustive},
      {"unreachable", static_cast<std::int64_t>(result.unreachable.size())},
  };
  findings.listings = {designed_links(result), designed_demands(result, options.targets)};
  tell_design(findings, result, options);
  warn_of_design(findings, result, options.targets);
  if (result.interrupted) {
    findings.status = Status::interrupted;
    say(findings, "The search was stopped, so a smaller design may do.");
    return findings;
  }
  add_overload_curves(findings, result, options, control);
  if (verification && findings.status != Status::interrupted) {
    verify_design(findings, result, options, *verification, control);
  }
  return findings;
}

}  // namespace lossnet::planning

#include "planning/reserve/findings.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "compare/output/writers/text_table.hpp"
#include "planning/common/common.hpp"
#include "planning/findings/findings.hpp"
#include "planning/reserve/verdict.hpp"

namespace lossnet::planning {
namespace {

using ReserveValues = std::vector<int> ReserveDesign::*;

struct ReserveKind {
  const char* name;
  ReserveValues values;
  Reservation absent_from;
};

constexpr std::array kReserveKinds{
    ReserveKind{"reserve", &ReserveDesign::reserve, Reservation::reserve_alternate},
    ReserveKind{"reserve_alternate", &ReserveDesign::reserve_alternate, Reservation::reserve}};

std::string_view front_scope(const ReserveResult& result) {
  if (result.simulation) return "the simulated settings' estimates, of which some are rough";
  const bool whole = result.search == ReserveSearch::exhaustive && !result.interrupted &&
                     result.not_converged == 0;
  return whole ? "all settings in the range" : "only the settings that were solved";
}

// The table shows what was varied, and whether a design is feasible only if there are bounds.
Listing designs_listing(Listing listing, const Scenario& scenario, const ReserveResult& result) {
  const bool bounded =
      std::ranges::any_of(result.designs, [](auto& one) { return one.bound_ratio > 0; });
  listing.columns.push_back({"objective"});
  listing.add_by_class("blocking", scenario);
  for (const ReserveKind& kind : kReserveKinds) {
    listing.add_by_class(kind.name, scenario, result.varied != kind.absent_from);
  }
  listing.columns.push_back({"feasible", "", bounded});
  listing.columns.push_back({"bound_ratio", "", false});
  if (result.simulation) listing.columns.push_back({"calls"});
  return listing;
}

std::vector<Cell> design_row(const ReserveDesign& design) {
  std::vector<Cell> row{design.objective};
  row.insert(row.end(), design.blocking.begin(), design.blocking.end());
  for (const ReserveKind& kind : kReserveKinds) {
    row.insert(row.end(), (design.*kind.values).begin(), (design.*kind.values).end());
  }
  row.emplace_back(design.feasible());
  row.emplace_back(design.bound_ratio);
  if (design.calls > 0) row.emplace_back(static_cast<std::int64_t>(design.calls));
  return row;
}

std::vector<std::size_t> classes_with_traffic(const ReserveDesign& design) {
  std::vector<std::size_t> classes;
  for (std::size_t s = 0; s < design.blocking.size(); ++s) {
    if (!std::isnan(design.blocking[s])) classes.push_back(s);
  }
  return classes;
}

Listing tradeoff_listing(const Scenario& scenario, ReserveObjective objective,
                         const ReserveResult& result) {
  constexpr std::size_t kRunnersUp = 4;
  const std::string title = "The trade-off; the objective is " + objective_title(objective) + ".";
  Listing listing = designs_listing({"tradeoff", title, {{"design"}}, kAllRows}, scenario, result);
  const auto add = [&](std::string label, const ReserveDesign& design) {
    std::vector<Cell>& row = listing.rows.emplace_back(design_row(design));
    row.insert(row.begin(), std::move(label));
  };
  if (result.present) add("present", *result.present);
  const std::vector<ReserveDesign>& designs = result.designs;
  if (designs.empty()) return listing;

  add(designs[0].feasible() ? "best" : "nearest", designs[0]);
  if (result.simulation) {
    // The extremes of many short runs would be mostly noise.
    listing.title += " All are estimates, and close rows may differ by chance.";
    if (const auto& proposal = result.simulation->with_proposal) add("proposed", proposal->other);
  }
  for (std::size_t i = 1; i <= kRunnersUp && i < designs.size(); ++i) add("next", designs[i]);
  if (result.simulation) return listing;
  const bool maximised =
      objective == ReserveObjective::bandwidth || objective == ReserveObjective::revenue;
  const auto cost = [&](auto& one) { return maximised ? -one.objective : one.objective; };
  const auto free = std::ranges::min_element(designs, {}, cost);
  if (free != designs.begin()) add("unbounded", *free);
  const std::vector<std::size_t> classes = classes_with_traffic(designs[0]);
  for (const std::size_t s : classes) {
    if (classes.size() == 1) break;
    add("for " + scenario.classes()[s].name,
        *std::ranges::min_element(designs, {}, [&](auto& one) { return one.blocking[s]; }));
  }

  return listing;
}

std::string setting_label(const ReserveDesign& design, Reservation varied) {
  std::vector<std::string> parts;
  for (const ReserveKind& kind : kReserveKinds) {
    if (varied == kind.absent_from) continue;
    parts.push_back(fmt::format("{} {}", kind.name, fmt::join(design.*kind.values, ", ")));
  }
  return fmt::format("{}", fmt::join(parts, "; "));
}

// The objective along each value's axis, through the first design.
Figure profile_figure(const Scenario& scenario, ReserveObjective objective,
                      const ReserveResult& result) {
  Figure figure{.name = "reserve-profile",
                .title = "The objective around the design",
                .caption = "Each curve changes one value of the design, whatever the bounds.",
                .x = {"Units reserved", Scale::whole},
                .y = {objective_title(objective)}};
  const ReserveDesign& best = result.designs[0];
  for (const ReserveKind& kind : kReserveKinds) {
    if (result.varied == kind.absent_from) continue;
    for (const std::size_t s : classes_with_traffic(best)) {
      Curve curve{fmt::format("{} of {}", kind.name, class_label(scenario, s))};
      ReserveDesign moved = best;
      for (const ReserveDesign& design : result.designs) {
        const int units = (moved.*kind.values)[s] = (design.*kind.values)[s];
        if (moved.reserve == design.reserve &&
            moved.reserve_alternate == design.reserve_alternate) {
          curve.marks.push_back({static_cast<double>(units), design.objective});
        }
      }
      std::ranges::sort(curve.marks, {}, &Mark::x);
      figure.curves.push_back(std::move(curve));
    }
  }
  return figure;
}

// Adds the listings `tradeoff`, `front` and `designs`, which may be empty.
void add_reserve_listings(Findings& findings, const Scenario& scenario, ReserveObjective objective,
                          const ReserveResult& result) {
  const std::string title = fmt::format(
      "The Pareto front of the classes' blocking, over {}; best first.", front_scope(result));
  Listing front =
      designs_listing({"front", title, {}, result.simulation ? 0U : 10U}, scenario, result);
  for (const std::size_t i : result.front) front.rows.push_back(design_row(result.designs[i]));
  Listing all{"designs",
              result.simulation ? "Every setting that was simulated, the longest runs first."
                                : "Every setting that was solved, best first.",
              front.columns, 0};
  for (const ReserveDesign& design : result.designs) all.rows.push_back(design_row(design));
  findings.listings.push_back(tradeoff_listing(scenario, objective, result));
  findings.listings.push_back(std::move(front));
  findings.listings.push_back(std::move(all));
}

void add_reserve_figures(Findings& findings, const Scenario& scenario, ReserveObjective objective,
                         const ReserveResult& result) {
  constexpr std::size_t kMostPairs = 6;
  constexpr std::size_t kMostDrawn = 400;  // evenly spaced members of the front
  std::vector<const ReserveDesign*> front(std::min(kMostDrawn, result.front.size()));
  for (std::size_t i = 0; i < front.size(); ++i) {
    front[i] = &result.designs[result.front[i * result.front.size() / front.size()]];
  }
  const std::string caption = fmt::format(
      "{} {} on the Pareto front, over {}.",
      front.size() < result.front.size() ? fmt::format("{} of the", front.size()) : "The",
      show_count(result.front.size(), "design"), front_scope(result));
  const std::vector<std::size_t> classes = classes_with_traffic(result.designs[0]);
  const auto name = [&](std::size_t s) { return class_label(scenario, s); };

  Figure tradeoff{.name = "reserve-tradeoff",
                  .title = "Each class's blocking against the objective",
                  .caption = caption,
                  .x = {objective_title(objective)},
                  .y = {"Blocking", Scale::log},
                  .lines = false};
  for (const std::size_t s : classes) {
    Curve& curve = tradeoff.curves.emplace_back(Curve{name(s)});
    for (const ReserveDesign* one : front) {
      curve.marks.push_back({one->objective, one->blocking[s], setting_label(*one, result.varied)});
    }
  }
  findings.figures.push_back(std::move(tradeoff));

  std::size_t pairs = 0;
  for (const std::size_t y : classes) {
    for (const std::size_t x : classes) {
      if (x >= y || ++pairs > kMostPairs) break;
      const auto mark = [&](const ReserveDesign& one) {
        return Mark{one.blocking[x], one.blocking[y], setting_label(one, result.varied)};
      };
      std::vector<Curve> curves{
          {"front"}, {"front, out of bounds"}, {"design", {mark(result.designs[0])}}};
      for (const ReserveDesign* one : front) {
        curves[one->feasible() ? 0 : 1].marks.push_back(mark(*one));
      }
      if (result.present) curves.push_back({"present", {mark(*result.present)}});
      std::erase_if(curves, [](const Curve& curve) { return curve.marks.empty(); });
      findings.figures.push_back(
          {.name = fmt::format("reserve-front-{}-{}", x + 1, y + 1),
           .title = fmt::format("The Pareto front: {} and {}", name(x), name(y)),
           .caption = caption + (classes.size() > 2 ? " The other classes are not shown." : ""),
           .x = {"Blocking of " + name(x), Scale::log},
           .y = {"Blocking of " + name(y), Scale::log},
           .curves = std::move(curves),
           .lines = false});
    }
  }
  findings.figures.push_back(profile_figure(scenario, objective, result));
}

// The design's bounds, the tightest first, with their intervals in the `run` if there is one.
std::vector<Check> reserve_bounds(const ReserveOptions& options, const ReserveResult& result,
                                  const SimulationResult* run) {
  const Scenario& scenario = result.scenario.value();
  const Blocking& blocking =
      result.simulation && run != nullptr ? result.simulation->searched : result.blocking;
  std::vector<Check> bounds;
  for (std::size_t s = 0; s < options.class_bounds.size(); ++s) {
    const std::optional<double>& bound = options.class_bounds[s];
    if (!bound || std::isnan(blocking.classes[s])) continue;
    bounds.push_back({class_label(scenario, s, "class "), Claim::at_most, *bound,
                      blocking.classes[s],
                      run != nullptr ? interval_of(run->classes[s]) : Interval{}});
  }
  for (std::size_t d = 0; d < options.demand_bounds.size(); ++d) {
    const std::optional<double>& bound = options.demand_bounds[d];
    if (!bound || !(scenario.demands()[d].rate > 0)) continue;
    bounds.push_back({scenario.label(scenario.demands()[d]), Claim::at_most, *bound,
                      blocking.demands[d],
                      run != nullptr ? interval_of(run->demands[d]) : Interval{}});
  }
  std::ranges::stable_sort(bounds, {}, [](auto& one) { return -one.predicted / one.target; });
  return bounds;
}

// In a design by simulation, only the whole interval of its last check can meet a bound.
Listing reserve_bounds_listing(const std::vector<Check>& bounds, const ReserveResult& result,
                               const SimulationResult* run) {
  Listing listing{"bounds", "The bounds under the design, tightest first.",
                  columns_of("subject bound blocking met"), run != nullptr ? 0U : 5U};
  for (const Check& check : bounds) {
    if (run != nullptr) {
      listing.rows.push_back({check.subject, check.target, check.simulated.value,
                              run->mixed && check.simulated.high <= check.target});
      continue;
    }
    listing.rows.push_back({check.subject, check.target, check.predicted,
                            result.simulation ? Cell() : Cell(check.predicted <= check.target)});
  }
  return listing;
}

// The design's values beside the range, for each class that was varied.
Listing reserve_classes_listing(const Scenario& scenario, const ReserveResult& result) {
  Listing listing{"classes", "The design, and the range searched.",
                  columns_of("class reserve reserve_alternate min max blocking"), kAllRows};
  listing.show_only_if(shows_classes(scenario), "class");
  if (result.designs.empty()) return listing;
  const ReserveDesign& best = result.designs[0];
  for (std::size_t s = 0; s < best.blocking.size(); ++s) {
    const bool varied = !std::isnan(best.blocking[s]);
    const auto end = [&](int units) { return varied ? Cell(units) : Cell(); };
    listing.rows.push_back({scenario.classes()[s].name, best.reserve[s], best.reserve_alternate[s],
                            end(result.least[s]), end(result.most[s]), best.blocking[s]});
  }

  return listing;
}

void tell_reserve_search(Findings& findings, const ReserveOptions& options,
                         const ReserveResult& result) {
  const std::size_t tried = result.designs.size() + result.not_converged;
  const bool local = result.search == ReserveSearch::local;
  const bool countable = result.candidates < 1e15;
  const bool simulated = result.simulation.has_value();
  const bool solved = !simulated || result.simulation->proposed;
  const std::string method(name_of(options.solve.method));
  const std::string starts = simulated ? "" : " from " + show_count(options.starts, "start");
  const std::string means = !simulated ? method
                            : solved   ? "simulation, with proposals from " + method
                                       : "simulation alone";
  say(findings, "{} tried {} of {} settings by {}{}.",
      local ? "A local search" + starts : "An exhaustive search", show_count(tried),
      countable ? show_count(static_cast<std::uint64_t>(result.candidates))
                : fmt::format("{:.3g}", result.candidates),
      means, local ? "; a better one may exist" : "");

  const ReserveDesign* best = result.designs.empty() ? nullptr : result.designs.data();
  const bool feasible =
      simulated ? result.simulation->confirmed : best != nullptr && best->feasible();
  findings.fields = {
      {"objective", std::string(name_of(options.objective))},
      {"value", best != nullptr ? Cell(best->objective) : Cell()},
      {"present_value", result.present ? Cell(result.present->objective) : Cell()},
      {"feasible", best != nullptr ? Cell(feasible) : Cell()},
      {"varied", std::string(name_of(result.varied))},
      {"search", std::string(name_of(result.search))},
      {"candidates", result.candidates},
      {"tried", static_cast<std::int64_t>(tried)},
      {"not_converged", static_cast<std::int64_t>(result.not_converged)},
      {"on_edge", result.on_edge},
      {"method", solved ? Cell(method) : Cell()},
      {"link_model", solved ? Cell(std::string(name_of(options.solve.link_model))) : Cell()},
      {"by", std::string(simulated ? "simulation" : "approximation")}};
}

void tell_reserve_design(Findings& findings, ReserveObjective objective,
                         const ReserveResult& result) {
  const ReserveDesign& best = result.designs[0];
  findings.rests_on(result.trust);
  if (!best.feasible()) {
    findings.status = Status::unmet;
    say(findings, "In the nearest setting, blocking is up to {:.4g} times its bound.",
        best.bound_ratio);
    warn(findings, "no setting that was tried meets the bounds");
  }
  std::string sentence =
      fmt::format("The design's {} is {:.6g}", objective_title(objective), best.objective);
  if (result.present) {
    sentence += fmt::format(", against {:.6g} at present{}", result.present->objective,
                            result.present->feasible() ? "" : ", when a bound is missed");
  }
  findings.summary.push_back(sentence + '.');
  if (result.on_edge) say(findings, "It lies on the edge of the range.");
}

// Without bounds, it checks the predicted blocking.
void verify_reserve_design(Findings& findings, const ReserveOptions& options,
                           const ReserveResult& result, const Verification& verification,
                           const Control& control) {
  CheckAim aim{Claim::equals, result.blocking.network, PrecisionOn::classes};
  if (const std::vector<Check> bounds = reserve_bounds(options, result, nullptr); !bounds.empty()) {
    const auto is_set = [](const std::optional<double>& bound) { return bound.has_value(); };
    aim = {Claim::at_most, std::ranges::min(bounds, {}, &Check::target).target,
           std::ranges::any_of(options.demand_bounds, is_set) ? PrecisionOn::demands
                                                              : PrecisionOn::classes};
  }
  const SimulationResult run = verification.run(result.scenario.value(), aim, control);
  std::vector<Check> checks = reserve_bounds(options, result, &run);
  const bool bounded = !checks.empty();
  const auto predict = [&](std::string subject, double blocking, const BlockingEstimate& seen) {
    if (bounded || std::isnan(blocking)) return;
    checks.push_back({std::move(subject), Claim::equals, blocking, blocking, interval_of(seen)});
  };
  predict("network", result.blocking.network, run.network);
  for (std::size_t s = 0; s < run.classes.size(); ++s) {
    predict(class_label(*result.scenario, s, "class "), result.blocking.classes[s], run.classes[s]);
  }
  add_verification(findings, checks, {run});
}

}  // namespace

Findings reserve_findings(const Scenario& scenario, const ReserveOptions& options,
                          const ReserveResult& result,
                          const std::optional<Verification>& verification, const Control& control) {
  Findings findings{
      .command = "reserve", .title = "Trunk reservation", .warnings = scenario.warnings()};
  add_warnings(findings.warnings, result.warnings);
  tell_reserve_search(findings, options, result);
  findings.listings.push_back(reserve_classes_listing(scenario, result));
  add_reserve_listings(findings, scenario, options.objective, result);

  const SimulationResult* run =
      result.simulation && result.simulation->check ? &*result.simulation->check : nullptr;
  std::vector<Check> bounds;
  if (result.designs.empty()) {
    findings.status = Status::not_converged;
  } else {
    bounds = reserve_bounds(options, result, run);
    if (!result.simulation) tell_reserve_design(findings, options.objective, result);
    add_reserve_figures(findings, scenario, options.objective, result);
  }
  findings.listings.push_back(reserve_bounds_listing(bounds, result, run));
  if (result.interrupted) findings.status = Status::interrupted;
  if (run != nullptr) {
    tell_reserve_check(findings, options, result, bounds);
  } else if (verification && !result.interrupted && !result.designs.empty()) {
    verify_reserve_design(findings, options, result, *verification, control);
  }
  findings.summary.insert(findings.summary.begin(),
                          reserve_verdict(findings, options, result, !bounds.empty()));
  return findings;
}

}  // namespace lossnet::planning

#include "planning/reserve/verdict.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <utility>

#include "analytic/methods/methods.hpp"
#include "compare/output/writers/text_table.hpp"
#include "planning/common/common.hpp"

namespace lossnet::planning {
namespace {

// Such as "6 units from voice and 2 units from data on alternate routes".
std::string held_back(const ReserveResult& result) {
  const ReserveDesign& design = result.designs[0];
  std::vector<std::string> parts;
  const auto add = [&](const std::vector<int>& units, std::string_view where) {
    for (std::size_t s = 0; s < units.size(); ++s) {
      if (units[s] == 0 || std::isnan(design.blocking[s])) continue;
      parts.push_back(fmt::format("{} from {}{}", show_count(units[s], "unit"),
                                  class_label(*result.scenario, s), where));
    }
  };
  if (result.varied != Reservation::reserve_alternate) add(design.reserve, "");
  if (result.varied != Reservation::reserve) add(design.reserve_alternate, " on alternate routes");
  if (parts.empty()) {
    constexpr std::array kNothing{"nothing on first routes", "nothing extra on alternate routes",
                                  "nothing"};
    return kNothing.at(static_cast<std::size_t>(result.varied));
  }
  std::string last = std::move(parts.back());
  parts.pop_back();
  return parts.empty() ? last : fmt::format("{} and {}", fmt::join(parts, ", "), last);
}

std::string simulated_reserve_verdict(const ReserveOptions& options, const ReserveResult& result,
                                      bool bounded, bool missed) {
  const ReserveSimulation& record = *result.simulation;
  const std::string held = held_back(result);
  if (missed) {
    return fmt::format(
        "No setting was found that keeps blocking within the bounds in simulation; holding back {} "
        "comes nearest.",
        held);
  }
  if (!record.confirmed) {
    return fmt::format(
        "Simulation cannot tell whether holding back {} keeps blocking within the bounds; more "
        "--calls may decide it.",
        held);
  }
  if (record.kept_present) {
    return fmt::format(
        "Keep the present reservation: simulation {}finds no gain that it can tell from noise.",
        bounded ? "confirms that it keeps blocking within the bounds, and " : "");
  }
  const ReserveComparison& present = *record.with_present;
  const std::string objective = objective_title(options.objective);
  const std::string figures = fmt::format("{} from {:.4g} to {:.4g}", objective,
                                          present.other.objective, result.designs[0].objective);
  const std::string within = bounded ? "keeps blocking within the bounds" : "";
  if (present.gain.low > 0) {
    return fmt::format("Hold back {}: simulation confirms that this {}improves the {}.", held,
                       bounded ? within + " and " : "", figures);
  }
  if (present.other_missed) {
    const std::string price =
        present.gain.high < 0 ? "; the price is a change of the " + figures : "";
    return fmt::format(
        "Hold back {}: simulation confirms that this {}, which the present setting does not{}.",
        held, within, price);
  }
  return fmt::format("Holding back {} {}, but simulation {}.", held,
                     bounded ? within : "is the best setting found in the range",
                     present.gain.high < 0
                         ? "shows that the present setting has a better " + objective
                         : "shows no gain over the present setting");
}

// Without bounds there is nothing to pass or fail, so the listing has only the estimates.
void list_reserve_estimates(Findings& findings, const ReserveResult& result) {
  const SimulationResult& run = *result.simulation->check;
  const Blocking& searched = result.simulation->searched;
  Listing listing{"verification", "The design's blocking, with new random numbers.",
                  columns_of("subject verdict target predicted simulated low high"), 10};
  for (const char* column : {"verdict", "target", "predicted"}) listing.show_only_if(false, column);
  const std::string verdict = run.mixed ? "estimated" : "undecided";
  const auto add = [&](const std::string& subject, double before, const BlockingEstimate& seen) {
    if (std::isnan(before)) return;
    listing.rows.push_back({subject, verdict, Cell(), before, seen.blocking, seen.low, seen.high});
  };
  add("network", searched.network, run.network);
  for (std::size_t s = 0; s < run.classes.size(); ++s) {
    add(class_label(*result.scenario, s, "class "), searched.classes[s], run.classes[s]);
  }
  findings.listings.push_back(std::move(listing));
  findings.fields.push_back({"verdict", verdict});
  findings.fields.push_back({"estimator", std::string(name_of(run.estimator))});
  findings.fields.push_back({"changed_estimator", run.changed_estimator});
}

}  // namespace

std::string objective_title(ReserveObjective objective) {
  constexpr std::array kTitles{"arrival-weighted blocking", "carried-weighted blocking",
                               "carried bandwidth", "carried revenue"};
  return kTitles.at(static_cast<std::size_t>(objective));
}

void tell_reserve_check(Findings& findings, const ReserveOptions& options,
                        const ReserveResult& result, const std::vector<Check>& bounds) {
  const ReserveSimulation& record = *result.simulation;
  Listing gains{"gains",
                fmt::format("By how much the design's {} is better than that of other settings.",
                            objective_title(options.objective)),
                columns_of("against verdict gain low high misses_bound"), kAllRows};
  gains.show_only_if(!bounds.empty(), "misses_bound");
  const auto add = [&](std::string name, const std::optional<ReserveComparison>& other) {
    if (!other) return;
    const Interval& gain = other->gain;
    const std::string verdict = gain.low > 0 ? "better" : gain.high < 0 ? "worse" : "undecided";
    gains.rows.push_back(
        {std::move(name), verdict, gain.value, gain.low, gain.high, other->other_missed});
  };
  add("present", record.with_present);
  add("proposed", record.with_proposal);
  findings.listings.push_back(std::move(gains));

  say(findings,
      "The design was checked with {} new calls{}, at {:.6g}% confidence for all {} together.",
      show_count(record.check->calls),
      record.looks > 1 ? fmt::format(" at attempt {}", record.looks) : "",
      100 * record.check->confidence, bounds.empty() ? "gains" : "bounds and gains");
  add_verification(findings, bounds, {*record.check});
  if (bounds.empty()) list_reserve_estimates(findings, result);
  findings.fields.push_back({"looks", std::int64_t{record.looks}});
  findings.fields.push_back({"total_calls", static_cast<std::int64_t>(record.calls)});
  if (!record.confirmed) findings.status = Status::unmet;
}

std::string reserve_verdict(const Findings& findings, const ReserveOptions& options,
                            const ReserveResult& result, bool bounded) {
  if (result.designs.empty()) {
    return fmt::format("No setting was {}, so there is no design.",
                       result.simulation ? "simulated" : "solved");
  }
  const auto field = std::ranges::find(findings.fields, "verdict", &Field::name);
  const auto found = [&](const char* verdict) {
    return field != findings.fields.end() && field->value == Cell(std::string(verdict));
  };
  const std::string held = held_back(result);
  if (result.interrupted) {
    return fmt::format(
        "The search was stopped early; holding back {} was the best setting so far, and is "
        "unchecked.",
        held);
  }
  if (result.simulation)
    return simulated_reserve_verdict(options, result, bounded, found("missed"));

  const bool feasible = result.designs[0].feasible();
  if (feasible && found("missed")) {
    return fmt::format(
        "Holding back {} misses a bound on blocking in simulation; --by simulation searches for a "
        "setting that holds.",
        held);
  }
  const std::string claim =
      feasible ? fmt::format("Holding back {} is the best setting found{}", held,
                             bounded ? " that keeps blocking within the bounds" : "")
               : fmt::format(
                     "No setting was found that keeps blocking within the bounds, and holding back "
                     "{} comes nearest",
                     held);
  if (method_row(options.solve.method).exact && result.trust == Trust::exact) return claim + '.';
  if (feasible && found("met")) {
    return claim +
           "; simulation confirms the bounds, but only an approximation ranks it first, which --by "
           "simulation tests.";
  }
  return claim + ", but only an approximation says so; --by simulation tests and corrects it.";
}

}  // namespace lossnet::planning

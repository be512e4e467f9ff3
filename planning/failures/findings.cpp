#include "planning/failures/findings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "analytic/methods/warnings.hpp"
#include "compare/comparison/undefined.hpp"
#include "compare/output/table_parts.hpp"
#include "compare/output/writers/text_table.hpp"
#include "lossnet/outage.hpp"
#include "planning/common/common.hpp"

namespace lossnet::planning {
namespace {

Cell estimate_or_bound(const Interval& blocking) {
  return is_bound(blocking) ? Cell(UpperBound{blocking.high}) : Cell(blocking.value);
}

// Three digits would round a blocking just below 1 to 100%.
std::string lost_in_words(const Interval& blocking) {
  const bool bound = is_bound(blocking) || (blocking.value == 0 && blocking.high > 0);
  const double percent = 100 * (bound ? blocking.high : blocking.value);
  return fmt::format("{}{:.{}g}%", bound ? "less than " : "", percent, percent > 99.9 ? 8 : 3);
}

bool has_blocking(const FailureCase& one) {
  return !std::isnan(one.blocking.value) || is_bound(one.blocking);
}

std::size_t count_with(const FailureAnalysis& found, TargetVerdict verdict) {
  return std::ranges::count(found.failures, verdict, &FailureCase::verdict);
}

// The worst over the intact network and the failures. One that was not evaluated is undecided.
TargetVerdict overall_verdict(const FailureAnalysis& found) {
  TargetVerdict verdict = found.interrupted ? TargetVerdict::undecided : TargetVerdict::met;
  if (found.intact) verdict = std::max(verdict, found.intact->verdict);
  for (const FailureCase& one : found.failures) verdict = std::max(verdict, one.verdict);
  return verdict;
}

std::string basis_of(const FailureOptions& options, const Findings& findings) {
  if (options.simulation) return "By simulation, ";
  return findings.trust == Trust::exact ? "By exact calculation, " : "By an approximation, ";
}

void tell_failure_target(Findings& findings, const FailureOptions& options,
                         const FailureAnalysis& found) {
  const double first = options.targets.begin()->second;
  const bool alike =
      std::ranges::all_of(options.targets, [&](const auto& one) { return one.second == first; });
  const std::string target =
      alike ? fmt::format("the target of at most {:.6g}% lost calls for each pair of nodes",
                          100 * first)
            : "the targets for lost calls";
  const std::string all = show_count(found.failures.size(),
                                     options.nodes ? "single node failure" : "single link failure");
  const std::string basis = basis_of(options, findings);
  const std::size_t missed = count_with(found, TargetVerdict::missed);
  const std::size_t undecided = count_with(found, TargetVerdict::undecided);
  const TargetVerdict verdict = overall_verdict(found);
  if (missed > 0) {
    say(findings, "{}the network misses {} under {} of {}.", basis, target, missed, all);
  } else if (verdict == TargetVerdict::missed) {
    say(findings, "{}the network misses {} even with nothing failed.", basis, target);
  } else if (verdict == TargetVerdict::undecided) {
    say(findings, "{}it is not decided whether the network meets {} under every failure.", basis,
        target);
  } else {
    say(findings, "{}the network meets {} under each of {}.", basis, target, all);
  }
  if (undecided == 0) return;
  warn(findings, "the target is undecided under {}{}", show_count(undecided, "failure"),
       options.simulation ? "; a smaller --precision may decide it" : "");
}

void tell_worst_failure(Findings& findings, const Scenario& scenario, const FailureOptions& options,
                        const FailureAnalysis& found) {
  const auto worst = std::ranges::find_if(found.failures, has_blocking);
  const auto unknown = static_cast<std::size_t>(worst - found.failures.begin());
  if (worst != found.failures.end()) {
    const bool complete = unknown == 0 && !found.interrupted;
    say(findings, "{} worst single failure{} is that of {}: {} of all calls are then lost{}.",
        findings.summary.empty() ? basis_of(options, findings) + "the" : "The",
        complete ? "" : " with a result", failed_part(scenario, *worst),
        lost_in_words(worst->blocking),
        found.intact && has_blocking(*found.intact)
            ? fmt::format(", against {} with nothing failed", lost_in_words(found.intact->blocking))
            : "");
  }
  if (unknown > 0) say(findings, "There is no result for {}.", show_count(unknown, "failure"));
  const std::size_t before = found.intact ? found.intact->disconnected : 0;
  if (before > 0) {
    say(findings, "Even with nothing failed, no route carries {}.", show_count(before, "demand"));
  }
  if (options.nodes) {
    say(findings, "The calls to and from a failed node count as lost{}.",
        options.targets.empty() ? "" : ", but no target applies to them");
    return;
  }
  const auto cuts = std::ranges::count_if(
      found.failures, [&](const FailureCase& one) { return one.disconnected > before; });
  if (cuts == 0) return;
  say(findings, "Under {} of {}, some traffic is left with no route.", cuts,
      show_count(found.failures.size(), "failure"));
}

// A warning is passed on once, for the worst failure that has it.
void pass_on_failure_warnings(Findings& findings, const Scenario& scenario,
                              const FailureAnalysis& found) {
  constexpr std::size_t kMostShown = 5;
  if (found.intact) add_warnings(findings.warnings, found.intact->warnings);
  std::set<std::string> seen(findings.warnings.begin(), findings.warnings.end());
  std::size_t count = 0;
  for (const FailureCase& one : found.failures) {
    for (const std::string& warning : one.warnings) {
      if (!seen.insert(warning).second) continue;
      if (caution_in(warning)) {
        findings.warnings.push_back(warning);
      } else if (++count <= kMostShown) {
        warn(findings, "without {}: {}", failed_part(scenario, one), warning);
      }
    }
  }
  if (count > kMostShown) {
    warn(findings, "the damaged networks have {}; run one of them with --down to see its own",
         show_count(count - kMostShown, "more warning"));
  }
  restate_caution(findings.warnings, Remedy::simulate);
}

void add_failure_fields(Findings& findings, const FailureOptions& options,
                        const FailureAnalysis& found) {
  const Interval none{kUndefined, kUndefined, kUndefined};
  const Interval intact = found.intact ? found.intact->blocking : none;
  findings.fields = {
      {"failing", std::string(options.nodes ? "nodes" : "links")},
      {"by", std::string(options.simulation ? "simulation" : "approximation")},
      {"keep_routes", options.keep_routes},
      {"intact_blocking", intact.value},
      {"intact_worst_demand_blocking",
       found.intact ? found.intact->worst_demand_blocking.value : kUndefined},
      {"verdict",
       options.targets.empty() ? Cell() : Cell(std::string(name_of(overall_verdict(found))))}};
  if (!options.simulation) return;
  std::uint64_t calls = found.intact ? found.intact->calls : 0;
  for (const FailureCase& one : found.failures) calls += one.calls;
  const std::uint64_t seed = options.simulation->seed;
  findings.fields.insert(
      findings.fields.end(),
      {{"intact_low", intact.low},
       {"intact_high", intact.high},
       {"seed", std::in_range<std::int64_t>(seed) ? Cell(static_cast<std::int64_t>(seed))
                                                  : Cell(std::to_string(seed))},
       {"calls", static_cast<std::int64_t>(calls)},
       {"confidence", options.simulation->confidence}});
}

Figure figure_of_failures(const Scenario& scenario, const FailureOptions& options,
                          const FailureAnalysis& found) {
  constexpr std::size_t kDrawn = 12;
  Figure figure{.name = "failures",
                .title = "The worst failures",
                .caption = "The share of all calls that is lost under each failure.",
                .x = {options.nodes ? "failed node" : "failed link", Scale::category},
                .y = {"blocking", Scale::linear, 0.0},
                .curves = {{"network"}},
                .lines = false};
  const std::vector<std::string> labels = link_labels(scenario);
  for (std::size_t i = 0; i < std::min(kDrawn, found.failures.size()); ++i) {
    const FailureCase& one = found.failures[i];
    figure.curves[0].marks.push_back(
        {static_cast<double>(i), one.blocking.value,
         one.link ? labels[*one.link] : scenario.nodes()[*one.node].name,
         options.simulation ? std::optional(one.blocking) : std::nullopt});
  }
  if (found.intact && !std::isnan(found.intact->blocking.value)) {
    figure.level = found.intact->blocking.value;
    figure.level_label = "nothing failed";
  }
  return figure;
}

}  // namespace

std::string failed_part(const Scenario& scenario, const FailureCase& failure) {
  if (failure.node) return "the node " + printable(scenario.nodes()[*failure.node].name);
  return "the link " + printable(link_labels(scenario)[failure.link.value()]);
}

Listing failures_listing(const Scenario& scenario, const FailureOptions& options,
                         const FailureAnalysis& found) {
  Listing listing{"failures", "The failures, worst first.", {}, 10};
  const std::vector<std::string> labels = link_labels(scenario);
  const auto text = [](std::string_view word) { return Cell(std::string(word)); };
  const auto column = [&](const char* name, bool in_table, const auto& cell_of) {
    listing.columns.push_back({.name = name, .in_table = in_table});
    listing.rows.resize(found.failures.size());
    for (std::size_t r = 0; r < listing.rows.size(); ++r) {
      listing.rows[r].emplace_back(cell_of(found.failures[r]));
    }
  };
  using Case = const FailureCase&;
  if (options.nodes) {
    column("node", true, [&](Case one) { return scenario.nodes()[*one.node].name; });
  } else {
    const auto link = [&](Case one) -> const Link& { return scenario.links()[*one.link]; };
    const bool parallel = std::ranges::any_of(
        found.failures, [&](Case one) { return labels[*one.link].ends_with("#2"); });
    column("from", !parallel, [&](Case one) { return scenario.nodes()[link(one).from].name; });
    column("to", !parallel, [&](Case one) { return scenario.nodes()[link(one).to].name; });
    column("link", parallel, [&](Case one) { return labels[*one.link]; });
    column("name", false,
           [&](Case one) { return link(one).name.empty() ? Cell() : text(link(one).name); });
  }
  column("blocking", true, [](Case one) { return estimate_or_bound(one.blocking); });
  if (options.simulation) {
    column("low", true, [](Case one) { return one.blocking.low; });
    column("high", true, [](Case one) { return one.blocking.high; });
  }
  column("worst_demand_blocking", !options.nodes,
         [](Case one) { return estimate_or_bound(one.worst_demand_blocking); });
  if (options.simulation) {
    column("worst_demand_low", false, [](Case one) { return one.worst_demand_blocking.low; });
    column("worst_demand_high", false, [](Case one) { return one.worst_demand_blocking.high; });
  }
  column("worst_demand", false, [&](Case one) {
    return one.worst_demand ? text(scenario.label(scenario.demands()[*one.worst_demand])) : Cell();
  });
  if (options.nodes) {
    column("worst_surviving_blocking", true,
           [](Case one) { return estimate_or_bound(one.worst_surviving_blocking); });
  }
  column("disconnected", true,
         [](Case one) { return static_cast<std::int64_t>(one.disconnected); });
  if (!options.targets.empty()) {
    column("verdict", true, [&](Case one) { return text(name_of(one.verdict)); });
  }
  const auto any = [&](const auto& has) { return std::ranges::any_of(found.failures, has); };
  if (options.simulation) {
    column("mixed", any([](Case one) { return !one.settled; }),
           [](Case one) { return one.settled; });
    return listing;
  }
  column("other_blocking", any([](Case one) { return !std::isnan(one.other_blocking); }),
         [](Case one) { return one.other_blocking; });
  column("method", false, [&](Case one) { return text(name_of(*one.method)); });
  // CSV ends every row with `trust`, which is the worst of all, so this one needs another name.
  column("row_trust", true, [&](Case one) { return text(name_of(*one.trust)); });
  return listing;
}

Findings failures_findings(const Scenario& scenario, const FailureOptions& options,
                           const Control& control) {
  const FailureAnalysis found = analyse_failures(scenario, options, control);
  Findings findings{.command = "failures",
                    .title = options.nodes ? "Single node failures" : "Single link failures",
                    .warnings = scenario.warnings(),
                    .network = scenario};
  const auto rest_on = [&](const FailureCase& one) {
    if (one.trust) findings.rests_on(*one.trust);
    if (!one.settled && !options.simulation) findings.status = Status::not_converged;
    findings.imprecise |= !one.precise;
  };
  if (found.intact) rest_on(*found.intact);
  std::ranges::for_each(found.failures, rest_on);
  if (overall_verdict(found) == TargetVerdict::missed) findings.status = Status::unmet;
  if (found.interrupted) findings.status = Status::interrupted;

  if (found.failures.empty()) {
    say(findings, "No failure was evaluated.");
  } else {
    if (!options.targets.empty()) tell_failure_target(findings, options, found);
    tell_worst_failure(findings, scenario, options, found);
    findings.figures.push_back(figure_of_failures(scenario, options, found));
  }
  if (found.interrupted) {
    say(findings, "The run finished {} of {}.", found.failures.size(),
        show_count(found.planned, "failure"));
  }
  findings.summary.emplace_back(options.keep_routes
                                    ? "Broken routes are dropped, and no new ones are generated."
                                    : "Routes are generated anew after each failure.");
  if (options.simulation) {
    findings.summary.push_back(confidence_sentence(options.simulation->confidence, false));
  } else if (findings.trust > Trust::good) {
    say(findings, "To check these figures, use --by simulation.");
  }
  pass_on_failure_warnings(findings, scenario, found);
  add_failure_fields(findings, options, found);
  findings.listings.push_back(failures_listing(scenario, options, found));
  return findings;
}

}  // namespace lossnet::planning

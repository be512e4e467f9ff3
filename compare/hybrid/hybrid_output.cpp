#include <fmt/format.h>

#include <algorithm>
#include <ostream>

#include "analytic/methods/warnings.hpp"
#include "compare/output/results.hpp"
#include "compare/output/table_parts.hpp"
#include "lossnet/hybrid.hpp"
#include "lossnet/names.hpp"

namespace lossnet {
namespace {

constexpr std::string_view kHybridIntervals =
    "the sampling noise of the group's last simulation only, and not the error of the "
    "approximation outside the group or at its border";

std::string hybrid_shortfall(const Hybrid& hybrid) {
  if (hybrid.end == SolveEnd::converged) return {};
  return fmt::format("the hybrid {} after {}; its numbers are the last round's, not a solution",
                     hybrid.end == SolveEnd::interrupted ? "was interrupted" : "had not converged",
                     show_count(hybrid.rounds, "round"));
}

void json_hybrid(JsonWriter& json, const Scenario& scenario, const HybridComparison& comparison) {
  const Hybrid& hybrid = comparison.hybrid;
  json.text("group", hybrid.group);
  json.text("trust", name_of(trust_of(scenario, hybrid)));
  json.text("status", status_of(hybrid));
  json.boolean("converged", hybrid.end == SolveEnd::converged);
  json.integer("rounds", hybrid.rounds);
  json.text("estimator", name_of(hybrid.estimator));
  json.boolean("changed_estimator", hybrid.changed_estimator);
  json.integer("seed", hybrid.seed);
  json.integer("calls", hybrid.calls);
  json.number("confidence", hybrid.confidence);
  json.boolean("simultaneous", hybrid.simultaneous);
  json.text("intervals_cover", kHybridIntervals);
  json.number("seconds", hybrid.seconds);
  const auto blocking = [&](const Interval& one) {
    json_interval(json, "blocking", one);
    if (is_bound(one)) json.text("evidence", name_of(Evidence::bounded));
  };
  json.object("network", JsonWriter::Layout::one_line, [&] { blocking(hybrid.network); });
  json_classes(json, scenario, [&](std::size_t s) { blocking(hybrid.classes.at(s)); });
  json_demands(json, scenario, [&](std::size_t d) { blocking(hybrid.demands.at(d)); });
  if (comparison.error) json_error(json, *comparison.error);
}

BlockingEstimate as_estimate(const Interval& blocking) {
  return {blocking.value, blocking.low, blocking.high,
          is_bound(blocking) ? Evidence::bounded : Evidence::estimated};
}

void table_hybrid_heading(std::ostream& out, const Hybrid& hybrid) {
  write_paragraph(
      out,
      fmt::format("Hybrid: group \"{}\" simulated and the rest solved; {} after {} and {} "
                  "({} estimator, seed {}), in {} seconds.{} {} They cover {}. A demand that never "
                  "meets the "
                  "group has none.",
                  printable(hybrid.group), status_of(hybrid), show_count(hybrid.rounds, "round"),
                  show_count(hybrid.calls, "call"), name_of(hybrid.estimator), hybrid.seed,
                  show_amount(hybrid.seconds), change_sentence(hybrid.changed_estimator),
                  confidence_sentence(hybrid.confidence, hybrid.simultaneous), kHybridIntervals));
  if (hybrid.end == SolveEnd::converged) return;
  write_paragraph(out, "WARNING: " + hybrid_shortfall(hybrid) + ".");
}

// Beside the hybrid stands the full simulation if there is one, and else the first solution.
void table_hybrid(std::ostream& out, const Results& results,
                  const std::optional<ErrorSummary>& error, bool all) {
  const Hybrid& hybrid = *results.hybrid;
  const SimulationResult* run = results.simulation;
  const bool solved = run == nullptr && !results.solutions.empty() &&
                      results.solutions[0].end == SolveEnd::converged &&
                      results.solutions[0].trust != Trust::bound;
  Cells header{"hybrid", "low", "high"};
  if (run != nullptr) header.emplace_back("simulated");
  if (solved) header.emplace_back(label_of(results.solutions[0]));
  const auto write = [&](const RowLabels& rows, const auto& pick) {
    const auto cells_of = [&](std::size_t entry) {
      const Interval one = pick(hybrid, entry);
      Cells cells{show_blocking(as_estimate(one)) + (hybrid.end == SolveEnd::converged ? "" : "?"),
                  show_probability(one.low), show_probability(one.high)};
      if (run != nullptr) cells.push_back(show_blocking(pick(*run, entry)));
      if (solved) cells.push_back(show_probability(pick(results.solutions[0].blocking, entry)));
      return cells;
    };
    rows.table(header, cells_of).write(out);
  };
  table_hybrid_heading(out, hybrid);
  out << '\n';
  write(total_rows(results.scenario), kTotalOf);
  write_paragraph(out << '\n', trust_sentence("the hybrid", trust_of(results.scenario, hybrid)));
  if (error) write_rows(out, error_header("by demand"), 1, {error_cells("hybrid", *error)});
  if (error) write_error_scope(out, results.scenario, *error);
  const auto ranking = [&](std::size_t d) { return rank_of(as_estimate(hybrid.demands[d])); };
  write(ranked_demands(out, results.scenario, all, kDemandsShown, "most blocked", ranking),
        kDemandOf);
  if (std::ranges::any_of(hybrid.demands, is_bound)) out << '\n' << kBoundLegend << '\n';
}

// Why the hybrid is unreliable; empty if it is not.
std::string hybrid_doubt(const Hybrid& hybrid) {
  if (hybrid.end != SolveEnd::converged) return "it did not converge";
  if (!hybrid.mixed) return "the simulation of its group has not mixed";
  const std::optional<Caution> rest = first_caution(hybrid.warnings);
  return rest ? fmt::format("outside the group it uses {}, and {}", rest->method, rest->reason)
              : "";
}

}  // namespace

Trust trust_of(const Scenario& scenario, const Hybrid& hybrid) {
  if (!hybrid_doubt(hybrid).empty()) return Trust::unreliable;
  return has_route_choice(scenario) ? Trust::rough : Trust::good;
}

std::string_view status_of(const Hybrid& hybrid) {
  if (hybrid.end == SolveEnd::converged && !hybrid.mixed) return "not-mixed";
  return status_of(hybrid.end);
}

std::vector<std::string> warnings_of(const HybridComparison& comparison) {
  std::vector<std::string> warnings = warnings_of(comparison.others);
  const Hybrid& hybrid = comparison.hybrid;
  for (const std::string& warning : hybrid.warnings) {
    if (!caution_in(warning)) warnings.push_back("hybrid: " + warning);
  }
  if (const std::string doubt = hybrid_doubt(hybrid);
      !doubt.empty() && hybrid.end != SolveEnd::interrupted) {
    warnings.push_back(text_of({"hybrid", doubt}, Remedy::simulate));
  }
  if (hybrid.end != SolveEnd::converged) warnings.push_back(hybrid_shortfall(hybrid));
  const Comparison& others = comparison.others;
  restate_caution(warnings, remedy_beside(others.solutions, others.simulation.calls > 0));
  return warnings;
}

void write_results(std::ostream& out, const Scenario& scenario, const HybridComparison& comparison,
                   const OutputOptions& options) {
  const Comparison& others = comparison.others;
  Results results{scenario, comparison.error ? &others.simulation : nullptr, others.solutions,
                  others.errors};
  results.hybrid = &comparison.hybrid;
  write_in_format(out, results, warnings_of(comparison), options, [&](JsonWriter& json) {
    json.object("hybrid", JsonWriter::Layout::lines,
                [&] { json_hybrid(json, scenario, comparison); });
  });
  if (options.format != Format::table) return;
  table_hybrid(out << '\n', results, comparison.error, options.all);
}

}  // namespace lossnet

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <ostream>

#include "src/output/blocking_table.hpp"
#include "src/output/results.hpp"
#include "src/output/text_table.hpp"
#include "src/undefined.hpp"

namespace lossnet {
namespace {

constexpr std::size_t kDemandsShown = 20;

void table_heading(std::ostream& out, const Results& results) {
  const Scenario& scenario = results.scenario;
  write_paragraph(
      out,
      fmt::format("{}, {}, {}, {}; {} routing.", show_count(scenario.nodes().size(), "node"),
                  show_count(scenario.links().size(), "link"),
                  show_count(scenario.classes().size(), "class", "classes"),
                  show_count(scenario.demands().size(), "demand"), name_of(scenario.policy())));
  const auto caution = [&](const std::string& text) {
    if (!text.empty()) write_paragraph(out, "WARNING: " + text + ".");
  };
  if (const SimulationResult* run = results.simulation) {
    write_paragraph(
        out,
        fmt::format("Simulated {} in {}, each after a warm-up of {} ({} engine, {} estimator, "
                    "seed {}). Intervals have {:.10g}% confidence{}.",
                    show_count(run->calls, "call"), show_count(run->replications, "replication"),
                    show_amount(run->warmup), name_of(run->engine), name_of(run->estimator),
                    run->seed, 100 * run->confidence,
                    run->simultaneous ? ", those of the demands all together" : ""));
    caution(shortfall_of(*run));
    if (!run->mixed) caution("the simulation has not mixed, so its intervals may be wrong");
  }
  for (const Solution& solution : results.solutions) caution(shortfall_of(solution));
}

// The network, and its classes if it has several.
void table_totals(std::ostream& out, const Results& results, BlockingTables& tables) {
  const std::vector<TrafficClass>& classes = results.scenario.classes();
  const SimulationResult* run = results.simulation;
  tables.write(out, {"blocking"}, classes.size() > 1 ? 1 + classes.size() : 1, [&](std::size_t r) {
    BlockingRow row{{r == 0 ? "network" : "  " + classes[r - 1].name}};
    if (run != nullptr) row.simulated = r == 0 ? &run->network : &run->classes.at(r - 1);
    for (const Solution& solution : results.solutions) {
      const Blocking& blocking = solution.blocking;
      row.solved.push_back(r == 0 ? blocking.network : entry_of(blocking.classes, r - 1));
    }
    return row;
  });
}

void table_traffic(std::ostream& out, const SimulationResult& run) {
  const auto row = [](std::string name, const Interval& interval) {
    const auto show = [](double x) { return std::isnan(x) ? "-" : fmt::format("{:.5g}", x); };
    return Cells{std::move(name), show(interval.value), show(interval.low), show(interval.high)};
  };
  const std::vector<Cells> rows{row("carried Erlangs", run.carried_erlangs),
                                row("mean hops", run.mean_hops),
                                row("share on alternates", run.alternate_share)};
  TextTable({"traffic", "simulated", "low", "high"}, 1, rows.size(), [&](std::size_t r) {
    return rows[r];
  }).write(out);
}

void table_errors(std::ostream& out, const Results& results) {
  const Cells header{"error by demand", "weighted", "median", "largest",
                     "inside",          "above",    "below"};
  TextTable(header, 1, results.errors.size(), [&](std::size_t m) {
    const ErrorSummary& error = results.errors[m];
    return Cells{std::string(name_of(results.solutions[m].method)),
                 show_share(error.weighted),
                 show_share(error.median_relative),
                 show_probability(error.max_absolute),
                 show_share(error.inside),
                 show_share(error.above),
                 show_share(error.below)};
  }).write(out);
}

void table_costs(std::ostream& out, const Results& results) {
  const SimulationResult* run = results.simulation;
  Cells header{"cost", "status", "seconds"};
  std::vector<Cells> rows;
  if (run != nullptr) {
    rows.push_back({"simulation", std::string(status_of(*run)), show_amount(run->seconds)});
  }
  if (!results.solutions.empty()) header.insert(header.end(), {"iterations", "residual"});
  if (!results.solutions.empty() && run != nullptr) header.emplace_back("speed-up");
  for (const Solution& solution : results.solutions) {
    rows.push_back(
        {std::string(name_of(solution.method)), std::string(status_of(solution)),
         show_amount(solution.seconds), show_count(solution.iterations),
         std::isnan(solution.residual) ? "-" : fmt::format("{:.2g}", solution.residual)});
    if (run != nullptr) rows.back().push_back(show_amount(speed_up(*run, solution)));
  }
  TextTable(header, 2, rows.size(), [&](std::size_t r) { return rows[r]; }).write(out);
}

// By simulated blocking, or else by the first solution's. Ties keep the scenario's order.
std::vector<std::size_t> most_blocked(const Results& results, std::size_t count) {
  std::vector<double> blocking(results.scenario.demands().size(), kUndefined);
  for (std::size_t d = 0; d < blocking.size(); ++d) {
    if (results.simulation != nullptr) blocking[d] = results.simulation->demands.at(d).blocking;
    if (std::isnan(blocking[d]) && !results.solutions.empty()) {
      blocking[d] = entry_of(results.solutions.front().blocking.demands, d);
    }
    if (std::isnan(blocking[d])) blocking[d] = -1;
  }
  std::vector<std::size_t> order(blocking.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](std::size_t a, std::size_t b) { return blocking[a] > blocking[b]; });
  order.resize(std::min(count, order.size()));
  return order;
}

void table_demands(std::ostream& out, const Results& results, BlockingTables& tables, bool all) {
  const Scenario& scenario = results.scenario;
  const std::size_t total = scenario.demands().size();
  const std::vector<std::size_t> order = most_blocked(results, all ? total : kDemandsShown);
  if (order.size() < total) {
    out << fmt::format("The {} most blocked of {} demands (--all lists the rest):\n", order.size(),
                       show_count(total));
  } else {
    out << "Demands, the most blocked first:\n";
  }
  const bool with_class = scenario.classes().size() > 1;
  const Cells names = with_class ? Cells{"from", "to", "class"} : Cells{"from", "to"};
  tables.write(out, names, order.size(), [&](std::size_t r) {
    const std::size_t d = order[r];
    const Demand& demand = scenario.demands()[d];
    BlockingRow row{{scenario.nodes()[demand.from].name, scenario.nodes()[demand.to].name}};
    if (with_class) row.names.push_back(scenario.classes()[demand.traffic_class].name);
    if (results.simulation != nullptr) row.simulated = &results.simulation->demands[d];
    for (const Solution& solution : results.solutions) {
      row.solved.push_back(entry_of(solution.blocking.demands, d));
    }
    return row;
  });
}

void table_links(std::ostream& out, const Results& results) {
  const Scenario& scenario = results.scenario;
  Cells header{"from", "to", "capacity"};
  if (results.simulation != nullptr) header.insert(header.end(), {"simulated", "low", "high"});
  for (const Solution& solution : results.solutions) header.emplace_back(name_of(solution.method));
  out << "Link utilisation:\n";
  TextTable(header, 2, scenario.links().size(), [&](std::size_t j) {
    const Link& link = scenario.links()[j];
    Cells cells{scenario.nodes()[link.from].name, scenario.nodes()[link.to].name,
                show_count(link.capacity)};
    if (results.simulation != nullptr) {
      const Interval& busy = results.simulation->utilisation.at(j);
      for (const double x : {busy.value, busy.low, busy.high}) cells.push_back(show_probability(x));
    }
    for (const Solution& solution : results.solutions) {
      const std::vector<LinkSolution>& links = solution.blocking.links;
      cells.push_back(show_probability(j < links.size() ? links[j].utilisation : kUndefined));
      if (solution.end != SolveEnd::converged) cells.back() += BlockingTables::kUnconvergedMark;
    }
    return cells;
  }).write(out);
}

}  // namespace

void write_table(std::ostream& out, const Results& results, bool all) {
  BlockingTables tables(results);
  table_heading(out, results);
  table_totals(out << '\n', results, tables);
  if (!results.errors.empty()) table_errors(out << '\n', results);
  table_costs(out << '\n', results);
  if (results.simulation != nullptr && (all || !results.solved)) {
    table_traffic(out << '\n', *results.simulation);
  }
  table_demands(out << '\n', results, tables, all);
  if (all) table_links(out << '\n', results);
  tables.write_legend(out);
}

}  // namespace lossnet

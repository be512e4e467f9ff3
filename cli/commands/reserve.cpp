#include <fmt/format.h>

#include <map>
#include <memory>

#include "cli/commands/commands.hpp"
#include "cli/jobs/planning_job.hpp"
#include "cli/options/values.hpp"
#include "lossnet/error.hpp"
#include "lossnet/names.hpp"
#include "planning/planners.hpp"
#include "planning/reserve/findings.hpp"

namespace lossnet::cli {
namespace {

// What --demand-bound may call a demand, the most general name first.
std::vector<std::string> demand_names(const Scenario& scenario, const Demand& demand) {
  const std::string& calls = scenario.classes()[demand.traffic_class].name;
  const std::string& from = scenario.nodes()[demand.from].name;
  const std::string& to = scenario.nodes()[demand.to].name;
  const std::string pair = from + ':' + to;
  const std::string back = scenario.spec().directed ? pair : to + ':' + from;
  return {calls, back, pair, back + ':' + calls, pair + ':' + calls};
}

std::vector<std::optional<double>> bounds_by_demand(const ClassValues& given,
                                                    const Scenario& scenario) {
  if (given.empty()) return {};
  std::map<std::string, double> named;
  for (const auto& [name, bound] : given.named()) {
    if (named.emplace(name, bound).second) continue;
    throw InputError(fmt::format("--demand-bound: \"{}\" is given twice", name));
  }
  std::map<std::string, double> unused = named;
  std::vector<std::optional<double>> bounds(scenario.demands().size(), given.unnamed());
  for (std::size_t d = 0; d < bounds.size(); ++d) {
    if (!(scenario.demands()[d].rate > 0)) continue;
    for (const std::string& name : demand_names(scenario, scenario.demands()[d])) {
      if (named.contains(name)) bounds[d] = named.at(name);
      unused.erase(name);
    }
  }
  if (unused.empty()) return bounds;
  throw InputError(fmt::format(
      "--demand-bound: \"{}\" names no demand with traffic; write CLASS, FROM:TO or FROM:TO:CLASS",
      unused.begin()->first));
}

std::vector<std::optional<int>> units_by_class(const ClassValues& given, const Scenario& scenario) {
  std::vector<std::optional<int>> units;
  units.reserve(scenario.classes().size());
  for (const std::optional<double>& value : given.by_class(scenario.classes())) {
    units.push_back(value ? std::optional(static_cast<int>(*value)) : std::nullopt);
  }
  return units;
}

struct ReserveJob : PlanningJob {
  ReserveOptions asked;
  std::optional<ReserveObjective> objective;
  ClassValues revenues;
  ClassValues class_bounds;
  ClassValues demand_bounds;
  ClassValues least;
  ClassValues most;

  OptionGroup goal_group() {
    return {"Goal",
            {{"--objective", "NAME",
              "blocking (weighted by arrivals), carried-weighted (blocking weighted by carried "
              "calls), bandwidth or revenue (carried). Default: revenue with --revenue, else "
              "blocking.",
              [this](Word text) { objective = parse_reserve_objective(text); }},
             revenue_option(revenues),
             class_bounds.option("--bound", "[CLASS=]P,...",
                                 "The most blocking for the class, or for every class.",
                                 parse_fraction),
             demand_bounds.option("--demand-bound", "[WHICH=]P,...",
                                  "The most blocking for every demand, or for each that WHICH "
                                  "names: CLASS, FROM:TO or FROM:TO:CLASS.",
                                  parse_fraction)}};
  }

  OptionGroup search_group() {
    const auto units = [](std::string_view text) { return parse_int(text, 0); };
    return {
        "Design",
        {by_option(),
         {"--vary", "WHAT",
          "reserve, reserve-alternate or both. Default: reserve-alternate for a single class with "
          "alternate routes, else reserve.",
          [this](Word text) { asked.vary = parse_reservation(text); }},
         least.option("--min", "[CLASS=]N,...", "The least value tried. Default: 0.", units),
         most.option("--max", "[CLASS=]N,...",
                     "The largest value tried. Default: --min plus 10 or twice the widest "
                     "bandwidth, whichever is more.",
                     units),
         {"--clear-links", "",
          "Drop the links' own reserve values, which otherwise override the design.",
          [this](Word) { asked.clear_links = true; }},
         {"--search", "NAME", "exhaustive or local. Default: exhaustive if the problem is small.",
          [this](Word text) { asked.search = parse_reserve_search(text); }},
         {"--starts", "N", fmt::format("The starts of a local search. Default: {}.", asked.starts),
          [this](Word text) { asked.starts = parse_int(text, 1, 100'000); }},
         write_option("Write the scenario with the design, or the nearest one, to FILE.")}};
  }

  [[nodiscard]] ReserveOptions options_for(const Scenario& scenario) const {
    ReserveOptions options = asked;
    options.objective = objective.value_or(revenues.empty() ? ReserveObjective::blocking
                                                            : ReserveObjective::revenue);
    if (!revenues.empty() && options.objective != ReserveObjective::revenue) {
      throw InputError("--revenue needs --objective revenue");
    }
    options.revenues = revenues_of(revenues, scenario.classes());
    options.least = units_by_class(least, scenario);
    options.most = units_by_class(most, scenario);
    options.class_bounds = class_bounds.by_class(scenario.classes());
    options.demand_bounds = bounds_by_demand(demand_bounds, scenario);
    options.solve = solve_options(scenario);
    if (!by_simulation) return options;
    if (method) require_support("reserve", scenario, method);
    if (simulation.precision_asked)
      throw InputError("--by simulation takes --calls, and not --precision");
    options.simulation = simulation.options;
    return options;
  }

  [[nodiscard]] Exit execute() {
    const Scenario scenario = read_scenario(input.file, input.overrides);
    const ReserveOptions options = options_for(scenario);
    return run({input.file}, [&](const Control& control) {
      const ReserveResult result = design_reservation(scenario, options, control);
      if (!result.interrupted) design = result.scenario;
      return planning::reserve_findings(scenario, options, result, verification(), control);
    });
  }
};

}  // namespace

Command reserve_command() {
  const auto job = std::make_shared<ReserveJob>();
  return {.name = "reserve",
          .summary = "Find the best trunk reservation for each class.",
          .description =
              "Searches the classes' reserve or reserve_alternate for the best objective within "
              "bounds on blocking, and prints the trade-off and the Pareto front. If no setting "
              "meets the bounds, it gives the nearest and exits with status 3.",
          .examples = {"complete5 --bound video=0.02 --verify",
                       "complete5 --bound video=0.02 --by simulation",
                       "complete5 --vary both --write best.toml"},
          .groups = job->groups(
              {job->input.group(), job->goal_group(), job->search_group(), job->solver_group()},
              {"classes", "tradeoff", "front", "designs", "bounds", "gains"}),
          .run = [job] { return job->execute(); }};
}

}  // namespace lossnet::cli

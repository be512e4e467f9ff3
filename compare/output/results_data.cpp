// Blocking results as CSV and JSON.
#include "analytic/methods/methods.hpp"
#include "compare/comparison/undefined.hpp"
#include "compare/output/results.hpp"
#include "lossnet/hybrid.hpp"
#include "model/scenario/link_usage.hpp"

namespace lossnet {
namespace {

void csv_simulated(CsvWriter& csv, const SimulationResult& run, std::size_t d) {
  const BlockingEstimate& estimate = run.demands.at(d);
  const bool unmixed = !run.mixed && run.end != SimulationEnd::interrupted;
  csv.word("simulation").word(unmixed ? "not-mixed" : status_of(run)).number(estimate.blocking);
  csv.number(estimate.low).number(estimate.high).number(run.confidence);
  csv.word(name_of(estimate.evidence)).integer(estimate.offered).integer(estimate.blocked);
  csv.skip(5).number(run.seconds).boolean(run.simultaneous).skip();
  csv.word(name_of(run.estimator)).skip(3).end_row();
}

void csv_error(CsvWriter& csv, double blocking, const SimulationResult* run, std::size_t d) {
  const Position position =
      run == nullptr ? Position::undefined : position_of(blocking, run->demands[d]);
  if (position == Position::undefined) {
    csv.skip(3);
  } else {
    const double simulated = run->demands[d].blocking;
    const double error = blocking - simulated;
    csv.number(error).number(ratio_of(error, simulated)).word(name_of(position));
  }
}

void csv_hybrid(CsvWriter& csv, const Results& results, std::size_t d) {
  const Hybrid& hybrid = *results.hybrid;
  const bool converged = hybrid.end == SolveEnd::converged;
  const Interval& last = hybrid.demands.at(d);
  const Interval shown = converged ? last : Interval{kUndefined, kUndefined, kUndefined};
  csv.word("hybrid").word(status_of(hybrid)).number(shown.value);
  csv.number(shown.low).number(shown.high).number(hybrid.confidence);
  csv.word(is_bound(shown) ? name_of(Evidence::bounded) : "").skip(2);
  csv_error(csv, shown.value, results.simulation, d);
  csv.number(converged ? kUndefined : last.value).integer(hybrid.rounds).number(hybrid.seconds);
  csv.boolean(hybrid.simultaneous).skip().word(name_of(hybrid.estimator));
  csv.word(name_of(trust_of(results.scenario, hybrid))).skip(2).end_row();
}

void csv_solved(CsvWriter& csv, const Solution& solution, const SimulationResult* run,
                std::size_t d) {
  const bool converged = solution.end == SolveEnd::converged;
  const double iterate = entry_of(solution.blocking.demands, d);
  const double blocking = converged ? iterate : kUndefined;
  csv.word(name_of(solution.method)).word(status_of(solution.end)).number(blocking).skip(6);
  csv_error(csv, blocking, run, d);
  csv.number(converged ? kUndefined : iterate).integer(solution.iterations);
  csv.number(solution.seconds).skip();
  const std::vector<Blocking>& others = solution.other_fixed_points;
  csv.number(others.empty() ? kUndefined : entry_of(others.front().demands, d)).skip();
  csv.word(name_of(solution.trust)).word(solution.automatic ? name_of(automatic_method()) : "");
  csv.number(solution.trust == Trust::bound ? solution.blocking.network : kUndefined).end_row();
}

using Layout = JsonWriter::Layout;

void json_estimate(JsonWriter& json, const BlockingEstimate& estimate) {
  json.integer("offered", estimate.offered);
  json.integer("blocked", estimate.blocked);
  json_interval(json, "blocking", {estimate.blocking, estimate.low, estimate.high});
  json.text("evidence", name_of(estimate.evidence));
}

void json_simulation(JsonWriter& json, const Scenario& scenario, const SimulationResult& run) {
  json.text("engine", name_of(run.engine));
  json.text("estimator", name_of(run.estimator));
  json.boolean("changed_estimator", run.changed_estimator);
  json.text("status", status_of(run));
  json.integer("seed", run.seed);
  json.integer("replications", run.replications);
  json.integer("calls", run.calls);
  json.number("warmup", run.warmup);
  json.number("confidence", run.confidence);
  json.boolean("simultaneous", run.simultaneous);
  json.boolean("mixed", run.mixed);
  json.number("seconds", run.seconds);
  json.object("network", Layout::one_line, [&] { json_estimate(json, run.network); });
  json_measure(json, "carried_erlangs", run.carried_erlangs);
  json_measure(json, "mean_hops", run.mean_hops);
  json_measure(json, "alternate_share", run.alternate_share);
  json_classes(json, scenario, [&](std::size_t s) { json_estimate(json, run.classes.at(s)); });
  json_demands(json, scenario, [&](std::size_t d) { json_estimate(json, run.demands.at(d)); });
  json_links(json, scenario,
             [&](std::size_t j) { json_interval(json, "utilisation", run.utilisation.at(j)); });
}

void json_blocking(JsonWriter& json, const Scenario& scenario, const Blocking& blocking) {
  json.object("network", Layout::one_line, [&] { json.number("blocking", blocking.network); });
  json_classes(json, scenario,
               [&](std::size_t s) { json.number("blocking", entry_of(blocking.classes, s)); });
  json_demands(json, scenario,
               [&](std::size_t d) { json.number("blocking", entry_of(blocking.demands, d)); });
  const LinkSolution unsolved{kUndefined, {}};
  json_links(json, scenario, [&](std::size_t j) {
    const LinkSolution& link = j < blocking.links.size() ? blocking.links[j] : unsolved;
    json.number("utilisation", link.utilisation);
    json.object("blocking", Layout::one_line, [&] {
      for (std::size_t s = 0; s < scenario.classes().size(); ++s) {
        json.number(scenario.classes()[s].name, entry_of(link.blocking, s));
      }
    });
  });
}

void json_solution(JsonWriter& json, const Scenario& scenario, const Solution& solution) {
  const MethodRow& method = method_row(solution.method);
  json.text("method", method.name);
  if (solution.automatic) json.text("chosen_by", name_of(automatic_method()));
  json.text("trust", name_of(solution.trust));
  if (method.uses_link_model) json.text("link_model", name_of(solution.link_model));
  json.text("status", status_of(solution.end));
  json.boolean("converged", solution.end == SolveEnd::converged);
  json.integer("iterations", solution.iterations);
  if (method.nested) json.integer("inner_iterations", solution.inner_iterations);
  json.number("residual", solution.residual);
  json.number("seconds", solution.seconds);
  json_blocking(json, scenario, solution.blocking);
  const std::vector<Blocking>& others = solution.other_fixed_points;
  if (others.empty()) return;
  json.objects(
      "other_fixed_points", others.size(),
      [&](std::size_t i) { json_blocking(json, scenario, others[i]); }, Layout::lines);
}

}  // namespace

void csv_rows(const Results& results, std::size_t d, const std::function<CsvWriter&()>& start) {
  if (results.simulation != nullptr) csv_simulated(start(), *results.simulation, d);
  for (const Solution& solution : results.solutions) {
    csv_solved(start(), solution, results.simulation, d);
  }
  if (results.hybrid != nullptr) csv_hybrid(start(), results, d);
}

void csv_demands(const Results& results, const std::function<CsvWriter&()>& start) {
  const Scenario& scenario = results.scenario;
  for (std::size_t d = 0; d < scenario.demands().size(); ++d) {
    const Demand& demand = scenario.demands()[d];
    csv_rows(results, d, [&]() -> CsvWriter& {
      CsvWriter& csv = start().name(scenario.nodes()[demand.from].name);
      csv.name(scenario.nodes()[demand.to].name);
      return csv.name(scenario.classes()[demand.traffic_class].name).number(demand.erlangs);
    });
  }
}

void json_error(JsonWriter& json, const ErrorSummary& error) {
  const auto sizes = [&](const auto& of) {
    json.number("weighted", of.weighted);
    json.number("median_relative", of.median_relative);
    json.number("max_absolute", of.max_absolute);
  };
  json.object("error", Layout::one_line, [&] {
    sizes(error);
    json.number("inside", error.inside);
    json.number("above", error.above);
    json.number("below", error.below);
    json.integer("bounded_demands", error.bounded_demands);
    json.number("blocking_share", error.blocking_share);
  });
  if (!error.against_exact) return;
  json.object("exact_error", Layout::one_line, [&] { sizes(*error.against_exact); });
}

void write_json_fields(JsonWriter& json, const Results& results) {
  if (results.simulation != nullptr) {
    json.object("simulation", Layout::lines,
                [&] { json_simulation(json, results.scenario, *results.simulation); });
  }
  if (!results.solved) return;
  const auto solution = [&](std::size_t i) {
    json_solution(json, results.scenario, results.solutions[i]);
    if (i < results.errors.size()) json_error(json, results.errors[i]);
  };
  json.objects("solutions", results.solutions.size(), solution, Layout::lines);
}

void json_model(JsonWriter& json, const Scenario& scenario) {
  const std::vector<Demand>& demands = scenario.demands();
  json.object("model", JsonWriter::Layout::lines, [&] {
    json.text("policy", name_of(scenario.policy()));
    json.boolean("route_choice", has_route_choice(scenario));
    json.boolean("directed", scenario.spec().directed);
    json.objects("nodes", scenario.nodes().size(), [&](std::size_t i) {
      const Node& node = scenario.nodes()[i];
      json.text("name", node.name);
      if (!node.group.empty()) json.text("group", node.group);
      if (node.x) json.number("x", *node.x);
      if (node.y) json.number("y", *node.y);
    });
    json_links(json, scenario, [&](std::size_t j) {
      json.integer("capacity", scenario.links()[j].capacity);
      if (scenario.links()[j].state != LinkState::up) json.boolean("down", true);
    });
    json_classes(json, scenario, [&](std::size_t s) {
      json.integer("bandwidth", scenario.classes()[s].bandwidth);
      json.number("holding", scenario.classes()[s].holding);
    });
    json.values("erlangs", demands.size(),
                [&](std::size_t d) { json.number({}, demands[d].erlangs); });
    json.values("hops", demands.size(), [&](std::size_t d) {
      const RouteList routes = scenario.routes(demands[d].pair);
      json.number({}, routes.empty() ? kUndefined : static_cast<double>(routes[0].size()));
    });
  });
}

}  // namespace lossnet

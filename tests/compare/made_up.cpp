#include "made_up.hpp"

namespace lossnet::testing {

Scenario star(const std::vector<std::string>& names) {
  ScenarioSpec spec{.nodes = {{"hub"}}, .classes = {{.name = "voice", .holding = 2}}};
  for (const std::string& name : names) {
    const auto node = static_cast<NodeId>(spec.nodes.size());
    spec.nodes.push_back({name});
    spec.links.push_back({0, node, 10});
    spec.demands.push_back({.from = 0, .to = node, .load = 2.0 * node});
  }
  return Scenario(spec);
}

Comparison made_up(const Scenario& scenario, const std::vector<double>& simulated,
                   const std::vector<double>& approximate) {
  Comparison result;
  SimulationResult& run = result.simulation;
  for (const double p : simulated) {
    run.demands.push_back({p, 0.9 * p, 1.1 * p, Evidence::estimated, 1000, 25});
  }
  run.network = run.demands.front();
  run.classes.assign(scenario.classes().size(), run.network);
  run.utilisation.assign(scenario.links().size(), {0.5, 0.25, 0.75});
  run.confidence = 0.95;
  run.seconds = 6;

  const std::vector<double> by_class(scenario.classes().size(), approximate.front());
  const std::vector<LinkSolution> links(scenario.links().size(), {0.625, by_class});
  const Solution solution{.end = SolveEnd::converged,
                          .iterations = 7,
                          .seconds = 0.25,
                          .blocking = {approximate.front(), by_class, approximate, links},
                          .warnings = {}};
  result.solutions = {solution};
  result.errors = {error_summary(scenario, run, solution)};
  return result;
}

std::vector<std::string> split(const std::string& text, char separator) {
  std::vector<std::string> parts;
  std::istringstream in(text);
  for (std::string part; std::getline(in, part, separator);) parts.push_back(part);
  return parts;
}

}  // namespace lossnet::testing

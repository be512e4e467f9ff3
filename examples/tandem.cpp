// Calls from A to C hold one circuit on each of two links. The links fill and empty together, so
// an approximation that takes them to be independent overstates the blocking.
#include <iostream>

#include "lossnet/compare.hpp"
#include "lossnet/error.hpp"
#include "lossnet/output.hpp"

int main() try {
  lossnet::ScenarioSpec spec;
  spec.nodes = {{.name = "A"}, {.name = "B"}, {.name = "C"}};
  spec.links = {{.from = 0, .to = 1, .capacity = 10}, {.from = 1, .to = 2, .capacity = 10}};
  spec.demands = {{.from = 0, .to = 2, .load = 7}};
  const lossnet::Scenario scenario(spec);

  lossnet::CompareOptions options;
  options.simulation.calls = 1'000'000;
  options.methods = {lossnet::Method::reduced_load, lossnet::Method::exact};
  const lossnet::Comparison result = lossnet::compare(scenario, options);

  // Read both lists: they tell of a demand with no route, or a solver that did not converge.
  for (const auto& warning : scenario.warnings()) std::cerr << warning << '\n';
  for (const auto& warning : lossnet::warnings_of(result)) std::cerr << warning << '\n';

  const lossnet::BlockingEstimate& simulated = result.simulation.network;
  std::cout << "simulated " << simulated.blocking << " in " << simulated.low << " to "
            << simulated.high << '\n';
  for (const lossnet::Solution& solution : result.solutions) {
    const double blocking = solution.blocking.network;
    std::cout << name_of(solution.method) << ' ' << blocking << ' '
              << name_of(lossnet::position_of(blocking, simulated)) << '\n';
  }
} catch (const lossnet::InputError& error) {
  std::cerr << error.what() << '\n';
  return 2;
}

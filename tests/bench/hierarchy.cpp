// The hierarchical method against the flat one, on transit-stub networks with fixed routing.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "cases.hpp"
#include "lossnet/generate.hpp"
#include "lossnet/solve.hpp"
#include "measure.hpp"

namespace lossnet::bench {
namespace {

// Gravity traffic between all pairs. Links are offered 100 Erlangs on average, and each has
// room for two standard deviations over its own load.
ScenarioSpec planned_transit_stub(GeneratorOptions shape) {
  shape.kind = NetworkKind::transit_stub;
  ScenarioSpec spec = generate_network(shape);
  spec.demands = gravity_demands(spec, 1);
  const Scenario routed(spec);
  std::vector<double> loads(spec.links.size());
  double total = 0;
  for (const Demand& demand : routed.demands()) {
    for (const LinkId link : routed.routes(demand.pair)[0]) {
      loads[link] += demand.erlangs;
      total += demand.erlangs;
    }
  }
  spec.scale = 100 * static_cast<double>(loads.size()) / total;
  for (std::size_t l = 0; l < loads.size(); ++l) {
    const double load = spec.scale * loads[l];
    spec.links[l].capacity = static_cast<int>(std::ceil(load + 2 * std::sqrt(load))) + 1;
  }
  return spec;
}

void race_methods(ScenarioSpec spec, double load) {
  spec.scale *= load;
  const Scenario scenario(std::move(spec));
  Solution flat;
  Solution layered;
  const auto contender = [&](Method method, Solution& solution) {
    return Contender{.name = std::string(name_of(method)), .run = [&, method] {
                       solution = solve(scenario, {.method = method}, {.threads = 1});
                       return solution.blocking.network;
                     }};
  };
  const std::vector<Timing> times =
      race({contender(Method::reduced_load, flat), contender(Method::hierarchical, layered)},
           scenario.nodes().size() < 500 ? 20 : 3);
  double gap = 0;
  for (std::size_t d = 0; d < scenario.demands().size(); ++d) {
    gap = std::max(gap, std::abs(flat.blocking.demands[d] - layered.blocking.demands[d]));
  }
  fmt::print("{:>6} {:>5} {:>9.5f} {:>9.3f} {:>6} {:>9.3f} {:>6} {:>6} {:>8.2f}x {:>8.1e}\n",
             scenario.nodes().size(), load, flat.blocking.network, 1e3 * times[0].cpu_seconds,
             flat.iterations, 1e3 * times[1].cpu_seconds, layered.iterations,
             layered.inner_iterations, times[0].cpu_seconds / times[1].cpu_seconds, gap);
}

}  // namespace

void hierarchy_speed(const std::vector<Case>& /*cases*/) {
  fmt::print("Flat against hierarchical, on one thread, with the cutting of routes\n");
  fmt::print("{:>6} {:>5} {:>9} {:>9} {:>6} {:>9} {:>6} {:>6} {:>9} {:>8}\n", "nodes", "load",
             "blocking", "flat ms", "passes", "hier. ms", "outer", "inner", "speed-up", "gap");
  for (const GeneratorOptions& shape :
       {GeneratorOptions{.transit_nodes = 3, .stubs = 1, .stub_nodes = 6},
        GeneratorOptions{.transit_nodes = 4, .stubs = 3, .stub_nodes = 8},
        GeneratorOptions{.transit_domains = 10, .transit_nodes = 4, .stubs = 3, .stub_nodes = 8}}) {
    const ScenarioSpec spec = planned_transit_stub(shape);
    for (const double load : {1.0, 1.3}) race_methods(spec, load);
  }
}

}  // namespace lossnet::bench

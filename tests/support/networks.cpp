#include "support/networks.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "lossnet/scenario.hpp"
#include "support/dice.hpp"

namespace lossnet::testing {

ScenarioSpec with_nodes(int count) {
  ScenarioSpec spec;
  for (int i = 0; i < count; ++i) spec.nodes.push_back({.name = std::to_string(i)});
  return spec;
}

std::vector<double> first_route_loads(ScenarioSpec spec) {
  spec.routing.policy = Policy::fixed;
  const Scenario scenario(std::move(spec));
  std::vector<double> loads(scenario.links().size());
  for (const Demand& demand : scenario.demands()) {
    const RouteList routes = scenario.routes(demand.pair);
    if (routes.empty()) continue;
    for (const LinkId link : routes[0]) {
      loads[link] += demand.erlangs * scenario.classes()[demand.traffic_class].bandwidth;
    }
  }
  return loads;
}

ScenarioSpec single_link(int capacity, double erlangs) {
  return {.nodes = {{.name = "A"}, {.name = "B"}},
          .links = {{.from = 0, .to = 1, .capacity = capacity}},
          .demands = {{.from = 0, .to = 1, .load = erlangs}}};
}

ScenarioSpec complete_network(int nodes, int capacity, double erlangs, Policy policy) {
  ScenarioSpec spec = with_nodes(nodes);
  for (int a = 0; a < nodes; ++a) {
    for (int b = a + 1; b < nodes; ++b) spec.links.push_back({a, b, capacity});
  }
  spec.uniform = erlangs;
  spec.routing = {.policy = policy, .max_routes = nodes - 1, .max_hops = 2};
  return spec;
}

ScenarioSpec random_network(const RandomNetwork& shape) {
  Dice dice(shape.seed);
  const int nodes = 2 + shape.links / 2;
  ScenarioSpec spec = with_nodes(nodes);
  spec.directed = dice.below(5) == 0;
  spec.routing = {.policy = shape.policy, .max_routes = shape.max_routes};
  const auto other_than = [&](int node) { return (node + 1 + dice.below(nodes - 1)) % nodes; };

  for (int s = 0; s < shape.classes; ++s) {
    spec.classes.push_back({.name = std::string("class") + std::to_string(s),
                            .bandwidth = 1 + dice.below(s + 1),
                            .holding = shape.unequal_holding ? 0.5 + 2 * dice.unit() : 1,
                            .reserve = shape.reservation ? dice.below(2) : 0,
                            .reserve_alternate = shape.reservation ? dice.below(3) : 0});
  }
  double capacity = 0;
  for (int l = 0; l < shape.links; ++l) {
    Link link;
    link.to = l + 1 < nodes ? l + 1 : dice.below(nodes);
    link.from = l + 1 < nodes ? dice.below(l + 1) : other_than(link.to);
    const int spread = dice.below(shape.capacity / 2 + 1);
    link.capacity = dice.below(30) == 0 ? 0 : shape.capacity - spread;
    if (shape.link_reservation && dice.below(2) == 0) {
      const ClassId reserved = dice.below(shape.classes);
      link.reserve[reserved] = dice.below(3);
    }
    if (shape.guarantees) {
      for (int s = 0; s < shape.classes; ++s) {
        link.guarantee[s] = dice.below(link.capacity / shape.classes + 1);
      }
    }
    capacity += link.capacity;
    spec.links.push_back(link);
  }
  for (int d = 0; d < shape.demands; ++d) {
    const bool on_first_link = d == 0;
    const int from = on_first_link ? 0 : dice.below(nodes);
    const int to = on_first_link ? 1 : other_than(from);
    const ClassId traffic_class = dice.below(shape.classes);
    const bool idle = !on_first_link && dice.below(15) == 0;
    spec.demands.push_back({from, to, traffic_class, idle ? 0 : 0.2 + dice.unit()});
  }
  const std::vector<double> loads = first_route_loads(spec);
  spec.scale = shape.load * std::max(capacity, 1.0) / std::reduce(loads.begin(), loads.end());
  return spec;
}

ScenarioSpec planned_mesh(int nodes, int max_routes, Policy policy, int capacity,
                          std::uint64_t seed) {
  Dice dice(seed);
  ScenarioSpec spec = with_nodes(nodes);
  for (Node& node : spec.nodes) {
    node.x = dice.unit();
    node.y = dice.unit();
  }
  std::set<std::pair<int, int>> joined;
  for (int a = 1; a < nodes; ++a) {
    const auto distance = [&](int b) {
      return std::hypot(*spec.nodes[a].x - *spec.nodes[b].x, *spec.nodes[a].y - *spec.nodes[b].y);
    };
    std::vector<int> earlier(a);
    std::iota(earlier.begin(), earlier.end(), 0);
    std::sort(earlier.begin(), earlier.end(),
              [&](int b, int c) { return distance(b) < distance(c); });
    for (int k = 0; k < std::min(a, 2); ++k) joined.emplace(earlier[k], a);
  }
  for (const auto& [a, b] : joined) spec.links.push_back({a, b, 1});
  for (int a = 0; a < nodes; ++a) {
    for (int b = a + 1; b < nodes; ++b) spec.demands.push_back({a, b, {}, 0.2 + dice.unit()});
  }
  spec.routing = {.policy = policy, .max_routes = max_routes};

  const std::vector<double> loads = first_route_loads(spec);
  const double mean = std::reduce(loads.begin(), loads.end()) / static_cast<double>(loads.size());
  spec.scale = 0.85 * capacity / mean;
  for (std::size_t l = 0; l < loads.size(); ++l) {
    spec.links[l].capacity = static_cast<int>(std::ceil(capacity * (0.3 + 0.7 * loads[l] / mean)));
  }
  return spec;
}

}  // namespace lossnet::testing

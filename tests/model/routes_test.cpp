#include <algorithm>
#include <functional>

#include "lossnet/scenario.hpp"
#include "support/catch.hpp"
#include "support/networks.hpp"

namespace lossnet::testing {
namespace {

using Paths = std::vector<std::vector<LinkId>>;

Paths routes_of(const Scenario& scenario, const Demand& demand) {
  Paths paths;
  const RouteList routes = scenario.routes(demand.pair);
  for (std::size_t m = 0; m < routes.size(); ++m) {
    paths.emplace_back(routes[m].begin(), routes[m].end());
  }
  return paths;
}

Paths every_path_sorted(const ScenarioSpec& spec, NodeId from, NodeId to) {
  Paths paths;
  std::vector<LinkId> path;
  std::vector<bool> visited(spec.nodes.size());
  const std::function<void(NodeId)> walk = [&](NodeId node) {
    if (visited[node] || std::ssize(path) > spec.routing.max_hops.value_or(99)) return;
    if (node == to) return paths.push_back(path);
    visited[node] = true;
    for (LinkId l = 0; l < std::ssize(spec.links); ++l) {
      path.push_back(l);
      if (spec.links[l].from == node) walk(spec.links[l].to);
      if (spec.links[l].to == node && !spec.directed) walk(spec.links[l].from);
      path.pop_back();
    }
    visited[node] = false;
  };
  walk(from);
  std::sort(paths.begin(), paths.end(), [](const auto& a, const auto& b) {
    return a.size() != b.size() ? a.size() < b.size() : a < b;
  });
  return paths;
}

TEST_CASE("generated routes are the first of all loop-free paths, by hops and then links") {
  const int seed = GENERATE(range(1, 60));
  CAPTURE(seed);
  ScenarioSpec spec = random_network({.seed = static_cast<std::uint64_t>(seed),
                                      .links = 1 + seed % 17,
                                      .max_routes = 1 + seed % 23,
                                      .policy = Policy::sequential});
  if (seed % 3 == 0) spec.routing.max_hops = 3;
  const Scenario scenario(spec);
  for (const Demand& demand : scenario.demands()) {
    Paths expected = every_path_sorted(spec, demand.from, demand.to);
    expected.resize(std::min<std::size_t>(expected.size(), spec.routing.max_routes));
    REQUIRE(routes_of(scenario, demand) == expected);
  }
}

TEST_CASE("a dense dead end does not slow the search for routes that do not exist") {
  ScenarioSpec spec = complete_network(40, 1, 1, Policy::sequential);
  spec.nodes.push_back({.name = "leaf"});
  spec.links.push_back({0, 40, 1});
  spec.uniform.reset();
  spec.demands = {{0, 40, {}, 1}};
  spec.routing.max_hops.reset();
  CHECK(Scenario(spec).route_count() == 1);
}

TEST_CASE("given routes replace generated ones, and serve the opposite pair reversed") {
  ScenarioSpec spec = complete_network(3, 1, 1, Policy::sequential);  // links 0-1, 0-2, 1-2
  spec.uniform.reset();
  spec.demands = {{0, 2, {}, 1}, {2, 0, {}, 1}, {0, 1, {}, 1}};
  spec.routing.routes = {{0, 2, {{0, 2}, {1}}}};
  const Scenario scenario(spec);
  CHECK(routes_of(scenario, scenario.demands()[0]) == Paths{{0, 2}, {1}});
  CHECK(routes_of(scenario, scenario.demands()[1]) == Paths{{2, 0}, {1}});
  CHECK(routes_of(scenario, scenario.demands()[2]) == Paths{{0}, {1, 2}});

  spec.routing.policy = Policy::fixed;
  const Scenario fixed(spec);
  CHECK(routes_of(fixed, fixed.demands()[0]) == Paths{{0, 2}});
  CHECK(fixed.route_count() == 3);
}

}  // namespace
}  // namespace lossnet::testing

#include <algorithm>
#include <cmath>
#include <functional>
#include <random>
#include <tuple>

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
  const auto key = [&](const std::vector<LinkId>& links) {
    long tenths = 0;
    for (const LinkId l : links) tenths += std::lround(10 * spec.links[l].length.value_or(0));
    return std::tuple(spec.routing.metric == Metric::length ? tenths : 0, links.size(), links);
  };
  std::sort(paths.begin(), paths.end(),
            [&](const auto& a, const auto& b) { return key(a) < key(b); });
  return paths;
}

void require_first_paths(const ScenarioSpec& spec) {
  const Scenario scenario(spec);
  for (const Demand& demand : scenario.demands()) {
    Paths expected = every_path_sorted(spec, demand.from, demand.to);
    expected.resize(std::min<std::size_t>(expected.size(), spec.routing.max_routes));
    REQUIRE(routes_of(scenario, demand) == expected);
  }
}

TEST_CASE("generated routes are the first of all loop-free paths, by hops and then links") {
  const int seed = GENERATE(range(1, 60));
  CAPTURE(seed);
  ScenarioSpec spec = random_network({.seed = static_cast<std::uint64_t>(seed),
                                      .links = 1 + seed % 17,
                                      .max_routes = 1 + seed % 23,
                                      .policy = Policy::sequential});
  if (seed % 3 == 0) spec.routing.max_hops = 3;
  require_first_paths(spec);
}

TEST_CASE(
    "routes by length are the first of all loop-free paths, with ties, zeros and hop limits") {
  const int seed = GENERATE(range(0, 120));
  CAPTURE(seed);
  std::mt19937 random(seed);
  const auto below = [&](int count) { return static_cast<int>(random() % count); };
  const int nodes = 3 + below(14);
  ScenarioSpec spec{.directed = seed % 4 == 0, .uniform = 1};
  for (int i = 0; i < nodes; ++i) spec.nodes.push_back({std::to_string(i)});
  const int lengths = 1 + below(12);
  for (int i = nodes + below(spec.directed ? 20 : 7); i > 0; --i) {
    const NodeId from = below(nodes);
    spec.links.push_back(
        {from, (from + 1 + below(nodes - 1)) % nodes, 1, "", below(lengths) / 10.0});
  }
  spec.routing = {.policy = Policy::sequential,
                  .max_routes = 1 + below(12),
                  .metric = seed % 7 == 0 ? Metric::hops : Metric::length};
  if (seed % 3 > 0) spec.routing.max_hops = 1 + below(6);
  require_first_paths(spec);
}

TEST_CASE("routing by length names a link that has none, and tells small lengths beside huge") {
  ScenarioSpec spec = complete_network(3, 1, 1, Policy::fixed);  // links 0-1, 0-2, 1-2
  spec.routing.metric = Metric::length;
  spec.links[0].length = 1;
  spec.links[2].length = 1;
  CHECK_THROWS_WITH(Scenario(spec), Catch::Matchers::StartsWith("network.links[1]: the link from"));
  spec.links[1].length = 2.5;
  spec.links.push_back({0, 2, 1, "", 1e15});
  const Scenario scenario(spec);
  CHECK(routes_of(scenario, scenario.demands()[1]) == Paths{{0, 2}});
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

#include <set>

#include "lossnet/error.hpp"
#include "lossnet/layered_routes.hpp"
#include "lossnet/scenario_file.hpp"
#include "support/catch.hpp"
#include "support/networks.hpp"

namespace lossnet::testing {
namespace {

constexpr std::string_view kTwoCoasts = R"(
[network]
capacity = 5
nodes = [{ name = "a", group = "west" }, { name = "b", group = "west" },
         { name = "c", group = "east/metro" }, { name = "d", group = " east / metro/" },
         { name = "e", group = "east" }]
links = [{ from = "a", to = "b" }, { from = "b", to = "c" }, { from = "c", to = "d" },
         { from = "d", to = "e" }, { from = "e", to = "a" }]
[traffic]
demands = [{ from = "a", to = "d", erlangs = 1 }]
[routing]
policy = "hierarchical"
)";

}  // namespace

TEST_CASE("groups nest by their names, and a link belongs to the innermost that holds it") {
  const Groups groups(parse_scenario(kTwoCoasts).spec());
  REQUIRE(groups.all().size() == 4);
  const GroupId metro = groups.find("east/metro");
  CHECK(groups.all()[metro].parent == groups.find("east"));
  CHECK(groups.of_node(3) == metro);
  CHECK(groups.of_link(1) == 0);
  CHECK(groups.of_link(2) == metro);
  CHECK(groups.of_link(3) == groups.find("east"));
  CHECK_THROWS_WITH(groups.find("wets"), ContainsSubstring("west"));
}

TEST_CASE("a leg has a way for each link between the groups, with legs to and from the borders") {
  const Scenario scenario = parse_scenario(std::string(kTwoCoasts) + "groups.east = 'sequential'");
  const LayeredRoutes& layers = *scenario.layered_routes();
  const Leg& whole = layers.legs()[layers.leg_of(0)];
  REQUIRE(whole.ways == 2);
  CHECK(layers.links(whole.first_way)[0] == 1);
  CHECK(layers.links(whole.first_way + 1)[0] == 4);
  const std::span<const LegId> inner = layers.inner_legs(whole.first_way);
  REQUIRE(inner.size() == 2);
  CHECK(layers.legs()[inner[0]].policy == Policy::max_residual);
  CHECK(layers.legs()[inner[1]].policy == Policy::sequential);
  const Route first = scenario.routes(0)[0];
  CHECK(std::vector(first.begin(), first.end()) == std::vector<LinkId>{0, 1, 2});
}

TEST_CASE("hierarchical routing joins every pair that flat routing joins, without a loop") {
  for (std::uint64_t seed = 1; seed <= 40; ++seed) {
    ScenarioSpec spec = random_network({.seed = seed, .links = 24, .demands = 40});
    for (std::size_t n = 0; n < spec.nodes.size(); ++n) {  // scattered, so often disconnected
      spec.nodes[n].group = std::array{"", "a", "a/x", "a/y", "b", "b/z/deep"}[(n * n + seed) % 6];
    }
    const Scenario flat(spec);
    spec.routing.policy = Policy::hierarchical;
    const Scenario layered(spec);
    for (const Demand& demand : layered.demands()) {
      const RouteList routes = layered.routes(demand.pair);
      REQUIRE(routes.size() == flat.routes(demand.pair).size());
      if (routes.empty()) continue;
      NodeId here = demand.from;
      std::set<NodeId> seen{here};
      for (const LinkId l : routes[0]) {
        const Link& link = spec.links[l];
        REQUIRE((link.from == here || (!spec.directed && link.to == here)));
        here = link.from == here ? link.to : link.from;
        REQUIRE(seen.insert(here).second);
      }
      CHECK(here == demand.to);
    }
  }
}

TEST_CASE("hierarchical routing refuses what it cannot use, by name") {
  const std::string text(kTwoCoasts);
  CHECK_THROWS_WITH(parse_scenario(text + "groups.eastt = 'fixed'"),
                    ContainsSubstring("\"east\"?"));
  CHECK_THROWS_WITH(parse_scenario(text + "groups.east = 'sticky-random'"),
                    ContainsSubstring("inside a group"));
  CHECK_THROWS_WITH(Scenario(complete_network(3, 1, 1, Policy::hierarchical)),
                    ContainsSubstring("no node has one"));
}

}  // namespace lossnet::testing

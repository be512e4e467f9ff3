#include "lossnet/find_groups.hpp"

#include <string>

#include "lossnet/error.hpp"
#include "support/catch.hpp"

namespace lossnet {
namespace {

// Cliques in a ring. Node n is in clique n % cliques, so the numbering gives nothing away.
ScenarioSpec planted_cliques(int cliques, int size) {
  ScenarioSpec spec;
  for (int a = 0; a < cliques * size; ++a) {
    spec.nodes.push_back({std::to_string(a), "old"});
    for (int b = a % cliques; b < a; b += cliques) spec.links.push_back({b, a, 1});
  }
  for (int c = 0; c < cliques; ++c) spec.links.push_back({c, cliques + (c + 1) % cliques, 1});
  return spec;
}

TEST_CASE("planted clusters are found, with or without their number") {
  for (const int cliques : {3, 30}) {
    for (const std::optional<int> count : {std::optional<int>(), std::optional(cliques)}) {
      ScenarioSpec spec = planted_cliques(cliques, 25);
      spec.routing.group_policies["old"] = Policy::fixed;
      REQUIRE(find_groups(spec, count) == cliques);
      CHECK(spec.routing.group_policies.empty());
      for (int n = 0; n < std::ssize(spec.nodes); ++n) {
        REQUIRE(spec.nodes[n].group == "g" + std::to_string(1 + n % cliques));
      }
    }
  }
}

TEST_CASE("found groups are connected: on a line, k groups have k - 1 borders") {
  ScenarioSpec line{.nodes = std::vector<Node>(20)};
  for (int n = 1; n < 20; ++n) line.links.push_back({n - 1, n, 1});
  for (int count = 1; count <= 20; ++count) {
    REQUIRE(find_groups(line, count) == count);
    int borders = 0;
    for (int n = 1; n < 20; ++n) borders += line.nodes[n].group != line.nodes[n - 1].group ? 1 : 0;
    CHECK(borders == count - 1);
  }
}

TEST_CASE("an impossible number of groups is refused, and the old ones stay") {
  ScenarioSpec spec = planted_cliques(3, 4);
  spec.nodes.push_back({"alone"});
  for (const int count : {0, 1, 14}) CHECK_THROWS_AS(find_groups(spec, count), InputError);
  CHECK(spec.nodes[0].group == "old");
}

}  // namespace
}  // namespace lossnet

// The simulator's hierarchical policy against its exact Markov chain.
#include "lossnet/compare.hpp"
#include "support/catch.hpp"
#include "support/networks.hpp"

namespace lossnet::testing {

TEST_CASE("Exact and simulated blocking agree under the hierarchical policy", "[exact]") {
  const Policy inside =
      GENERATE(Policy::fixed, Policy::sequential, Policy::max_residual, Policy::least_loaded);
  const bool reserved = GENERATE(false, true);
  CAPTURE(name_of(inside), reserved);
  ScenarioSpec spec{
      .nodes = {{"A", "west/metro"}, {"B", "west/metro"}, {"C", "west"}, {"D", "east"}},
      .links = {{0, 1, 2}, {0, 1, 3}, {0, 1, 2}, {1, 2, 3}, {0, 2, 2}, {2, 3, 3}, {1, 3, 2}},
      .classes = {{.name = "narrow", .reserve_alternate = reserved ? 1 : 0},
                  {.name = "wide", .bandwidth = 2, .holding = 2}},
      .demands = {{0, 3, 0, 2}, {0, 1, 0, 2}, {2, 3, 1, 0.4}}};
  if (reserved) spec.links[5].reserve[0] = 1;
  spec.routing.policy = Policy::hierarchical;
  spec.routing.group_policies["west/metro"] = inside;
  const Comparison result = compare(
      Scenario(spec),
      {.simulation = {.calls = 300'000, .confidence = 1 - 5.7e-7}, .methods = {Method::exact}});
  const Solution& exact = result.solutions[0];
  REQUIRE(exact.end == SolveEnd::converged);
  for (std::size_t d = 0; d < spec.demands.size(); ++d) {
    const BlockingEstimate& estimate = result.simulation.demands[d];
    CHECK(position_of(exact.blocking.demands[d], estimate) == Position::inside);
    CHECK(estimate.high < 1.5 * estimate.low);
  }
  for (std::size_t l = 0; l < spec.links.size(); ++l) {
    const Interval& busy = result.simulation.utilisation[l];
    if (busy.value == 0) continue;
    CHECK(exact.blocking.links[l].utilisation ==
          Approx((busy.low + busy.high) / 2).margin((busy.high - busy.low) / 2));
  }
}

TEST_CASE("Exact refuses a large hierarchical scenario", "[exact]") {
  ScenarioSpec spec = planned_mesh(GENERATE(12, 60), 8, Policy::hierarchical);
  for (Node& node : spec.nodes) node.group = node.x < spec.nodes[0].x ? "west" : "east";
  const Scenario scenario(spec);
  CHECK(!exact_is_cheap(scenario));
  CHECK_THROWS_WITH(solve(scenario, {.method = Method::exact}), ContainsSubstring("too large"));
}

}  // namespace lossnet::testing

// The dynamic model of the hierarchical policy.
#include <cmath>

#include "built_in_methods.hpp"
#include "lossnet/error.hpp"
#include "lossnet/solve.hpp"
#include "support/catch.hpp"
#include "support/networks.hpp"
#include "support/reference.hpp"

namespace lossnet::testing {
namespace {

// One demand between two groups, which parallel links join.
ScenarioSpec parallel_ways(const std::vector<int>& capacities, double erlangs) {
  ScenarioSpec spec{.nodes = {{"A", "west"}, {"B", "east"}}, .demands = {{0, 1, {}, erlangs}}};
  for (const int capacity : capacities) spec.links.push_back({0, 1, capacity});
  spec.routing.policy = Policy::hierarchical;
  return spec;
}

// Two equal links leave a group, and the second is reached over a link of `capacity` inside it.
ScenarioSpec uneven_ways(int capacity, const std::string& prefix) {
  return {.nodes = {{"A", prefix + "west"}, {"B", prefix + "east"}, {"C", prefix + "west"}},
          .links = {{0, 1, 10}, {2, 1, 10}, {0, 2, capacity}},
          .demands = {{0, 1, {}, 5}},
          .routing = {.policy = Policy::hierarchical}};
}

Blocking dynamic_blocking(const ScenarioSpec& spec) {
  const Solution solution = solve(Scenario(spec), {.method = Method::hierarchical});
  REQUIRE(solution.end == SolveEnd::converged);
  return solution.blocking;
}

}  // namespace

TEST_CASE("Flat approximations refuse the hierarchical policy", "[dynamic]") {
  const Scenario scenario(parallel_ways({5, 5}, 4));
  CHECK(applicable_built_in(scenario) == std::vector{Method::hierarchical});
  CHECK_THROWS_WITH(solve(scenario), ContainsSubstring("method hierarchical"));
  CHECK_THROWS_AS(solve(scenario, {.method = Method::bottleneck}), InputError);
}

TEST_CASE("Ways between groups are chosen as max-residual chooses routes", "[dynamic]") {
  ScenarioSpec spec = parallel_ways({30, 12, 20, 0}, GENERATE(10.0, 45.0, 200.0));
  const double layered = dynamic_blocking(spec).network;
  spec.routing.policy = Policy::max_residual;
  CHECK(layered == Approx(solve(Scenario(spec)).blocking.network).epsilon(1e-6));
}

TEST_CASE("A way that loses every call inside a group keeps drawing calls", "[dynamic]") {
  // The second way stays empty, so the first is chosen only when it is empty too. That has the
  // probability w = 1 / sum_n (5 w)^n / n!, and the first way then admits the call.
  const double w = 1 - dynamic_blocking(uneven_ways(0, GENERATE("", "outer/"))).network;
  double sum = 0;
  for (int n = 0; n <= 10; ++n) sum += std::pow(5 * w, n) / std::tgamma(n + 1);
  CHECK(w * sum == Approx(1));
}

TEST_CASE("The dynamic model is near the exact blocking when ways lose unequally", "[dynamic]") {
  ScenarioSpec spec = uneven_ways(GENERATE(0, 1, 2), GENERATE("", "outer/"));
  if (GENERATE(false, true)) {
    spec.classes = {{.name = "narrow", .reserve_alternate = 1}, {.name = "wide", .bandwidth = 2}};
    spec.demands = {{0, 1, 0, 3}, {0, 1, 1, 1}};
  }
  const double exact = solve(Scenario(spec), {.method = Method::exact}).blocking.network;
  CHECK(dynamic_blocking(spec).network == Approx(exact).epsilon(0.15));
}

TEST_CASE("The dynamic model of one group is reduced-load", "[dynamic]") {
  const Policy policy =
      GENERATE(Policy::fixed, Policy::sequential, Policy::max_residual, Policy::least_loaded);
  const bool upper = GENERATE(false, true);
  for (std::uint64_t seed = 1; seed <= 4; ++seed) {
    CAPTURE(name_of(policy), seed);
    ScenarioSpec spec = random_network(
        {.seed = seed, .policy = policy, .reservation = seed > 1, .guarantees = seed == 4});
    const Blocking flat = solve(Scenario(spec)).blocking;
    spec.routing.policy = Policy::hierarchical;
    spec.routing.group_policies["all"] = policy;
    for (Node& node : spec.nodes) node.group = upper ? "all/" + node.name : "all";
    const Blocking layered = dynamic_blocking(spec);
    for (std::size_t d = 0; d < flat.demands.size(); ++d) {
      CHECK(layered.demands[d] == Approx(flat.demands[d]).epsilon(1e-6));
    }
  }
}

TEST_CASE("Nested legs without a choice thin each other as a fixed route's links do", "[dynamic]") {
  ScenarioSpec spec{.nodes = {{"A", "x/p"}, {"B", "x/p"}, {"C", "x/q"}, {"D", "y"}, {"E", "y"}},
                    .links = {{0, 1, 9}, {1, 2, 12}, {2, 3, 10}, {3, 4, 7}},
                    .uniform = 2};
  const double flat = solve(Scenario(spec)).blocking.network;
  spec.routing.policy = Policy::hierarchical;
  CHECK(dynamic_blocking(spec).network == Approx(flat).epsilon(1e-8));
}

TEST_CASE("The dynamic model finds both fixed points of a bistable network", "[dynamic]") {
  ScenarioSpec spec = complete_network(8, 120, 100, Policy::sequential);
  spec.routing.max_routes = 7;
  const Solution flat = solve(Scenario(spec));
  REQUIRE(flat.other_fixed_points.size() == 1);
  spec.routing.policy = Policy::hierarchical;
  spec.routing.group_policies["all"] = Policy::sequential;
  for (Node& node : spec.nodes) node.group = "all/" + node.name;
  const Solution layered = solve(Scenario(spec), {.method = Method::hierarchical});
  REQUIRE(layered.other_fixed_points.size() == 1);
  CHECK(layered.other_fixed_points[0].network == Approx(flat.other_fixed_points[0].network));
}

TEST_CASE("The dynamic model traces its search, and says if it did not converge", "[dynamic]") {
  int traced = 0;
  const Solution solution = solve(Scenario(parallel_ways({30, 12}, 35)),
                                  {.method = Method::hierarchical,
                                   .max_iterations = 3,
                                   .trace = [&](const Iteration& one) { traced = one.number; }});
  CHECK(solution.end == SolveEnd::not_converged);
  CHECK(solution.iterations == traced);
  CHECK(solution.inner_iterations == solution.iterations);
}

}  // namespace lossnet::testing

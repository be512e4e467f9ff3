// The trust of a solution, the warning of an unreliable one, and the method auto.
#include <algorithm>
#include <cstddef>

#include "analytic/methods/methods.hpp"
#include "analytic/methods/trust.hpp"
#include "analytic/methods/warnings.hpp"
#include "support/catch.hpp"
#include "support/networks.hpp"
#include "support/reference.hpp"

namespace lossnet::testing {
namespace {

std::size_t cautions_of(const Solution& solution) {
  return solution.warnings.size() - without_caution(solution.warnings).size();
}

}  // namespace

TEST_CASE("a solution has the caution if and only if it is unreliable", "[caution]") {
  for (const Policy policy :
       {Policy::fixed, Policy::sequential, Policy::max_residual, Policy::least_loaded,
        Policy::random_alternate, Policy::sticky_random}) {
    const Scenario scenario(complete_network(3, 2, 1, policy));
    for (const Method method : all_methods()) {
      const MethodRow& row = method_row(method);
      if (row.own || method_obstacle(scenario, method)) continue;
      CAPTURE(name_of(policy), row.name);
      const Solution solution = solve(scenario, {.method = method});
      CHECK(solution.trust == judge(scenario, solution).trust);
      CHECK((solution.trust == Trust::exact) == method_row(solution.method).exact);
      CHECK((solution.trust == Trust::bound) == row.bound);
      CHECK(cautions_of(solution) == (solution.trust == Trust::unreliable ? 1 : 0));
    }
  }
}

TEST_CASE("an overflow group is warned of, with its exact blocking", "[caution]") {
  const Scenario scenario = reference_scenario("faults/overflow.toml");
  std::vector solutions{solve(scenario)};
  CHECK(solutions[0].trust == Trust::unreliable);
  quote_exact(scenario, solutions, {});
  REQUIRE(cautions_of(solutions[0]) == 1);
  CHECK_THAT(solutions[0].warnings.back(),  // E(108, 130) = 0.004347
             ContainsSubstring("is 0.004347; run solve --method exact"));
  const Solution exact = solve(scenario, {.method = Method::exact});
  CHECK(exact.blocking.network == Approx(erlang_b(108, 130)));
  CHECK(exact.trust == Trust::exact);
  CHECK(exact.warnings.empty());
}

TEST_CASE("a solution that did not converge is unreliable", "[caution]") {
  const Scenario scenario(complete_network(4, 10, 9, Policy::sequential));
  const Solution solution = solve(scenario, {.max_iterations = 1});
  REQUIRE(solution.end == SolveEnd::not_converged);
  CHECK(solution.trust == Trust::unreliable);
}

TEST_CASE("auto is exact where that is cheap, and else the best approximation", "[caution]") {
  const SolveOptions options{.method = automatic_method()};
  const Solution small = solve(Scenario(single_link(10, 5)), options);
  CHECK((small.automatic && small.method == Method::exact && small.trust == Trust::exact));
  CHECK(small.blocking.network == Approx(erlang_b(5, 10)));

  const Scenario scenario(complete_network(5, 20, 15, Policy::sequential));
  REQUIRE_FALSE(exact_is_cheap(scenario));
  const Solution chosen = solve(scenario, options);
  const Solution named = solve(scenario, {.method = best_approximation(scenario, {})});
  CHECK((chosen.automatic && !named.automatic && chosen.method == named.method));
  CHECK(chosen.blocking.demands == named.blocking.demands);
  CHECK(std::ranges::count(applicable_methods(scenario), automatic_method()) == 0);
}

TEST_CASE("a second route that no call can take is no choice", "[caution]") {
  ScenarioSpec spec = single_link(10, 5);
  spec.routing.policy = Policy::sequential;
  spec.classes = {{.name = "a"}, {.name = "b", .share = 0}};
  spec.demands[0].traffic_class = 0;
  spec.links.push_back({0, 1, 2});
  REQUIRE(has_route_choice(Scenario(spec)));
  SECTION("there is none") { spec.links.pop_back(); }
  SECTION("it is closed") { spec.links[1].capacity = 0; }
  SECTION("it is too narrow") { spec.classes[0].bandwidth = 3; }
  SECTION("it is reserved") { spec.classes[0].reserve_alternate = 2; }
  SECTION("it is guaranteed to another class") { spec.links[1].guarantee[1] = 2; }
  SECTION("its demand is idle") { spec.demands[0].load = 0; }
  CHECK_FALSE(has_route_choice(Scenario(spec)));
  CHECK(cautions_of(solve(Scenario(spec))) == 0);
}

TEST_CASE("hierarchical routing has a choice between groups or inside one", "[caution]") {
  ScenarioSpec spec{.nodes = {{"A", "west"}, {"B", "west"}, {"C", "east"}, {"D", "east"}},
                    .links = {{0, 1, 9}, {1, 2, 9}, {2, 3, 9}},
                    .demands = {{0, 3, {}, 4}},
                    .routing = {.policy = Policy::hierarchical}};
  CHECK_FALSE(has_route_choice(Scenario(spec)));
  const NodeId from = GENERATE(0, 1, 2);
  spec.links.push_back({from, from + 1, 9});
  CHECK(has_route_choice(Scenario(spec)));
}

}  // namespace lossnet::testing

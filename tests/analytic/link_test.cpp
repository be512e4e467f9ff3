#include <cmath>
#include <utility>

#include "lossnet/solve.hpp"
#include "support/catch.hpp"
#include "support/networks.hpp"
#include "support/reference.hpp"

namespace lossnet::testing {

TEST_CASE("one link follows Erlang's formula, from tiny blocking to huge overload") {
  const auto [capacity, erlangs] = GENERATE(table<int, double>({{1, 1e-30},
                                                                {10, 0},
                                                                {100, 20},
                                                                {100, 0.1},
                                                                {100, 120},
                                                                {171, 170},
                                                                {1000, 900},
                                                                {1000, 1e15},
                                                                {10'000, 200},
                                                                {10'000, 12'000},
                                                                {1'000'000, 999'000}}));
  CAPTURE(capacity, erlangs);
  const Solution solution = solve(Scenario(single_link(capacity, erlangs)));
  REQUIRE(solution.end == SolveEnd::converged);
  const double expected = erlang_b(erlangs, capacity);
  CHECK(solution.blocking.demands[0] == Approx(expected).epsilon(1e-9));
  CHECK(solution.blocking.links[0].blocking[0] == Approx(expected).epsilon(1e-9));
  // 1 − B(C) = C / (C + erlangs · B(C − 1)), which does not cancel.
  const double utilisation = erlangs / (capacity + erlangs * erlang_b(erlangs, capacity - 1));
  CHECK(solution.blocking.links[0].utilisation == Approx(utilisation).epsilon(1e-9));
}

TEST_CASE("calls of one width share a link as circuits of that width") {
  ScenarioSpec spec = single_link(3005, 900);
  spec.classes = {{.name = "a", .bandwidth = 3}, {.name = "b", .bandwidth = 3, .holding = 7}};
  const Solution solution = solve(Scenario(spec));
  CHECK(solution.blocking.classes[0] == Approx(erlang_b(900, 1001)).epsilon(1e-10));
  CHECK(solution.blocking.classes[1] == Approx(erlang_b(900, 1001)).epsilon(1e-10));
}

TEST_CASE("a link's own reservation replaces the class's") {
  ScenarioSpec spec = single_link(20, 12);
  spec.classes = {{.reserve = 1}};
  spec.links[0].reserve[0] = 5;
  CHECK(solve(Scenario(spec)).blocking.network == Approx(erlang_b(12, 15)).epsilon(1e-10));
}

TEST_CASE("tiny blocking keeps its digits through two overflows") {
  ScenarioSpec spec = single_link(10, 1);
  spec.links.push_back({0, 1, 1});
  spec.links.push_back({0, 1, 1});
  spec.routing.policy = Policy::sequential;
  double lost = 1;
  for (const int capacity : {10, 1, 1}) lost *= erlang_b(lost, capacity);
  REQUIRE(lost < 1e-27);
  CHECK(solve(Scenario(spec)).blocking.network == Approx(lost).epsilon(1e-6));
}

TEST_CASE("tiny blocking keeps its digits under max-residual routing") {
  // The second link is down, so the first is an Erlang link.
  ScenarioSpec spec = single_link(100, 20);
  spec.links.push_back({0, 1, 0});
  spec.routing.policy = Policy::max_residual;
  const Solution solution =
      solve(Scenario(spec), {.method = GENERATE(Method::reduced_load, Method::bottleneck)});
  CHECK(std::log(solution.blocking.network) == Approx(-84.1661482002).epsilon(1e-10));
}

}  // namespace lossnet::testing

// The methods pair-correlation, two-moment and common-mode.
#include <cmath>

#include "analytic/correlated/normal.hpp"
#include "lossnet/error.hpp"
#include "lossnet/solve.hpp"
#include "support/catch.hpp"
#include "support/networks.hpp"

namespace lossnet::testing {
namespace {

double erlangs_loss(double erlangs, int circuits) {
  double blocking = 1;
  for (int n = 1; n <= circuits; ++n) blocking = erlangs * blocking / (n + erlangs * blocking);
  return blocking;
}

Solution solved_by(std::string_view method, const ScenarioSpec& spec) {
  Solution solution = solve(Scenario(spec), {.method = parse_method(method)});
  REQUIRE(solution.end == SolveEnd::converged);
  return solution;
}

// The size of the logarithm of the method's network blocking over the exact one.
double log_error(std::string_view method, const ScenarioSpec& spec) {
  return std::abs(std::log(solved_by(method, spec).blocking.network /
                           solved_by("exact", spec).blocking.network));
}

ScenarioSpec groups_in_order(double erlangs, const std::vector<int>& circuits) {
  ScenarioSpec spec = single_link(circuits[0], erlangs);
  for (std::size_t i = 1; i < circuits.size(); ++i) spec.links.push_back({0, 1, circuits[i]});
  spec.routing.policy = Policy::sequential;
  return spec;
}

}  // namespace

TEST_CASE("the table of the normal tail has six digits, and the threshold inverts it") {
  for (int i = -900; i <= 3000; i += 7) {
    const double u = i / 100.0;
    const double tail = std::erfc(u / std::sqrt(2.0)) / 2;
    CHECK(analytic::NormalTail::table()(u) / tail == Approx(1).epsilon(5e-5));
    if (u > -5) CHECK(analytic::normal_threshold(tail) == Approx(u).margin(1e-8));
  }
}

TEST_CASE("the methods for correlated links give Erlang's formula on one link") {
  const std::string method = GENERATE("pair-correlation", "two-moment", "common-mode");
  for (const double erlangs : {20.0, 90.0, 400.0}) {
    CAPTURE(method, erlangs);
    const double blocking = solved_by(method, single_link(100, erlangs)).blocking.network;
    CHECK(blocking / erlangs_loss(erlangs, 100) == Approx(1).epsilon(1e-7));
  }
}

// Groups that one demand tries in order act as one group.
TEST_CASE("two-moment gives the blocking of a group and its overflow groups") {
  const auto ratio = [](double erlangs, const std::vector<int>& circuits, int all) {
    return solved_by("two-moment", groups_in_order(erlangs, circuits)).blocking.network /
           erlangs_loss(erlangs, all);
  };
  CHECK(ratio(108, {100, 30}, 130) == Approx(1).epsilon(0.05));
  CHECK(ratio(10, {10, 8}, 18) == Approx(1).epsilon(0.05));
  CHECK(ratio(50, {45, 15}, 60) == Approx(1).epsilon(0.05));
  CHECK(ratio(1000, {950, 100}, 1050) == Approx(1).epsilon(0.05));
  CHECK(ratio(108, {100, 15, 15}, 130) == Approx(1).epsilon(0.1));
  CHECK(ratio(5, {3, 3, 3, 3}, 12) == Approx(1).epsilon(0.3));
}

TEST_CASE("two-moment takes several widths and reservation") {
  ScenarioSpec spec = groups_in_order(14, {18, 14});
  spec.classes = {{.name = "narrow", .reserve_alternate = 1},
                  {.name = "wide", .bandwidth = 2, .share = 0.4}};
  CHECK(log_error("two-moment", spec) < std::log(1.3));
  CHECK(log_error("reduced-load", spec) > std::log(2));
}

TEST_CASE("pair-correlation finds what links in series share") {
  ScenarioSpec spec = with_nodes(4);
  for (NodeId a = 0; a < 3; ++a) spec.links.push_back({a, a + 1, a == 1 ? 52 : 40});
  spec.uniform = 11;
  CHECK(log_error("pair-correlation", spec) < log_error("reduced-load", spec) / 4);
}

TEST_CASE("pair-correlation is near the exact blocking of a triangle") {
  const Policy policy = GENERATE(Policy::sequential, Policy::sticky_random);
  ScenarioSpec spec = complete_network(3, 8, 3, policy);
  spec.classes = {{.reserve_alternate = GENERATE(0, 1)}};
  CHECK(log_error("pair-correlation", spec) < std::log(1.2));
  CHECK(log_error("pair-correlation", spec) < log_error("reduced-load", spec) / 2);
  CHECK(log_error("common-mode", spec) < log_error("reduced-load", spec));
}

TEST_CASE("common-mode lies between the fixed points of a bistable network") {
  const ScenarioSpec spec = complete_network(3, 1000, 950, Policy::sequential);
  const Solution both = solved_by("reduced-load", spec);
  REQUIRE(both.other_fixed_points.size() == 1);
  const double blocking = solved_by("common-mode", spec).blocking.network;
  CHECK(blocking > both.blocking.network);
  CHECK(blocking < both.other_fixed_points[0].network);
}

TEST_CASE("the methods for correlated links take irregular networks at any load") {
  const std::string method = GENERATE("pair-correlation", "two-moment", "common-mode");
  constexpr std::array kPolicies{Policy::fixed, Policy::sequential, Policy::least_loaded,
                                 Policy::sticky_random, Policy::random_alternate};
  const int cases = static_cast<int>(sample_size(100));
  int converged = 0;
  for (int i = 1; i <= cases; ++i) {
    const Scenario scenario(random_network({.seed = static_cast<std::uint64_t>(i),
                                            .links = 2 + i % 13,
                                            .capacity = i % 7 == 0 ? 200 : 20,
                                            .classes = 1 + i % 3,
                                            .load = 0.01 * std::pow(1e4, 1.0 * i / cases),
                                            .policy = kPolicies.at(i % kPolicies.size()),
                                            .unequal_holding = true,
                                            .reservation = i % 2 == 0,
                                            .link_reservation = i % 3 == 0}));
    CAPTURE(method, i);
    const Solution solution =
        solve(scenario, {.method = parse_method(method), .max_iterations = 200});
    if (solution.end != SolveEnd::converged) continue;
    ++converged;
    for (std::size_t d = 0; d < scenario.demands().size(); ++d) {
      CHECK((solution.blocking.demands[d] >= 0 && solution.blocking.demands[d] <= 1));
      if (!scenario.can_carry(scenario.demands()[d])) CHECK(solution.blocking.demands[d] == 1);
    }
    // In overload the links' capacity decides, and every method must agree.
    const double usual = solve(scenario).blocking.network;
    if (usual > 0.5) CHECK(solution.blocking.network == Approx(usual).epsilon(0.1));
  }
  CHECK(converged >= cases * 4 / 5);  // docs/correlated.md tells where they do not
}

TEST_CASE("the methods for correlated links obey their options and controls") {
  const Method method = parse_method(GENERATE("pair-correlation", "two-moment", "common-mode"));
  const Scenario scenario(complete_network(4, 20, 15, Policy::sequential));
  CHECK(solve(scenario, {.method = method, .max_iterations = 1}).end == SolveEnd::not_converged);
  CHECK(solve(scenario, {.method = method, .tolerance = 1e-24}).residual <= 1e-6);
  std::stop_source stop;
  stop.request_stop();
  CHECK(solve(scenario, {.method = method}, {.stop = stop.get_token()}).end ==
        SolveEnd::interrupted);
}

TEST_CASE("the methods that follow overflow refuse max-residual by name") {
  const Method method = parse_method(GENERATE("pair-correlation", "two-moment"));
  CHECK_THROWS_WITH(
      solve(Scenario(complete_network(4, 20, 15, Policy::max_residual)), {.method = method}),
      ContainsSubstring("max-residual"));
}

}  // namespace lossnet::testing

// Methods that a user registers, and the tables of methods and link models.
#include <algorithm>
#include <cmath>

#include "analytic/links/link_models.hpp"
#include "analytic/methods/solve_steps.hpp"
#include "lossnet/analytic_method.hpp"
#include "lossnet/routing_policy.hpp"
#include "support/catch.hpp"
#include "support/networks.hpp"
#include "support/reference.hpp"

namespace lossnet::testing {
namespace {

// B_d = 1 - Π (1 - E(a_j, C_j)) on unthinned loads, which is exact for routes of one link.
struct ProductBound final : AnalyticMethod {
  [[nodiscard]] Support support() const override {
    return {.handles = {Feature::unequal_holding}, .ignores = {Feature::reservation}};
  }
  [[nodiscard]] MethodResult solve(const Scenario& scenario, const SolveOptions& /*options*/,
                                   const Control& /*control*/) const override {
    std::vector<double> loads(scenario.links().size());
    for (const Demand& demand : scenario.demands()) {
      for (const LinkId j : scenario.routes(demand.pair)[0]) loads[j] += demand.erlangs;
    }
    MethodResult result;
    for (const Demand& demand : scenario.demands()) {
      double admitted = 1;
      for (const LinkId j : scenario.routes(demand.pair)[0]) {
        admitted *= 1 - erlang_b(loads[j], scenario.links()[j].capacity);
      }
      result.demands.push_back(1 - admitted);
    }
    return result;
  }
};

Method product_bound() {
  static const Method method = register_method("test-bound", std::make_shared<ProductBound>());
  return method;
}

// Solves one link with one demand by a method that returns `given`.
Solution solve_returning(const MethodResult& given) {
  static MethodResult canned;
  struct Canned final : AnalyticMethod {
    [[nodiscard]] MethodResult solve(const Scenario& /*scenario*/, const SolveOptions& /*options*/,
                                     const Control& /*control*/) const override {
      return canned;
    }
  };
  static const Method method = register_method("test-canned", std::make_shared<Canned>());
  canned = given;
  return solve(Scenario(single_link(1, 1)), {.method = method});
}

// Two separate links. The first has E(1, 1) = 1/2 at 1 call per unit time, and the second has
// E(2, 2) = 2/5 at 4 calls per unit time.
ScenarioSpec two_separate_links() {
  ScenarioSpec spec{.nodes = {{"A"}, {"B"}, {"C"}}, .links = {{0, 1, 1}, {1, 2, 2}}};
  spec.classes = {{.name = "slow"}, {.name = "quick", .holding = 0.5}, {.name = "idle"}};
  spec.demands = {{0, 1, 0, 1}, {1, 2, 1, 2}};
  spec.routing.policy = Policy::fixed;
  return spec;
}

}  // namespace

TEST_CASE("a registered method is known by its name") {
  const Method method = product_bound();
  CHECK(parse_method("test-bound") == method);
  CHECK(std::ranges::count(all_methods(), method) == 1);
  CHECK(default_method(Scenario(single_link(1, 1))) == Method::reduced_load);
  CHECK_THROWS_WITH(register_method("exact", std::make_shared<ProductBound>()),
                    ContainsSubstring("taken"));
  CHECK_THROWS_WITH(register_method("nothing", nullptr), ContainsSubstring("null"));
}

TEST_CASE("the totals of a user's method are weighted by arrival rate") {
  const Solution solution = solve(Scenario(two_separate_links()), {.method = product_bound()});
  CHECK(solution.end == SolveEnd::converged);
  CHECK(solution.method == product_bound());
  CHECK(solution.trust == Trust::unreliable);
  CHECK(without_caution(solution.warnings).empty());
  CHECK(solution.blocking.classes[0] == Approx(0.5));
  CHECK(solution.blocking.classes[1] == Approx(0.4));
  CHECK(std::isnan(solution.blocking.classes[2]));
  CHECK(solution.blocking.network == Approx((0.5 + 4 * 0.4) / 5));
  REQUIRE(solution.blocking.links.size() == 2);
  CHECK(std::isnan(solution.blocking.links[1].utilisation));
  CHECK(std::isnan(solution.blocking.links[1].blocking.at(2)));
}

TEST_CASE("a user's method warns of what it ignores, and refuses what it does not declare") {
  ScenarioSpec spec = two_separate_links();
  spec.classes[1].reserve = 1;
  const Solution solution = solve(Scenario(spec), {.method = product_bound()});
  REQUIRE(without_caution(solution.warnings).size() == 1);
  CHECK_THAT(solution.warnings[0], ContainsSubstring("ignores trunk reservation"));
  spec.classes[0].bandwidth = 2;
  CHECK_THROWS_WITH(solve(Scenario(spec), {.method = product_bound()}),
                    ContainsSubstring("test-bound does not handle calls of more than one unit"));
}

TEST_CASE("what a user's method returns is checked") {
  const auto check_refused = [](const MethodResult& result, const char* cause) {
    CHECK_THROWS_AS(solve_returning(result), InputError);
    CHECK_THROWS_WITH(solve_returning(result),
                      ContainsSubstring("test-canned") && ContainsSubstring(cause));
  };
  check_refused({}, "0 values for 1 demands");
  check_refused({.demands = {0.1, 0.1}}, "2 values for 1 demands");
  check_refused({.demands = {1.5}}, "1.5 as the blocking of A -> B");
  check_refused({.demands = {-0.1}}, "-0.1");
  check_refused({.demands = {std::nan("")}}, "nan");
  check_refused({.demands = {2}, .end = SolveEnd::not_converged}, "between 0 and 1");
  check_refused({.demands = {0.5}, .links = {{0, {0}}, {0, {0}}}}, "2 values for 1 links");
  check_refused({.demands = {0.5}, .links = {{0, {}}}}, "classes on a link");
  check_refused({.demands = {0.5}, .links = {{2, {0}}}}, "utilisation of network.links[0]");
  check_refused({.demands = {0.5}, .links = {{0, {2}}}}, "blocking of network.links[0]");

  const Solution whole =
      solve_returning({{0.5}, {{0.25, {1}}}, SolveEnd::converged, 7, 1e-12, {"rough"}});
  CHECK(whole.blocking.links[0].utilisation == 0.25);
  CHECK(whole.iterations == 7);
  CHECK(whole.residual == 1e-12);
  CHECK(without_caution(whole.warnings) == std::vector<std::string>{"rough"});
  const Solution stopped = solve_returning({.end = SolveEnd::interrupted});
  CHECK(stopped.end == SolveEnd::interrupted);
  CHECK(std::isnan(stopped.blocking.demands.at(0)));
  CHECK(std::isnan(stopped.blocking.network));
}

TEST_CASE("every link model gives Erlang's formula, and keeps what its row declares") {
  for (const LinkModel model : all_link_models()) {
    const LinkModelRow& row = link_model_row(model);
    CHECK(parse_link_model(row.name) == model);
    CHECK((row.solve_guaranteed != nullptr) ==
          (std::ranges::count(row.support.handles, Feature::guarantees) > 0));
    CHECK(solve(Scenario(single_link(10, 7)), {.link_model = model}).blocking.network ==
          Approx(erlang_b(7, 10)));
  }
  const auto unknown = static_cast<LinkModel>(all_link_models().size());
  CHECK_THROWS_AS(solve(Scenario(single_link(1, 1)), {.link_model = unknown}), InputError);
}

TEST_CASE("a policy that reduced-load has no route model for is refused by name") {
  struct Never final : RoutingPolicy {
    [[nodiscard]] std::optional<std::size_t> choose(const Arrival& /*call*/) const override {
      return std::nullopt;
    }
  };
  const Scenario scenario(
      complete_network(3, 2, 1, register_policy("test-never", std::make_shared<Never>())));
  CHECK_THROWS_WITH(solve(scenario), ContainsSubstring("test-never"));
  const analytic::Streams streams(scenario);
  analytic::Workers workers(1);
  CHECK_THROWS_WITH(reduced_load_routes(scenario, streams, workers, {}),
                    ContainsSubstring("test-never"));
}

}  // namespace lossnet::testing

// That trust keeps its promise, and that auto chooses by the network's shape.
#include "analytic/methods/trust.hpp"

#include <cmath>
#include <map>

#include "lossnet/analytic_method.hpp"
#include "support/catch.hpp"
#include "support/families.hpp"
#include "support/networks.hpp"

namespace lossnet::testing {

TEST_CASE("good and rough keep their promise against exact answers") {
  constexpr std::array kPolicies{Policy::fixed, Policy::sequential, Policy::least_loaded,
                                 Policy::sticky_random, Policy::max_residual};
  std::map<Trust, double> all;
  std::map<Trust, double> kept;
  for (std::uint64_t seed = 50'000; seed < 50'000 + sample_size(300); ++seed) {
    const Scenario scenario(irregular_network(seed, kPolicies.at(seed % kPolicies.size())));
    if (!exact_is_cheap(scenario)) continue;
    const double truth = solve(scenario, {.method = Method::exact}).blocking.network;
    for (const Method method : applicable_methods(scenario)) {
      const Solution solution = solve(scenario, {.method = method});
      if (!(truth > 0) || solution.trust == Trust::unreliable) continue;
      const double factor = std::exp(std::abs(std::log(solution.blocking.network / truth)));
      CAPTURE(seed, name_of(method));
      CHECK(factor < 10);
      all[solution.trust] += 1;
      kept[solution.trust] += factor <= (solution.trust == Trust::good ? 1.5 : 3) ? 1 : 0;
    }
  }
  CHECK(all[Trust::good] >= sample_size(300));
  for (const auto& [trust, count] : all) CHECK(kept[trust] >= std::floor(0.95 * count));
}

// The line blocks as one of its links does, and independence counts each of them.
TEST_CASE("fixed routing is not trusted where links in series carry the same calls") {
  ScenarioSpec spec = with_nodes(13);
  for (NodeId a = 0; a < 12; ++a) spec.links.push_back({a, a + 1, 20});
  spec.demands = {{0, 12, {}, 8}};
  const Solution line = solve(Scenario(spec));
  CHECK(line.blocking.network > 10 * solve(Scenario(single_link(20, 8))).blocking.network);
  CHECK(line.trust == Trust::unreliable);
}

// Calls keep to one final group until it is full, where the methods spread them over both.
TEST_CASE("sticky routing over several final groups is not trusted at low blocking") {
  ScenarioSpec spec = single_link(50, 200);
  spec.links.insert(spec.links.end(), 2, {0, 1, 100});
  spec.routing.policy = Policy::sticky_random;
  CHECK(solve(Scenario(spec), {.method = parse_method("two-moment")}).trust == Trust::unreliable);
}

TEST_CASE("auto chooses by how the routes lie") {
  const auto choice = [](Family family, Policy policy, const SolveOptions& options = {}) {
    return name_of(best_approximation(Scenario(family_network(family, 7, policy, true)), options));
  };
  CHECK(choice(Family::mesh, Policy::fixed) == "reduced-load");
  CHECK(choice(Family::ring, Policy::sequential) == "pair-correlation");
  CHECK(choice(Family::overflow, Policy::sequential) == "two-moment");
  CHECK(choice(Family::mesh, Policy::max_residual) == "bottleneck-mode");
  // The other methods would ignore the link model.
  CHECK(choice(Family::ring, Policy::sequential, {.link_model = LinkModel::chain}) ==
        "reduced-load");
}

TEST_CASE("auto falls back on the usual method, and says so") {
  const Scenario scenario(family_network(Family::ring, 7, Policy::sequential, true));
  const Solution solution = solve(scenario, {.method = automatic_method(), .max_iterations = 1});
  CHECK(solution.method == Method::reduced_load);
  CHECK_THAT(solution.warnings.at(0), ContainsSubstring("pair-correlation did not converge"));
}

}  // namespace lossnet::testing

#include "lossnet/simulate.hpp"
#include "support/catch.hpp"
#include "support/networks.hpp"

namespace lossnet::testing {

TEST_CASE("a precision on demands is not done while a sticky alternate is unsettled") {
  // The light demand's samples soon give a narrow interval, but its alternate is hardly ever
  // redrawn.
  ScenarioSpec spec = single_link(0, 1e-6);
  spec.links.insert(spec.links.end(), {{0, 1, 1}, {0, 1, 1}});
  spec.demands.push_back({1, 0, {}, 10});
  spec.routing = {.policy = Policy::sticky_random,
                  .routes = {{0, 1, {{0}, {1}, {2}}}, {1, 0, {{1}}}}};
  const SimulationResult result = simulate(Scenario(spec), {.precision = 0.3,
                                                            .precision_on = PrecisionOn::demands,
                                                            .max_calls = 500'000,
                                                            .replications = 128});
  CHECK(result.demands[0].low == 0);
  CHECK(result.end == SimulationEnd::call_limit);
}

}  // namespace lossnet::testing

#include <hwy/targets.h>

#include <cstdint>

#include "lossnet/solve.hpp"
#include "support/catch.hpp"
#include "support/networks.hpp"

namespace lossnet::testing {

TEST_CASE("the instruction set changes no bit of a solution") {
  const Scenario scenario(planned_mesh(8, 6, Policy::max_residual));
  const Solution best = solve(scenario);
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    CAPTURE(hwy::TargetName(target));
    hwy::SetSupportedTargetsForTest(target);
    const Solution other = solve(scenario);
    hwy::SetSupportedTargetsForTest(0);
    CHECK(other.blocking.demands == best.blocking.demands);
  }
}

}  // namespace lossnet::testing

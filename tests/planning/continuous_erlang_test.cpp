#include <array>
#include <cmath>
#include <vector>

#include "lossnet/erlang.hpp"
#include "support/catch.hpp"
#include "support/reference.hpp"

namespace lossnet::testing {
namespace {

TEST_CASE("the continuous Erlang formula and its inverses keep their digits") {
  // a, x and x ln a - a - ln Γ(x + 1, a), the last by mpmath at 50 digits.
  const std::vector<std::array<double, 3>> cases{
      {10, 12.5, -2.2923434857249926},     {10, 3.25, -0.34180043822223149},
      {0.5, 0.25, -0.24123316587368917},   {1, 0.5, -0.32131224390840711},
      {0.1, 0.75, -1.7321054522397212},    {2000, 1900.5, -2.8621219916689712},
      {1900, 2000.5, -7.3210952559232741}, {200, 10000.5, -29327.710220335451},
      {1e-05, 40.5, -578.44786837447213}};
  for (const auto& [a, x, ln] : cases) {
    CHECK(std::abs(continuous_erlang_ln_blocking(a, x) / ln - 1) < 1e-14);
    if (ln < -700) continue;
    CHECK(std::abs(continuous_erlang_load(x, std::exp(ln)) / a - 1) < 1e-12);
    CHECK(std::abs(continuous_erlang_circuits(a, std::exp(ln)) / x - 1) < 1e-12);
  }
}

TEST_CASE("the offered load follows from the carried load") {
  for (const double erlangs : {1e-9, 0.3, 10.0, 500.0}) {
    const double carried = erlangs * (1 - erlang_b(erlangs, 12));
    CHECK(std::abs(erlang_offered_load(carried, 12) / erlangs - 1) < 1e-10);
  }
  CHECK(erlang_offered_load(0, 12) == 0);
  CHECK_THROWS_WITH(erlang_offered_load(12, 12), ContainsSubstring("out of reach"));
}

}  // namespace
}  // namespace lossnet::testing

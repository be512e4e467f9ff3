#include "src/calibration/scale_search.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/math/tools/toms748_solve.hpp>
#include <cmath>
#include <limits>

#include "lossnet/error.hpp"

namespace lossnet::calibration {

double log_odds_ratio(double blocking, double target) {
  // Far from the target only the side matters, and a blocking of 0 must stay finite.
  constexpr double kFar = 12;
  const double p = std::clamp(blocking, 0.0, 1.0);
  if (p == 0 || p == 1) return p == 0 ? -kFar : kFar;
  return std::clamp(std::log(p / (1 - p)) - std::log(target / (1 - target)), -kFar, kFar);
}

// The log odds of blocking are nearly straight in the logarithm of the scale.
Calibration search_scale(const Probe& probe, double target, double start, double tolerance) {
  constexpr int kWidenings = 10;
  Calibration nearest;
  double least = std::numeric_limits<double>::infinity();
  const auto miss = [&](double log_scale) {
    Calibration point = probe(std::exp(log_scale));
    const double value = log_odds_ratio(point.blocking, target);
    if (std::abs(value) < least) {
      least = std::abs(value);
      nearest = std::move(point);
    }
    return std::abs(value) <= tolerance ? 0 : value;
  };

  double a = std::log(start);
  double at_a = miss(a);
  double step = std::copysign(std::clamp(std::abs(at_a) / 8, 0.02, 0.3), -at_a);
  for (int i = 0; i < kWidenings; ++i) {
    if (at_a == 0) return nearest;
    double b = a + step;
    double at_b = miss(b);
    if (at_a * at_b <= 0) {
      if (b < a) {
        std::swap(a, b);
        std::swap(at_a, at_b);
      }
      const auto pinned = [&](double x, double y) { return y - x < tolerance / 100; };
      std::uintmax_t probes = 40;
      boost::math::tools::toms748_solve(miss, a, b, at_a, at_b, pinned, probes);
      return nearest;
    }
    a = b;
    at_a = at_b;
    step *= 2;
  }
  if (at_a == 0) return nearest;
  throw InputError(fmt::format("no load was found with a blocking of {}; the nearest was {:.3g}",
                               target, nearest.blocking));
}

}  // namespace lossnet::calibration

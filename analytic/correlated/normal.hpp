// The standard normal distribution, for the Gaussian copula.
#pragma once

#include <array>
#include <cmath>
#include <numbers>

namespace lossnet::analytic {

inline double normal_density(double u) {
  return std::exp(-u * u / 2) * std::numbers::inv_sqrtpi / std::numbers::sqrt2;
}

/// The u with Q(u) = p, where Q(u) = P(Z > u). It lies between -8 and 36.
double normal_threshold(double p);

/// Q(u), to six digits and several times faster than erfc, by a Taylor series from a table.
class NormalTail {
 public:
  static const NormalTail& table();

  double operator()(double u) const {
    if (!(std::abs(u) < kReach)) return exactly(u);
    const auto i = static_cast<int>(u * kKnotsPerUnit + (kMiddle + 0.5));
    const double knot = (i - kMiddle) * (1.0 / kKnotsPerUnit);
    const double h = u - knot;
    return knots_[i].tail - knots_[i].density * h * (1 - knot * h / 2);
  }

 private:
  static constexpr int kReach = 8;
  static constexpr int kKnotsPerUnit = 64;
  static constexpr int kMiddle = kReach * kKnotsPerUnit;
  struct Knot {
    double tail;
    double density;
  };

  NormalTail();
  static double exactly(double u) { return std::erfc(u / std::numbers::sqrt2) / 2; }

  std::array<Knot, 2 * kMiddle + 1> knots_{};
};

}  // namespace lossnet::analytic

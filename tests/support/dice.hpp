#pragma once

#include <cmath>
#include <cstdint>
#include <random>

namespace lossnet::testing {

/// The standard's distributions differ between libraries; its engines do not.
class Dice {
 public:
  explicit Dice(std::uint64_t seed) : engine_(seed) {}
  int below(int n) { return static_cast<int>(engine_() % static_cast<std::uint64_t>(n)); }
  double unit() { return static_cast<double>(engine_() >> 11) * 0x1p-53; }
  /// Uniform in the logarithm.
  double between(double low, double high) { return low * std::pow(high / low, unit()); }

 private:
  std::mt19937_64 engine_;
};

}  // namespace lossnet::testing

// Overflow traffic as an interrupted Poisson process (Kuczura, 1973).
#pragma once

#include <array>
#include <cstddef>
#include <vector>

namespace lossnet::analytic {

/// The first three factorial cumulants of the circuits that a load would keep busy in an infinite
/// group. They add up over independent loads, and a Poisson load has only the first.
struct Moments {
  /// Of what overflows a group that is offered `load`, given the first two (Kosten, 1937).
  static Moments of_overflow(double load, double mean, double excess);

  /// Adds the share p of another load's calls, drawn at random.
  void add(const Moments& other, double p) {
    mean += p * other.mean;
    excess += p * p * other.excess;
    third += p * p * p * other.third;
  }
  /// The peakedness less 1.
  [[nodiscard]] double peak() const { return mean > 0 ? excess / mean : 0; }
  /// s / (s + 2) for the sum s of the two switching rates that give these moments.
  [[nodiscard]] double pace() const;

  double mean = 0;
  double excess = 0;  ///< The variance less the mean.
  double third = 0;
};

/// Calls of one circuit and mean holding time 1 that arrive only while a switch is on.
class InterruptedPoisson {
 public:
  /// Fits the process to the Moments that have these values.
  void fit(double mean, double peak, double pace);

  /// By busy circuits: the process's rate over its mean. It shares `circuits` with a Poisson load,
  /// and is admitted while fewer than `admitting` are busy.
  const std::vector<double>& profile(std::size_t circuits, std::size_t admitting, double poisson);

 private:
  double rate_ = 0;
  double on_ = 1;  ///< The rate of switching on.
  double off_ = 1;
  std::vector<std::array<double, 4>> steps_;
  std::vector<double> profile_;
};

}  // namespace lossnet::analytic

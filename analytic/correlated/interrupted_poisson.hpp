// Overflow traffic as an interrupted Poisson process (Kuczura, 1973).
#pragma once

#include <array>
#include <cstddef>
#include <vector>

namespace lossnet::analytic {

/// The first three factorial cumulants of the circuits that a load would keep busy in an infinite
/// group. They add up over independent loads, and a Poisson load has only the first. A share p of
/// the calls, drawn at random, has p^n times the n-th.
struct Moments {
  /// The peakedness less 1.
  [[nodiscard]] double peak() const { return mean > 0 ? excess / mean : 0; }
  /// s / (s + 2) for the sum s of the two switching rates that give these moments.
  [[nodiscard]] double pace() const;

  double mean = 0;
  double excess = 0;  ///< The variance less the mean.
  double third = 0;
};

/// What overflows a group that is offered `load` while it is full.
struct OverflowLoad {
  /// The third cumulant of the interrupted Poisson process whose factorial moments grow as the
  /// overflow's do at the given order, which is 2 or more.
  [[nodiscard]] double third(double order) const;

  double load = 0;
  double mean = 0;
  double peak = 0;
};

/// Calls of one circuit and mean holding time 1 that arrive only while a switch is on.
class InterruptedPoisson {
 public:
  /// Fits the process to the Moments that have these values.
  void fit(double mean, double peak, double pace);

  [[nodiscard]] double peak() const { return peak_; }
  /// The order of the factorial moments on which the blocking turns, if `spare` circuits are idle
  /// on average.
  [[nodiscard]] double decisive_order(double spare) const;

  /// By busy circuits: the process's rate over its mean. It shares `circuits` with a Poisson load,
  /// and is admitted while fewer than `admitting` are busy.
  const std::vector<double>& profile(std::size_t circuits, std::size_t admitting, double poisson);

 private:
  double peak_ = 0;
  double rate_ = 0;
  double on_ = 1;  ///< The rate of switching on.
  double off_ = 1;
  std::vector<std::array<double, 4>> steps_;
  std::vector<double> profile_;
};

}  // namespace lossnet::analytic

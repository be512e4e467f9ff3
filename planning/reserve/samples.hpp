// What one simulation says about a setting of trunk reservation.
#pragma once

#include <vector>

#include "lossnet/simulate.hpp"
#include "planning/reserve/problem.hpp"

namespace lossnet::planning {

struct ReserveSample {
  /// `simulated` is a run of `variant`, which is the problem's scenario or comes from with().
  ReserveSample(const ReserveProblem& problem, const Scenario& variant,
                const SimulationResult& simulated);

  [[nodiscard]] bool meets_bounds() const;
  [[nodiscard]] bool misses_a_bound() const;

  ReserveTrial trial;
  Blocking blocking;  ///< Where the run gave no estimate, its upper bound.
  bool mixed = true;
  std::vector<Interval> ratios;    ///< Blocking over its bound, for each bound.
  std::vector<double> deviations;  ///< Of each replication's loss from the run's.
  double unpaired = 0;  ///< A half-width for the part of the loss's noise that `deviations` omit.
};

/// How much more one setting loses than another.
struct ReserveDifference {
  double mean = 0;
  double standard_error = 0;  ///< Infinite if fewer than two replications pair.
  double pairs = 0;
};

/// The runs must have one seed.
ReserveDifference excess_loss(const ReserveSample& one, const ReserveSample& other);

}  // namespace lossnet::planning

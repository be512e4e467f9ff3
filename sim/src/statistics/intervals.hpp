// Confidence intervals from independent replications.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "lossnet/simulate.hpp"

namespace lossnet::sim {

/// The two-sided quantiles of a confidence level.
struct Quantiles {
  /// `student` is infinite with fewer than two replications.
  Quantiles(double miss_probability, std::size_t replications);

  double normal;
  double student;
};

/// The probability that Student's t lies further from 0 than this.
double student_p_value(double t, std::size_t degrees_of_freedom);

/// The variance of the mean of independent values; NaN with fewer than two.
double variance_of_mean(std::span<const double> values);

/// A ratio of sums over the replications. By the delta method it varies as the mean of its
/// residuals does, and those add up when ratios are added.
struct Ratio {
  Ratio() = default;
  /// NaN if the denominators sum to 0.
  Ratio(std::span<const double> numerators, std::span<const double> denominators);

  double value = 0;
  double denominator = 0;  ///< The sum.
  std::vector<double> residuals;
};

/// Student's interval, cut to the values that are possible.
Interval mean_interval(const Ratio& ratio, const Quantiles& quantiles, double least, double most);

/// Wilson's interval for a proportion, on the number of independent trials that would have given
/// the variance seen. Few events understate their own variance, and none show no variance at all;
/// then that number is drawn toward `prior_trials`, what the run should be worth.
Interval proportion_interval(const Ratio& ratio, double prior_trials, const Quantiles& quantiles);

}  // namespace lossnet::sim

#pragma once

#include <functional>

#include "lossnet/calibrate.hpp"

namespace lossnet::calibration {

/// Gives the blocking at a scale of the traffic.
using Probe = std::function<Calibration(double scale)>;

/// The distance between two probabilities, as the logarithm of their odds' ratio.
double log_odds_ratio(double blocking, double target);

/// Probes from `start` until the log odds ratio is within `tolerance` of 0, or the scale is pinned
/// to a hundredth of that. Returns the nearest probe. Throws InputError if none passes the target.
Calibration search_scale(const Probe& probe, double target, double start, double tolerance);

}  // namespace lossnet::calibration

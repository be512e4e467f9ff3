// The load at which a network has a given blocking.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "lossnet/control.hpp"
#include "lossnet/scenario.hpp"
#include "lossnet/simulate.hpp"
#include "lossnet/solve.hpp"

namespace lossnet {

enum class CalibrationMethod {
  reduced_load,
  simulation,
  automatic,  ///< By automatic_method(), whose name it has.
};

std::string_view name_of(CalibrationMethod method);

/// The inverse of name_of. Throws InputError, with the nearest name.
CalibrationMethod parse_calibration_method(std::string_view name);

struct CalibrationOptions {
  double blocking = 0.01;  ///< The target, over the demands that an empty network would carry.
  /// If unset: simulation where a pair has several routes, arrivals are modulated or the policy is
  /// general, unless that is too slow, and wherever the approximation fails.
  std::optional<CalibrationMethod> method{};
  std::uint64_t seed = 1;
};

enum class CalibrationEnd {
  met,
  missed,       ///< Blocking jumps past the target, or the simulation was too short to tell.
  interrupted,  ///< Stopped on request; the result holds nothing else.
};

struct Calibration {
  CalibrationEnd end = CalibrationEnd::met;
  CalibrationMethod method = CalibrationMethod::reduced_load;
  double scale = 1;     ///< Multiplies the scenario's traffic.
  double blocking = 0;  ///< What the method gives at that scale.
  double low = 0;       ///< A simulation's 95 % interval; otherwise both equal `blocking`.
  double high = 0;
  double uncarried = 0;  ///< The share of calls left out, because they are lost at any load.
  std::vector<std::string> warnings{};
  Estimator estimator = Estimator::state;  ///< Of the simulation at that scale, if there was one.
  /// Without a simulation: the method that gave `blocking`, and the trust in it.
  Method solved_by = Method::reduced_load;
  Trust trust = Trust::unreliable;
};

/// Equal scenarios and options give equal results. Throws InputError if the target is not between
/// 0 and 1, no traffic can be carried, or no method gives an answer.
Calibration calibrate(const Scenario& scenario, const CalibrationOptions& options = {},
                      const Control& control = {});

}  // namespace lossnet

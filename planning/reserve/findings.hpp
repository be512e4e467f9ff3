// A design of trunk reservation, as findings.
#pragma once

#include <optional>

#include "lossnet/reserve.hpp"
#include "lossnet/simulate.hpp"
#include "planning/findings/findings.hpp"

namespace lossnet::planning {

/// `result` is design_reservation's for the scenario and the options. With `verification`, the
/// design is simulated against its bounds, or if it has none against the predicted blocking. A
/// design by simulation has its own check, and takes no other.
Findings reserve_findings(const Scenario& scenario, const ReserveOptions& options,
                          const ReserveResult& result,
                          const std::optional<Verification>& verification, const Control& control);

}  // namespace lossnet::planning

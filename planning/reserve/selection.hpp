// The choice of a trunk reservation by simulation, and its check with new random numbers.
#pragma once

#include <vector>

#include "planning/reserve/problem.hpp"

namespace lossnet::planning {

/// Throws InputError for options that a design by simulation does not take.
void check_reserve_simulation(const ReserveProblem& problem);

/// Returns the design, and fills in the result's `search`, `designs`, `present`, `blocking`,
/// `interrupted` and `simulation`. `proposals` are the settings that a method solved, best first.
/// `designs` stays empty if a stop comes before the first run ends.
ReserveSetting select_reservation(const ReserveProblem& problem,
                                  const std::vector<ReserveDesign>& proposals,
                                  const Control& control, ReserveResult& result);

}  // namespace lossnet::planning

// What a design of trunk reservation amounts to, and what supports it.
#pragma once

#include <string>
#include <vector>

#include "lossnet/reserve.hpp"
#include "planning/findings/findings.hpp"

namespace lossnet::planning {

std::string objective_title(ReserveObjective objective);

/// Adds the last check of a design by simulation: its `bounds`, and its gains over other settings.
void tell_reserve_check(Findings& findings, const ReserveOptions& options,
                        const ReserveResult& result, const std::vector<Check>& bounds);

/// The first sentence, for findings that are otherwise complete.
std::string reserve_verdict(const Findings& findings, const ReserveOptions& options,
                            const ReserveResult& result, bool bounded);

}  // namespace lossnet::planning

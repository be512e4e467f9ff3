#pragma once

#include <string>

#include "lossnet/failures.hpp"
#include "planning/findings/findings.hpp"

namespace lossnet::planning {

/// What failed, such as "the link A:B" or "the node A".
std::string failed_part(const Scenario& scenario, const FailureCase& failure);

/// The listing `failures`.
Listing failures_listing(const Scenario& scenario, const FailureOptions& options,
                         const FailureAnalysis& found);

Findings failures_findings(const Scenario& scenario, const FailureOptions& options,
                           const Control& control = {});

}  // namespace lossnet::planning

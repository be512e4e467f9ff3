#pragma once

#include "lossnet/compare.hpp"

namespace lossnet {

/// The first half of compare(): fills in `solutions` and `warnings`.
void add_solutions(Comparison& result, const Scenario& scenario, const CompareOptions& options,
                   const Control& control);

}  // namespace lossnet

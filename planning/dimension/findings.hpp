#pragma once

#include <optional>

#include "lossnet/dimension.hpp"
#include "lossnet/simulate.hpp"
#include "planning/findings/findings.hpp"

namespace lossnet::planning {

/// Describes what dimension() made of the `options`, solves its overload curves, and simulates it
/// if asked.
Findings dimension_findings(const Dimensioning& result, const DimensionOptions& options,
                            const std::optional<Verification>& verification = {},
                            const Control& control = {});

/// The share of the time of dimension() and dimension_findings() that the first is expected to
/// take.
double search_share(const DimensionOptions& options, bool verifies);

/// Adds the listing `overload` and its figures: the classes' blocking as some or all of them offer
/// more, with and without the guarantees (Bercho et al., equation 7).
void add_overload_curves(Findings& findings, const Dimensioning& result,
                         const DimensionOptions& options, const Control& control);

}  // namespace lossnet::planning

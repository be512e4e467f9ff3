// What the methods with state-dependent loads share. docs/state-dependent.md derives them.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string_view>

#include "analytic/fixed_point/fixed_point.hpp"
#include "analytic/steering/level_loads.hpp"

namespace lossnet::analytic {

/// Why state-dependent loads cannot be found for the scenario, as far as that shows without trying.
std::optional<InputError> level_loads_obstacle(const Scenario& scenario, std::string_view method);

/// The links near the reduced-load fixed point that an empty network leads to.
Occupancies poisson_occupancies(const Scenario& scenario, Workers& workers,
                                const std::stop_token& stop);

/// Solves the links under the loads that their last distributions give.
using LinkStep = std::function<void(std::span<const double> loads, Occupancies& links)>;

/// Seeks the distributions that `step` reproduces. `links` holds the start, and afterwards the last
/// result of `step`, which `loads` has then observed. The tails are left to settle only if `rare`
/// is 0; see LevelLoads::offer.
FixedPoint settle_links(LevelLoads& loads, const LinkStep& step, double rare,
                        const SolveOptions& options, const Control& control, Occupancies& links);

/// The method state-dependent, from the distributions in `links`.
void solve_state_dependent(const Scenario& scenario, LevelLoads& loads, Occupancies links,
                           const SolveOptions& options, const Control& control, Solution& solution);

/// Ends a solution that was stopped before it had any blocking.
void interrupt_early(const Scenario& scenario, Solution& solution);

}  // namespace lossnet::analytic

#pragma once

#include "lossnet/simulate.hpp"
#include "src/ensemble.hpp"
#include "src/settings.hpp"

namespace lossnet::sim {

/// Runs the replications until they have forgotten their start, or for the time that the options
/// give, and drops what they counted. Sets the result's warm-up, and warns if it was too short.
void warm_up(Ensemble& ensemble, const Network& network, const Settings& settings,
             const SimulationOptions& options, SimulationResult& result);

}  // namespace lossnet::sim

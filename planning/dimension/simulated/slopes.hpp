// What capacity on each link does for each demand, near one design.
#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "lossnet/control.hpp"
#include "lossnet/scenario.hpp"
#include "planning/dimension/simulated/local_model.hpp"

namespace lossnet::planning {

struct Slopes {
  /// By demand. The decays are for one unit.
  std::vector<std::vector<LocalModel::Effect>> effects;
  std::vector<double> deviation;  ///< By link: the scale of the changes over which they hold.
};

/// Samples of the state show the blocking that each link would save by itself. A link also saves
/// blocking elsewhere, by keeping overflow off other links. The differences of an approximation
/// show both, and are taken instead if a quick and accurate one applies.
Slopes find_slopes(const std::function<Scenario(const std::vector<int>&)>& with,
                   const std::vector<int>& capacities, std::uint64_t seed, std::uint64_t calls,
                   const Control& control);

}  // namespace lossnet::planning

// Groups for a network that comes without any.
#pragma once

#include <optional>

#include "lossnet/scenario_spec.hpp"

namespace lossnet {

/// Puts every node in one of the groups "g1", "g2" and so on, by the topology alone, and returns
/// their number. Each is connected, if the links' direction is ignored. They replace the groups
/// that `spec` had, whose policies are dropped. Without a `count`, the modularity decides it.
/// Throws InputError, leaving `spec` alone, if there cannot be `count` connected groups.
int find_groups(ScenarioSpec& spec, std::optional<int> count = {});

}  // namespace lossnet

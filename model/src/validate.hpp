#pragma once

#include "lossnet/scenario_spec.hpp"

namespace lossnet {

/// Throws InputError, with its field, for the first rule that the spec breaks.
void validate(const ScenarioSpec& spec);

}  // namespace lossnet

#pragma once

#include "formats/toml_document.hpp"
#include "lossnet/scenario_spec.hpp"

namespace lossnet::formats {

/// The scenario that a file describes. Checks keys, types and names, and leaves the rules on
/// values to Scenario. Rows keep their positions, so that a field's name leads back to its line.
ScenarioSpec read_scenario(const TomlValue& root);

}  // namespace lossnet::formats

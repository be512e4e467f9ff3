#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "planning/findings.hpp"
#include "src/settings.hpp"

namespace lossnet::cli {

/// The options and steps that the planning commands share.
struct PlanningJob {
  OutputSettings output;
  std::string rows;
  bool verify = false;
  SimulationSettings simulation;
  int threads = 0;

  /// A command's `own` groups, then those for output, --verify and threads. `listings` are the
  /// names that --rows takes, the default first.
  std::vector<OptionGroup> groups(std::vector<OptionGroup> own, std::vector<std::string> listings);

  /// The simulation that --verify asks for, if it was given.
  [[nodiscard]] std::optional<SimulationOptions> verification() const;

  /// Checks that no output would replace one of the `inputs`, calls `compute` under a progress bar
  /// and Ctrl-C, prints the warnings and writes the findings.
  [[nodiscard]] Exit run(const std::vector<std::filesystem::path>& inputs,
                         const std::function<planning::Findings(const Control&)>& compute) const;
};

}  // namespace lossnet::cli

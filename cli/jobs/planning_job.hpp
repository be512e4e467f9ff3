#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "cli/jobs/scenario_input.hpp"
#include "cli/options/settings.hpp"
#include "planning/findings/findings.hpp"

namespace lossnet::cli {

/// The options and steps that the planning commands share.
struct PlanningJob {
  InputSettings input;
  std::vector<std::filesystem::path> files;  ///< From networks_group().
  SolverSettings solver;
  std::optional<Method> method;
  std::filesystem::path design_file;
  std::optional<Scenario> design;  ///< For --write. A search sets it once it has finished.
  OutputSettings output;
  std::string rows;
  bool verify = false;
  bool by_simulation = false;  ///< From by_option().
  SimulationSettings simulation;
  ResourceSettings resources;

  /// The scenario's options, with a SCENARIO that may be repeated.
  OptionGroup networks_group(std::string help);
  /// The solver's options but for those `dropped`, with a --method that takes one name.
  OptionGroup solver_group(const std::vector<std::string>& dropped = {});
  Option write_option(std::string help);
  /// --by, for a command that makes a design. Its check takes the options of --verify.
  Option by_option();
  /// The simulator's options that bear on a verdict. All but --seed need the option that sets
  /// `verify`, which is called `needed`.
  OptionGroup simulation_group(const std::string& needed);
  /// `listings` are the names that --rows takes.
  OptionGroup output_group(const std::vector<std::string>& listings);

  /// What solver_group() chose, with the scenario's default method.
  [[nodiscard]] SolveOptions solve_options(const Scenario& scenario) const;

  /// A command's `own` groups, then those for output, --verify and resources. `listings` are the
  /// names that --rows takes, the default first.
  std::vector<OptionGroup> groups(std::vector<OptionGroup> own, std::vector<std::string> listings);

  /// The simulation that --verify asks for, if it was given.
  [[nodiscard]] std::optional<planning::Verification> verification() const;

  /// Checks that no output would replace one of the `inputs`, calls `compute` under a progress
  /// display and Ctrl-C, prints the warnings and writes the findings. It writes the `design` even
  /// if that misses a target, with a warning.
  [[nodiscard]] Exit run(const std::vector<std::filesystem::path>& inputs,
                         const std::function<planning::Findings(const Control&)>& compute) const;
};

}  // namespace lossnet::cli

// The groups of options that commands share. A group writes to the settings that made it, so
// those must outlive it and stay where they are.
#pragma once

#include <filesystem>
#include <vector>

#include "lossnet/output.hpp"
#include "lossnet/scenario_file.hpp"
#include "src/command.hpp"
#include "src/report.hpp"

namespace lossnet::cli {

struct InputSettings {
  std::filesystem::path file;
  Overrides overrides;

  OptionGroup group();
  /// Reads the scenario and prints its warnings.
  [[nodiscard]] Scenario load() const;
};

struct OutputSettings {
  std::filesystem::path file;
  OutputOptions options;
  ReportSettings report;

  /// With `--all` and `--report` if the command's table leaves rows out.
  OptionGroup group(bool abridged = true);
};

struct SimulationSettings {
  SimulationOptions options;
  bool precision_asked = false;

  OptionGroup length_group();
  OptionGroup group();
  /// Missing the default precision is only worth a warning.
  [[nodiscard]] Exit exit_for(const SimulationResult& result) const;
};

struct SolverSettings {
  SolveOptions options;
  std::vector<Method> methods;  ///< Those named, each once.

  OptionGroup group();
  static Exit exit_for(const std::vector<Solution>& solutions);
};

OptionGroup threads_group(int& threads);

}  // namespace lossnet::cli

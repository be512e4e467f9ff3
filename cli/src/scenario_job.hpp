#pragma once

#include <ostream>

#include "src/computation.hpp"
#include "src/destination.hpp"
#include "src/mpi/job.hpp"
#include "src/settings.hpp"
#include "src/terminal.hpp"

namespace lossnet::cli {

/// The steps of a command that computes a result from one scenario.
struct ScenarioJob {
  InputSettings input;
  OutputSettings output;
  int threads = 0;

  /// Checks the destination, reads the scenario, calls `compute(scenario, control)` under a
  /// progress bar and Ctrl-C, and writes and returns its result.
  auto run(const auto& compute) const {
    const Destination destination(output.file, input.file);
    output.report.check(input.file, output.file);
    const Scenario scenario = input.load();
    require_same_in_job(scenario, input.file);
    auto result = compute(scenario, Computation(threads).control());
    print_warnings(warnings_of(result));
    destination.write(
        [&](std::ostream& out) { write_results(out, scenario, result, output.options); });
    output.report.write(
        [&](std::ostream& out) { write_results(out, scenario, result, {Format::json}); },
        title_of(input.file));
    return result;
  }
};

}  // namespace lossnet::cli

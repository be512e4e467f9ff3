#include <algorithm>
#include <memory>

#include "src/commands/commands.hpp"
#include "src/scenario_job.hpp"

namespace lossnet::cli {
namespace {

struct CompareJob : ScenarioJob {
  SimulationSettings simulation;
  SolverSettings solver;

  [[nodiscard]] Exit execute() const {
    const Comparison result = run([&](const Scenario& scenario, const Control& control) {
      return compare(scenario, {simulation.options, solver.options, solver.methods}, control);
    });
    return std::max(simulation.exit_for(result.simulation),
                    SolverSettings::exit_for(result.solutions));
  }
};

}  // namespace

Command compare_command() {
  const auto job = std::make_shared<CompareJob>();
  return {.name = "compare",
          .summary = "Set the approximations against simulated confidence intervals.",
          .description =
              "Runs every approximation that applies, simulates the scenario, and reports "
              "each approximation's error, whether it lies inside the simulated interval, "
              "and what each took. Adds the exact blocking if that is cheap.",
          .examples = {"configs/mesh16.toml",
                       "configs/mesh16.toml --scale 1.4 --method reduced-load --all",
                       "configs/nsfnet.toml --format csv --output nsfnet.csv"},
          .groups = {job->input.group(), job->output.group(), job->simulation.length_group(),
                     job->simulation.group(), job->solver.group(), threads_group(job->threads)},
          .run = [job] { return job->execute(); }};
}

}  // namespace lossnet::cli

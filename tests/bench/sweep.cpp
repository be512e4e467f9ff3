// What a sweep of 1,000 small points spends outside the simulator and the solvers.
#include "lossnet/sweep.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <fstream>

#include "cases.hpp"
#include "lossnet/export.hpp"
#include "measure.hpp"
#include "support/networks.hpp"

namespace lossnet::bench {
namespace {

double solver_seconds(const Sweep& result) {
  double seconds = 0;
  for (std::size_t i = 0; i < result.size(); ++i) {
    const Comparison point = result.point(i).comparison;
    seconds += point.simulation.seconds;
    for (const Solution& solution : point.solutions) seconds += solution.seconds;
  }
  return seconds;
}

// On one thread, with a new study folder, and the results written as JSON. 0 calls: no simulation.
void measure_sweep(const std::filesystem::path& scratch, int nodes, Policy policy,
                   std::uint64_t calls) {
  const std::filesystem::path file = scratch / "scenario.toml";
  {
    std::ofstream out(file);
    write_scenario(out, testing::complete_network(nodes, 30, 20, policy));
  }
  Study study;
  study.grids.emplace_back().scenarios = {file};
  study.grids[0].methods = {Method::reduced_load};
  study.simulation.calls = calls;
  study.simulate = calls > 0;
  study.folder = scratch / "study";
  for (int i = 501; i <= 1500; ++i) study.grids[0].scale.push_back(i / 1000.0);
  std::optional<Sweep> result;
  const auto run = [&] {
    result = sweep(study, {.threads = 1});
    std::ofstream out(scratch / "results.json");
    write_results(out, *result, {Format::json});
    return 0.0;
  };
  const double total = time_once(run).wall_seconds;
  const double outside = total - solver_seconds(*result);
  const double resumed = time_once(run).wall_seconds;
  fmt::print("{:5} {:<12} {:>7} {:9.3f} {:11.3f} {:7.1f}% {:10.3f}\n", nodes * (nodes - 1) / 2,
             name_of(policy), calls, total, outside, 100 * outside / total, resumed);
  remove_all(study.folder);
}

}  // namespace

void sweep_overhead(const std::vector<Case>& /*cases*/) {
  const auto scratch =
      std::filesystem::temp_directory_path() / fmt::format("lossnet-bench-{}", getpid());
  create_directory(scratch);
  fmt::print("A sweep of 1,000 points, in seconds\n");
  fmt::print("links policy         calls     total     outside    share    resumed\n");
  for (const std::uint64_t calls : {100'000, 10'000, 0})
    measure_sweep(scratch, 3, Policy::fixed, calls);
  for (const std::uint64_t calls : {10'000, 0})
    measure_sweep(scratch, 5, Policy::least_loaded, calls);
  remove_all(scratch);
}

}  // namespace lossnet::bench

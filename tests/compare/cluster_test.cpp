#include <sstream>

#include "lossnet/calibrate.hpp"
#include "lossnet/hybrid.hpp"
#include "lossnet/output.hpp"
#include "lossnet/scenario_file.hpp"
#include "support/catch.hpp"
#include "support/networks.hpp"
#include "support/reference.hpp"
#include "support/timeless.hpp"
#include "thread_cluster.hpp"

using namespace lossnet;
using namespace lossnet::testing;

namespace {

// What `compute` returns in each rank. Ranks differ in their threads, and the last one alone is
// given `stop`.
template <class Compute>
auto results_by_rank(int size, const Compute& compute, const std::stop_token& stop = {}) {
  std::vector<decltype(compute(Control{}))> results(size);
  run_on_ranks(size, [&](Cluster& cluster) {
    const int rank = cluster.rank();
    results[rank] =
        compute(Control{1 + rank % 2, rank == size - 1 ? stop : std::stop_token{}, {}, &cluster});
  });
  return results;
}

void check_ranks_change_nothing(const Scenario& scenario, const auto& compute) {
  const auto text = [&](const auto& result) {
    std::ostringstream out;
    write_results(out, scenario, result, {Format::json});
    return timeless(out.str());
  };
  const std::string alone = text(compute(Control{}));
  for (const int size : {1, 2, 5}) {
    CAPTURE(size);
    for (const auto& result : results_by_rank(size, compute)) CHECK(text(result) == alone);
  }
}

Scenario clustered_network() { return Scenario(complete_network(4, 10, 8, Policy::max_residual)); }

}  // namespace

TEST_CASE("Every rank gets the simulation of a single process", "[cluster]") {
  const Scenario scenario = clustered_network();
  const SimulationOptions options =
      GENERATE(SimulationOptions{.calls = 50'003}, SimulationOptions{.precision = 0.03},
               SimulationOptions{.calls = 1'000'001, .replications = 3},  // two rounds; idle ranks
               SimulationOptions{.precision = 1e-4, .max_calls = 100'000});
  check_ranks_change_nothing(
      scenario, [&](const Control& control) { return simulate(scenario, options, control); });
}

TEST_CASE("The exchanges of a simulation do not grow with its length", "[cluster]") {
  const Scenario scenario(single_link(10, 8));
  const auto exchanges = [&](std::uint64_t calls) {
    SimulationOptions options{.calls = calls, .replications = 2};
    options.warmup = 20;
    return run_on_ranks(2, [&](Cluster& cluster) {
      simulate(scenario, options, {1, {}, {}, &cluster});
    });
  };
  CHECK(exchanges(2'000'000) == exchanges(1000));
}

TEST_CASE("Every rank gets the coverage of a single process", "[cluster]") {
  const Scenario scenario = GENERATE(Scenario(single_link(10, 8)), clustered_network());
  CoverageOptions options;
  options.runs = 13;
  options.simulation.calls = 2000;
  if (scenario.demands().size() > 1) options.truth_calls = 50'000;
  check_ranks_change_nothing(
      scenario, [&](const Control& control) { return coverage(scenario, options, control); });
}

TEST_CASE("A stop in one rank interrupts all", "[cluster]") {
  std::stop_source stop;
  stop.request_stop();
  const SimulationOptions endless{.calls = 1'000'000'000'000};
  const Scenario scenario(single_link(10, 8));
  SECTION("of a simulation") {
    const auto run = [&](const Control& control) { return simulate(scenario, endless, control); };
    for (const auto& result : results_by_rank(3, run, stop.get_token())) {
      CHECK(result.end == SimulationEnd::interrupted);
    }
  }
  SECTION("of a coverage study") {
    CoverageOptions options;
    options.simulation.calls = 1000;
    const auto run = [&](const Control& control) { return coverage(scenario, options, control); };
    for (const auto& result : results_by_rank(3, run, stop.get_token())) CHECK(result.interrupted);
  }
  SECTION("of a hybrid evaluation") {
    const Scenario groups = load_scenario(source_path("configs/hierarchy21.toml"));
    const auto run = [&](const Control& control) {
      return evaluate_hybrid(groups, "west", {endless}, control);
    };
    for (const auto& result : results_by_rank(2, run, stop.get_token())) {
      CHECK(result.end == SolveEnd::interrupted);
    }
  }
}

TEST_CASE("Calibration leaves the cluster alone", "[cluster]") {
  const Scenario scenario = clustered_network();
  const auto run = [&](Cluster& cluster) {
    calibrate(scenario, {.blocking = 0.2}, {1, {}, {}, &cluster});
  };
  CHECK(run_on_ranks(2, run) == 0);
}

#include "lossnet/simulate.hpp"

#include <oneapi/tbb/task_arena.h>

#include <algorithm>
#include <chrono>

#include "src/ensemble.hpp"
#include "src/run_checks.hpp"
#include "src/settings.hpp"
#include "src/statistics/blocking.hpp"
#include "src/statistics/usage.hpp"
#include "src/stopping.hpp"
#include "src/warmup.hpp"

namespace lossnet {
namespace sim {
namespace {

void summarise(const Network& network, const Foreknowledge& known,
               std::vector<const Tally*> tallies, SimulationResult& result) {
  const std::vector<const Tally*> all = tallies;
  std::erase_if(tallies, [](const Tally* tally) { return tally->calls == 0; });
  if (!tallies.empty()) result.replications = static_cast<int>(tallies.size());
  BlockingEstimates estimates = estimate_blocking(
      network, known, tallies, {result.estimator, result.confidence, result.simultaneous, true});
  result.by_replication = by_replication(std::move(estimates.by_tally), all);
  result.network = estimates.network;
  result.classes = std::move(estimates.classes);
  result.demands = std::move(estimates.demands);
  const BlockingEstimate& lost = estimates.lost_erlangs;
  if (network.erlangs > 0) {
    result.carried_erlangs = {network.erlangs * (1 - lost.blocking),
                              network.erlangs * (1 - lost.high), network.erlangs * (1 - lost.low)};
    Interval& carried = result.carried_erlangs;  // every call holds a unit at least
    carried.high = std::min(carried.high, std::max(carried.value, network.total_capacity));
  }
  estimate_usage(network, tallies, result);
}

// Reports only read the tallies, between rounds whose lengths do not depend on them. The pause
// grows with what a report costs, which keeps them to a twentieth of the time.
void report_interim(Ensemble& ensemble, const Network& network, const Foreknowledge& known,
                    const SimulationOptions& options, const SimulationResult& begun) {
  using Clock = std::chrono::steady_clock;
  static constexpr Clock::duration kLeastPause = std::chrono::milliseconds(200);
  static constexpr int kPauseOverCost = 19;
  ensemble.after_each_round([&, due = Clock::time_point::min()]() mutable {
    const Clock::time_point start = Clock::now();
    if (start < due || ensemble.stopped() || ensemble.calls() == options.calls) return;
    SimulationResult so_far = begun;
    so_far.end = SimulationEnd::interrupted;
    so_far.calls = ensemble.calls();
    summarise(network, known, ensemble.tallies(), so_far);
    options.interim(so_far);
    const Clock::time_point end = Clock::now();
    due = end + std::max(kLeastPause, kPauseOverCost * (end - start));
  });
}

void run_experiment(const Network& network, const Settings& settings,
                    const SimulationOptions& options, const Control& control,
                    SimulationResult& result) {
  Foreknowledge known(network);
  if (network.rate == 0) return summarise(network, known, {}, result);

  const Experiment experiment(network, options.seed, settings.engine, settings.estimator,
                              settings.kernel, settings.settling_calls);
  Ensemble ensemble(experiment, settings.replications, control);
  warm_up(ensemble, network, settings, options, result);
  known.warmup = result.warmup;
  // A cluster's processes must fetch tallies in step, which their clocks are not.
  if (options.interim && control.cluster == nullptr) {
    report_interim(ensemble, network, known, options, result);
  }
  if (options.calls) {
    ensemble.run(*options.calls, "simulating", static_cast<double>(*options.calls));
  } else {
    const double each =
        std::max(2000.0, 2 * std::min(settings.relaxation_calls, settings.most_warmup_calls));
    run_to_precision(ensemble, network, known, options, each * static_cast<double>(ensemble.size()),
                     result);
  }
  result.calls = ensemble.calls();
  if (ensemble.stopped() && result.calls != options.calls) result.end = SimulationEnd::interrupted;
  summarise(network, known, ensemble.tallies(), result);
  check_run(network, ensemble.tallies(), result);
}

}  // namespace
}  // namespace sim

SimulationResult simulate(const Scenario& scenario, const SimulationOptions& options,
                          const Control& control) {
  const auto start = std::chrono::steady_clock::now();
  const sim::Network network(scenario);
  const sim::Settings settings = sim::choose_settings(network, options);
  SimulationResult result;
  result.engine = settings.engine;
  result.estimator = settings.estimator;
  result.warnings = settings.warnings;
  result.seed = options.seed;
  result.replications = static_cast<int>(settings.replications);
  result.confidence = options.confidence;
  result.simultaneous = options.simultaneous;
  tbb::task_arena arena(thread_count(control));
  arena.execute([&] { sim::run_experiment(network, settings, options, control, result); });
  result.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  return result;
}

}  // namespace lossnet

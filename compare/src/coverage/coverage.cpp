#include "lossnet/coverage.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <oneapi/tbb/info.h>
#include <oneapi/tbb/parallel_pipeline.h>
#include <oneapi/tbb/task_arena.h>

#include <algorithm>
#include <chrono>

#include "lossnet/error.hpp"
#include "src/coverage/scores.hpp"
#include "src/coverage/truth.hpp"

namespace lossnet {
namespace {

struct ScoredRuns {
  Scores scores;
  std::string first_warning;
  bool interrupted = false;
};

// Scores are added in the order of the seeds, so that rounding does not depend on the threads.
// Runs that end after an interrupted one are dropped: keeping them would favour the short ones.
ScoredRuns score_runs(const Scenario& scenario, const CoverageOptions& options,
                      const Scorer& scorer, const Control& control) {
  int started = 0;
  const auto next = [&](tbb::flow_control& flow) {
    if (started < options.runs && !control.stop.stop_requested()) return started++;
    flow.stop();
    return 0;
  };
  const auto run_one = [&](int index) {
    SimulationOptions each = options.simulation;
    each.seed += static_cast<std::uint64_t>(index);
    const SimulationResult run = simulate(scenario, each, {1, control.stop});
    ScoredRuns one{scorer.score(run), {}, run.end == SimulationEnd::interrupted};
    if (!run.warnings.empty()) {
      one.first_warning = fmt::format("with seed {}, {}", run.seed, run.warnings.front());
    }
    return one;
  };
  ScoredRuns all;
  const auto add = [&](const ScoredRuns& one) {
    all.interrupted = all.interrupted || one.interrupted;
    if (all.interrupted) return;
    all.scores += one.scores;
    if (all.first_warning.empty()) all.first_warning = one.first_warning;
    if (control.progress) control.progress({"repeating", all.scores.calls.count / options.runs});
  };

  const int cores = tbb::info::default_concurrency();
  const int threads = control.threads == 0 ? cores : std::min(control.threads, cores);
  tbb::task_arena(threads).execute([&] {
    using Mode = tbb::filter_mode;
    tbb::parallel_pipeline(4 * static_cast<std::size_t>(threads),
                           tbb::make_filter<void, int>(Mode::serial_in_order, next) &
                               tbb::make_filter<int, ScoredRuns>(Mode::parallel, run_one) &
                               tbb::make_filter<ScoredRuns, void>(Mode::serial_in_order, add));
  });
  return all;
}

void warn_of_uncertain_truth(Coverage& result) {
  const auto uncertain = [](const CoverageRow& row) { return row.uncertain; };
  std::vector<std::string> where;
  if (result.network.uncertain) where.emplace_back("the network");
  const auto count = [&](const std::vector<CoverageRow>& rows, std::string_view noun) {
    const auto found = std::count_if(rows.begin(), rows.end(), uncertain);
    if (found > 0) where.push_back(fmt::format("{} of the {} {}", found, rows.size(), noun));
  };
  if (result.classes.size() > 1) count(result.classes, "classes");
  if (result.demands.size() > 1) count(result.demands, "demands");
  if (where.empty() || result.runs == 0) return;
  result.warnings.push_back(
      fmt::format("the truth is too uncertain to judge {}; more truth-calls than {} may settle it",
                  fmt::join(where, " and "), result.truth_calls));
}

}  // namespace

Coverage coverage(const Scenario& scenario, const CoverageOptions& options,
                  const Control& control) {
  const auto start = std::chrono::steady_clock::now();
  if (options.runs < 2) {
    throw InputError(fmt::format("runs is {}; it must be at least 2", options.runs));
  }
  if (control.threads < 0) {
    throw InputError(fmt::format("threads is {}; it must not be negative", control.threads));
  }
  const Truth truth = find_truth(scenario, options, control);
  const Scorer scorer(scenario, truth, options.simulation);
  const ScoredRuns runs = score_runs(scenario, options, scorer, control);

  Coverage result = scorer.summarise(runs.scores);
  result.interrupted = result.runs < options.runs;
  result.warnings = truth.warnings;
  warn_of_uncertain_truth(result);
  if (result.warned_runs > 0) {
    result.warnings.push_back(fmt::format("{} of the {} runs warned; {}", result.warned_runs,
                                          result.runs, runs.first_warning));
  }
  if (result.interrupted) {
    result.warnings.push_back(
        fmt::format("the study was interrupted after {} of {} runs", result.runs, options.runs));
  }
  result.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  return result;
}

}  // namespace lossnet

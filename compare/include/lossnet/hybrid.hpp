// One group simulated call by call, inside a network that is otherwise solved.
#pragma once

#include <cstdint>
#include <iosfwd>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "lossnet/compare.hpp"
#include "lossnet/output.hpp"

namespace lossnet {

struct HybridOptions {
  SimulationOptions simulation{};  ///< For each round's simulation of the group.
  SolveOptions solve{};            ///< For the rest; `method` and `trace` are not used.
  int max_rounds = 30;
};

/// The intervals cover the sampling noise of the group's last simulation, and no error of the
/// model. `low` and `high` are NaN where the group plays no part. The value alone is NaN where
/// splitting gave only a bound.
struct Hybrid {
  std::string group;
  SolveEnd end = SolveEnd::not_converged;  ///< Unless converged, the blocking is the last round's.
  int rounds = 0;
  SimulationEnd simulation_end = SimulationEnd::done;  ///< Of the last round, as `mixed` is.
  bool mixed = true;
  std::uint64_t seed = 0;
  std::uint64_t calls = 0;  ///< Counted over all rounds.
  double confidence = 0;
  bool simultaneous = false;
  double seconds = 0;
  Interval network;  ///< Weighted by arrival rate, as the classes are.
  std::vector<Interval> classes;
  std::vector<Interval> demands;
  std::vector<std::string> warnings;
  Estimator estimator = Estimator::state;  ///< Of the last round, as `changed_estimator` is.
  bool changed_estimator = false;
};

/// Simulates the links inside `group` and its subgroups. Equal arguments give equal results,
/// `seconds` aside. Throws InputError for a group that is unknown or on no route, and for a
/// feature that it does not handle: alternate routing other than hierarchical, and modulation.
Hybrid evaluate_hybrid(const Scenario& scenario, std::string_view group,
                       const HybridOptions& options = {}, const Control& control = {});

/// Unreliable unless it converged, its group mixed, and the solution of the rest was reliable.
/// Otherwise rough if calls have a choice of routes, and good if not.
Trust trust_of(const Scenario& scenario, const Hybrid& hybrid);

struct HybridComparison {
  Hybrid hybrid;
  Comparison others;                    ///< Its `simulation` and `errors` are empty if `error` is.
  std::optional<ErrorSummary> error{};  ///< The hybrid's, if the whole network was simulated.
};

/// The hybrid beside what compare() gives, or only beside the approximations.
HybridComparison compare_hybrid(const Scenario& scenario, std::string_view group,
                                bool full_simulation, const CompareOptions& options = {},
                                const Control& control = {});

void write_results(std::ostream& out, const Scenario& scenario, const HybridComparison& comparison,
                   const OutputOptions& options = {});
std::vector<std::string> warnings_of(const HybridComparison& comparison);

}  // namespace lossnet

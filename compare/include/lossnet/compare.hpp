// Approximations set against a simulation's confidence intervals.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "lossnet/control.hpp"
#include "lossnet/scenario.hpp"
#include "lossnet/simulate.hpp"
#include "lossnet/solve.hpp"

namespace lossnet {

/// Where an approximation lies, seen from the simulated interval.
enum class Position { inside, above, below, undefined };

std::string_view name_of(Position position);

/// The interval's ends count as inside. Undefined if either blocking is. But a simulation that
/// gives only a bound can still contradict an approximation, which is then above or below it.
Position position_of(double approximate, const BlockingEstimate& simulated);

/// An approximation's error against the exact blocking, over all demands. The fields are those of
/// ErrorSummary, with the exact blocking in place of the simulated.
struct ExactError {
  double weighted = 0;
  double median_relative = 0;
  double max_absolute = 0;
};

/// Both solutions must be of this scenario. All is NaN unless both converged.
ExactError exact_error(const Scenario& scenario, const Solution& exact, const Solution& solution);

/// A solution's error over the demands that have a simulated blocking. A demand's difference is
/// its approximate blocking less its simulated one. NaN stands for undefined.
struct ErrorSummary {
  double weighted = 0;         ///< Sum of rate * |difference|, over the sum of rate * simulated.
  double median_relative = 0;  ///< Of |difference| / simulated, where simulated is above 0.
  double max_absolute = 0;     ///< The largest |difference|.
  double inside = 0;           ///< The share of the demands in each Position.
  double above = 0;
  double below = 0;
  std::optional<ExactError> against_exact{};  ///< Set by compare(), beside an exact solution.
  std::size_t bounded_demands = 0;  ///< Those left out, since the simulation only bounds them.
  double blocking_share = 1;        ///< The share of the network's blocked calls in the others.
};

/// Both results must be of this scenario. The errors are NaN unless the solution converged.
ErrorSummary error_summary(const Scenario& scenario, const SimulationResult& simulation,
                           const Solution& solution);

/// The simulation's seconds over the solution's. NaN if either was cut short.
double speed_up(const SimulationResult& simulation, const Solution& solution);

struct CompareOptions {
  SimulationOptions simulation{};
  SolveOptions solve{};  ///< For every method; its own `method` is not used.
  /// If empty: the classical approximations and the registered methods that apply, `exact` if it is
  /// cheap, and the approximation that automatic_method() would take.
  std::vector<Method> methods{};
  std::vector<Method> extra_methods{};  ///< Run after those, whether they were named or not.
};

struct Comparison {
  SimulationResult simulation;
  std::vector<Solution> solutions;
  std::vector<ErrorSummary> errors;   ///< One for each solution.
  std::vector<std::string> warnings;  ///< Approximations left out, and why.
};

/// Solves, then simulates. Throws InputError for a bad option, and before any simulation for a
/// method in `methods` that cannot be run. One that was not asked for is left out with a warning.
/// Where no approximation applies, as under a registered policy, a warning says why.
Comparison compare(const Scenario& scenario, const CompareOptions& options = {},
                   const Control& control = {});

}  // namespace lossnet

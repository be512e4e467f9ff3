#include "lossnet/compare.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <new>

#include "lossnet/error.hpp"

namespace lossnet {
namespace {

// Checked here so that a bad option is never taken for a method that cannot be run.
void check_solver_limits(const SolveOptions& options) {
  if (!(options.tolerance > 0 && options.tolerance < 1)) {
    throw InputError(fmt::format("tolerance is {}; it must be between 0 and 1", options.tolerance));
  }
  if (options.max_iterations < 1) {
    throw InputError(
        fmt::format("max_iterations is {}; it must be at least 1", options.max_iterations));
  }
}

void add_solutions(Comparison& result, const Scenario& scenario, const CompareOptions& options,
                   const Control& control) {
  const bool named = !options.methods.empty();
  SolveOptions solver = options.solve;
  const auto leave_out = [&](std::string_view cause) {
    result.warnings.push_back(fmt::format("{} was left out: {}", name_of(solver.method), cause));
  };
  for (const Method method : named ? options.methods : applicable_methods(scenario)) {
    const auto same = [&](const Solution& solution) { return solution.method == method; };
    if (std::any_of(result.solutions.begin(), result.solutions.end(), same)) continue;
    solver.method = method;
    try {
      result.solutions.push_back(solve(scenario, solver, control));
    } catch (const InputError& error) {
      if (named) throw;
      leave_out(error.what());
    } catch (const std::bad_alloc&) {
      if (named) throw;
      leave_out("it ran out of memory");
    }
  }
  if (result.solutions.empty() && result.warnings.empty()) {
    result.warnings.emplace_back("no approximation applies to this scenario");
  }
}

}  // namespace

Comparison compare(const Scenario& scenario, const CompareOptions& options,
                   const Control& control) {
  check_solver_limits(options.solve);
  Comparison result;
  add_solutions(result, scenario, options, control);
  result.simulation = simulate(scenario, options.simulation, control);
  for (const Solution& solution : result.solutions) {
    result.errors.push_back(error_summary(scenario, result.simulation, solution));
  }
  return result;
}

}  // namespace lossnet

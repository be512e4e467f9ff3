#include <algorithm>
#include <array>
#include <cmath>

#include "lossnet/compare.hpp"
#include "lossnet/error.hpp"
#include "src/undefined.hpp"

namespace lossnet {
namespace {

double median_of(std::vector<double>& values) {
  if (values.empty()) return kUndefined;
  const auto middle = values.begin() + static_cast<std::ptrdiff_t>(values.size() / 2);
  std::nth_element(values.begin(), middle, values.end());
  if (values.size() % 2 == 1) return *middle;
  return (*middle + *std::max_element(values.begin(), middle)) / 2;
}

}  // namespace

std::string_view name_of(Position position) {
  constexpr std::array<std::string_view, 4> kNames{"inside", "above", "below", "undefined"};
  return kNames.at(static_cast<std::size_t>(position));
}

Position position_of(double approximate, const BlockingEstimate& simulated) {
  constexpr double kRounding = 1e-12;  // keeps a computed 1 inside the interval [1, 1]
  if (std::isnan(approximate) || std::isnan(simulated.blocking)) return Position::undefined;
  if (approximate > simulated.high * (1 + kRounding)) return Position::above;
  if (approximate < simulated.low * (1 - kRounding)) return Position::below;
  return Position::inside;
}

ErrorSummary error_summary(const Scenario& scenario, const SimulationResult& simulation,
                           const Solution& solution) {
  if (solution.end != SolveEnd::converged) {
    return {kUndefined, kUndefined, kUndefined, kUndefined, kUndefined, kUndefined};
  }
  const std::vector<Demand>& demands = scenario.demands();
  if (simulation.demands.size() != demands.size() ||
      solution.blocking.demands.size() != demands.size()) {
    throw InputError("the results to compare are not of this scenario");
  }

  ErrorSummary sum{.max_absolute = kUndefined};
  double blocked_rate = 0;
  std::vector<double> relative;
  for (std::size_t d = 0; d < demands.size(); ++d) {
    const double simulated = simulation.demands[d].blocking;
    const Position position = position_of(solution.blocking.demands[d], simulation.demands[d]);
    if (position == Position::undefined) continue;
    const double error = std::abs(solution.blocking.demands[d] - simulated);
    sum.weighted += demands[d].rate * error;
    blocked_rate += demands[d].rate * simulated;
    if (simulated > 0) relative.push_back(error / simulated);
    sum.max_absolute = std::fmax(sum.max_absolute, error);
    sum.inside += position == Position::inside ? 1 : 0;
    sum.above += position == Position::above ? 1 : 0;
    sum.below += position == Position::below ? 1 : 0;
  }
  const double compared = sum.inside + sum.above + sum.below;
  return {.weighted = ratio_of(sum.weighted, blocked_rate),
          .median_relative = median_of(relative),
          .max_absolute = sum.max_absolute,
          .inside = ratio_of(sum.inside, compared),
          .above = ratio_of(sum.above, compared),
          .below = ratio_of(sum.below, compared)};
}

double speed_up(const SimulationResult& simulation, const Solution& solution) {
  if (solution.end != SolveEnd::converged || simulation.end == SimulationEnd::interrupted) {
    return kUndefined;
  }
  return ratio_of(simulation.seconds, solution.seconds);
}

}  // namespace lossnet

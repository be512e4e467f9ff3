#include "analytic/methods/trust.hpp"

#include "analytic/methods/methods.hpp"
#include "model/scenario/link_usage.hpp"
#include "model/scenario/support.hpp"

namespace lossnet {

Verdict judge(const Scenario& scenario, const Solution& solution) {
  const MethodRow& row = method_row(solution.method);
  const auto unreliable = [](const char* reason) { return Verdict{Trust::unreliable, reason}; };
  if (solution.end != SolveEnd::converged) return unreliable("it did not converge");
  if (row.exact) return {Trust::exact};
  if (row.bound) return {Trust::bound};
  if (row.own || row.given) return unreliable("it is not built in, so its error is unknown");
  if (!solution.other_fixed_points.empty()) return unreliable("it has several fixed points");
  if (!ignored_features(row.support, scenario).empty()) {
    return unreliable("it ignores a feature of the scenario");
  }
  if (has_route_choice(scenario)) return unreliable("calls have a choice of routes");
  return {Trust::good};
}

Method best_approximation(const Scenario& scenario, const SolveOptions& /*options*/) {
  return default_method(scenario);
}

}  // namespace lossnet

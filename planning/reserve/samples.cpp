#include "planning/reserve/samples.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "compare/coverage/scores.hpp"

namespace lossnet::planning {
namespace {

double estimate_or_bound(const BlockingEstimate& estimate) {
  return std::isnan(estimate.blocking) ? estimate.high : estimate.blocking;
}

// The replications' deviations of the loss L, from those of the classes' blocking B_s. Three of the
// losses are linear in B_s. The carried-weighted one is linearised (the delta method), with
// ∂L/∂B_d = λ_d (1 − 2 B_d + L) / Σ λ (1 − B). Replications report only classes, so B_s stands for
// B_d there, and the triangle inequality bounds the rest, Σ 2 λ_d (B_s − B_d) δB_d / Σ λ (1 − B).
void linearise_loss(const ReserveProblem& problem, const SimulationResult& run,
                    ReserveSample& sample) {
  const std::vector<Demand>& demands = problem.scenario.demands();
  const Blocking& blocking = sample.blocking;
  const bool curved = problem.options.objective == ReserveObjective::carried_weighted;
  double calls = 0;
  for (std::size_t d = 0; d < demands.size(); ++d) {
    if (demands[d].rate > 0) calls += demands[d].rate * (curved ? 1 - blocking.demands[d] : 1);
  }
  std::vector<double> slopes(run.classes.size());
  for (std::size_t d = 0; d < demands.size() && calls > 0; ++d) {
    if (!(demands[d].rate > 0)) continue;
    const ClassId s = demands[d].traffic_class;
    double slope =
        problem.maximises() ? demands[d].erlangs * problem.worth(s) : demands[d].rate / calls;
    if (curved) {
      sample.unpaired += slope * std::abs(blocking.classes[s] - blocking.demands[d]) *
                         (run.demands[d].high - run.demands[d].low);
      slope *= 1 - 2 * blocking.classes[s] + sample.trial.rank.loss;
    }
    slopes[s] += slope;
  }
  sample.deviations.assign(run.by_replication.size(), 0);
  for (std::size_t s = 0; s < slopes.size(); ++s) {
    if (!problem.has_traffic[s]) continue;
    const BlockingEstimate& seen = run.classes[s];
    const auto has_own = [&](const std::vector<double>& row) { return !std::isnan(row[s + 1]); };
    if (seen.evidence != Evidence::estimated || !std::ranges::all_of(run.by_replication, has_own)) {
      sample.unpaired += std::abs(slopes[s]) * (seen.high - seen.low);
      continue;
    }
    for (std::size_t i = 0; i < sample.deviations.size(); ++i) {
      sample.deviations[i] += slopes[s] * (run.by_replication[i][s + 1] - seen.blocking);
    }
  }
}

}  // namespace

ReserveSample::ReserveSample(const ReserveProblem& problem, const Scenario& variant,
                             const SimulationResult& simulated)
    : mixed(simulated.mixed) {
  const ReserveOptions& options = problem.options;
  const std::vector<Demand>& demands = variant.demands();
  const auto add_bound = [&](const std::optional<double>& bound, const BlockingEstimate& seen) {
    if (!bound) return;
    const double value = std::isnan(seen.blocking) ? (seen.low + seen.high) / 2 : seen.blocking;
    ratios.push_back({value / *bound, seen.low / *bound, seen.high / *bound});
  };
  blocking.network = estimate_or_bound(simulated.network);
  for (std::size_t s = 0; s < simulated.classes.size(); ++s) {
    const bool offered = problem.has_traffic[s];
    blocking.classes.push_back(offered ? estimate_or_bound(simulated.classes[s]) : std::nan(""));
    if (offered && !options.class_bounds.empty()) {
      add_bound(options.class_bounds[s], simulated.classes[s]);
    }
  }
  for (std::size_t d = 0; d < demands.size(); ++d) {
    blocking.demands.push_back(estimate_or_bound(simulated.demands[d]));
    if (demands[d].rate > 0 && !options.demand_bounds.empty()) {
      add_bound(options.demand_bounds[d], simulated.demands[d]);
    }
  }

  // A linear objective needs only the classes' blocking, which a run estimates best.
  Solution solution;
  solution.end = SolveEnd::converged;
  solution.blocking = blocking;
  for (std::size_t d = 0; d < demands.size(); ++d) {
    if (options.objective != ReserveObjective::carried_weighted ||
        std::isnan(simulated.demands[d].blocking)) {
      solution.blocking.demands[d] = blocking.classes[demands[d].traffic_class];
    }
  }
  trial = problem.judge(variant, solution);
  trial.design.calls = std::max<std::uint64_t>(simulated.calls, 1);
  trial.design.bound_ratio =
      ratios.empty() ? 0 : std::ranges::max(ratios, {}, &Interval::value).value;
  trial.rank.excess = std::max(1.0, trial.design.bound_ratio);
  linearise_loss(problem, simulated, *this);
}

bool ReserveSample::meets_bounds() const {
  return std::ranges::all_of(ratios, [&](const Interval& one) { return mixed && one.high <= 1; });
}

bool ReserveSample::misses_a_bound() const {
  return mixed && std::ranges::any_of(ratios, [](const Interval& one) { return one.low > 1; });
}

// Under common random numbers the replications' differences are independent, so the standard error
// is that of a paired t-test.
ReserveDifference excess_loss(const ReserveSample& one, const ReserveSample& other) {
  ScoreSum sum;
  for (std::size_t i = 0; i < std::min(one.deviations.size(), other.deviations.size()); ++i) {
    sum.add(one.deviations[i] - other.deviations[i]);
  }
  return {one.trial.rank.loss - other.trial.rank.loss,
          sum.count < 2 ? std::numeric_limits<double>::infinity()
                        : std::sqrt(sum.variance() / (sum.count - 1)),
          sum.count};
}

}  // namespace lossnet::planning

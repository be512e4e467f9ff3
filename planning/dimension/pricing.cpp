// A first design of a network's capacities, from Lagrange multipliers.
#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

#include "analytic/methods/size_limits.hpp"
#include "planning/dimension/estimator.hpp"
#include "planning/dimension/problem.hpp"
#include "planning/dimension/progress.hpp"

namespace lossnet::planning {
namespace {

// Lagrangian relaxation of: minimise Σ_j k_j C_j subject to B_d ≤ t_d. With independent links and
// light blocking, B_d ≈ Σ_j E_js over the first route, so each link by itself minimises
//   k_j C_j + Σ_d (η_d / t_d) E_js(C_j).
// With failures, each case has its own multipliers and its own E_js, and the sum covers all cases.
// The multiplier η_d rises while the target t_d is missed, and falls while it is met. This is only
// a first guess, whatever the policy: no design is accepted until the chosen method has solved it.
class Multipliers {
 public:
  explicit Multipliers(SizingProblem& problem) : problem_(problem) {
    for (const SizingLink& link : problem.links) highest_cost_ = std::max(highest_cost_, link.cost);
    std::vector<int> crossing(problem.links.size());
    for (const SizingCase& one : problem.cases) {
      for (const DemandTarget& goal : one.goals) {
        for (const LinkId l : goal.route) ++crossing[l];
      }
    }
    // A link's blocking falls by a factor of e in about √load units.
    for (const SizingCase& one : problem.cases) {
      std::vector<double>& prices = prices_.emplace_back(one.goals.size());
      for (std::size_t g = 0; g < prices.size(); ++g) {
        for (const LinkId l : one.goals[g].route) {
          prices[g] += cost(l) * std::sqrt(1 + problem.links[l].carried) / crossing[l];
        }
      }
    }
  }

  /// Relative to the most costly link's, and above 0.
  [[nodiscard]] double cost(std::size_t link) const {
    return highest_cost_ > 0 ? std::max(problem_.links[link].cost / highest_cost_, 1e-4) : 1;
  }

  std::vector<int> capacities() {
    const std::vector<double> none(problem_.scenario.classes().size());
    std::vector<std::vector<std::vector<double>>> weights;  // by link, curve and class
    weights.reserve(problem_.links.size());
    for (const SizingLink& link : problem_.links) weights.emplace_back(link.curves.size(), none);
    for (std::size_t k = 0; k < prices_.size(); ++k) {
      const SizingCase& one = problem_.cases[k];
      for (std::size_t g = 0; g < one.goals.size(); ++g) {
        const DemandTarget& goal = one.goals[g];
        for (const LinkId l : goal.route) {
          weights[l][one.curve_of[l]][goal.traffic_class] += prices_[k][g] / goal.target;
        }
      }
    }
    std::vector<int> chosen(weights.size());
    for (std::size_t l = 0; l < chosen.size(); ++l) {
      SizingLink& link = problem_.links[l];
      if (link.start() < link.floor) continue;  // it stays closed
      // Below its load a link's blocking is not convex, and the choice would jump to nothing.
      chosen[l] = link.at_least(static_cast<int>(0.8 * link.carried));
      double least = std::numeric_limits<double>::max();
      for (int c = chosen[l]; cost(l) * c < least && !problem_.stopped(); c += link.module) {
        double value = cost(l) * c;
        for (std::size_t i = 0; i < link.curves.size(); ++i) {
          value = std::inner_product(weights[l][i].begin(), weights[l][i].end(),
                                     link.curves[i].at(c).begin(), value);
        }
        if (value >= least) continue;
        least = value;
        chosen[l] = c;
      }
    }
    return chosen;
  }

  /// `blocking` is a function of the position of a case and one of its goals.
  void adjust(double power, const auto& blocking) {
    for (std::size_t k = 0; k < prices_.size(); ++k) {
      for (std::size_t g = 0; g < prices_[k].size(); ++g) {
        const DemandTarget& goal = problem_.cases[k].goals[g];
        const double factor = std::clamp(blocking(k, goal) / goal.target, 0.2, 5.0);
        prices_[k][g] = std::clamp(prices_[k][g] * std::pow(factor, power), 1e-12, 1e8);
      }
    }
  }

 private:
  SizingProblem& problem_;
  std::vector<std::vector<double>> prices_;  ///< By case and goal.
  double highest_cost_ = 0;
};

// Needs no solve: it takes the links of a first route as independent, at their full loads.
void settle_on_first_routes(SizingProblem& problem, Multipliers& prices) {
  constexpr int kRounds = 150;
  for (int round = 0; round < kRounds && !problem.stopped(); ++round) {
    const std::vector<int> capacities = prices.capacities();
    prices.adjust(0.7, [&](std::size_t k, const DemandTarget& goal) {
      double blocking = 0;
      for (const LinkId l : goal.route) {
        CapacityCurve& curve = problem.curve(problem.cases[k], l);
        blocking += (1 - blocking) * curve.at(capacities[l])[goal.traffic_class];
      }
      return blocking;
    });
  }
}

// Each missed goal widens the link of its first route that blocks it most for the cost.
std::vector<int> widened(SizingProblem& problem, const Multipliers& prices,
                         const SizingTrial& trial, double growth_factor) {
  std::vector<int> capacities = trial.capacities;
  if (!trial.converged) {
    for (std::size_t l = 0; l < capacities.size(); ++l) {
      capacities[l] = problem.links[l].at_least(capacities[l] + 1 + capacities[l] / 20);
    }
    return capacities;
  }
  for (std::size_t k = 0; k < problem.cases.size(); ++k) {
    const Blocking& found = trial.blocking[k];
    for (const DemandTarget& goal : problem.cases[k].goals) {
      const double blocking = found.demands[goal.demand];
      if (goal.met_by(blocking)) continue;
      const auto worth = [&](LinkId l) {
        // A method need not report the blocking of links.
        const std::vector<double>& by_class =
            found.links.empty() ? problem.curve(problem.cases[k], l).at(trial.capacities[l])
                                : found.links[l].blocking;
        return by_class.at(goal.traffic_class) / prices.cost(l);
      };
      const LinkId l = *std::ranges::max_element(goal.route, {}, worth);
      const double width = problem.scenario.classes()[goal.traffic_class].bandwidth;
      const double spread = std::sqrt(width * (width + trial.capacities[l]));
      const double units = growth_factor * (1 + std::log(blocking / goal.target) * spread / 5);
      const int wanted = trial.capacities[l] + static_cast<int>(std::fmin(units, 1e7));
      capacities[l] = std::max(capacities[l], problem.links[l].at_least(wanted));
    }
  }
  return capacities;
}

// Estimates where the problem allows them, each from the last one's fixed points.
class RoughTrials {
 public:
  explicit RoughTrials(const SizingProblem& problem)
      : problem_(problem), loads_(problem.cases.size()) {
    solvers_.reserve(loads_.size());
    while (solvers_.size() < loads_.size()) {
      solvers_.emplace_back(problem.options.solve, problem.control);
    }
  }

  SizingTrial attempt(const std::vector<int>& capacities) {
    constexpr double kSlack = 0.02;
    if (!problem_.estimable()) return problem_.attempt(capacities, problem_.control.threads);
    SizingTrial trial{.capacities = capacities, .converged = true, .met = true, .checked = false};
    for (std::size_t k = 0; k < solvers_.size() && trial.converged; ++k) {
      const SizingCase& one = problem_.cases[k];
      if (!solvers_[k].covers(capacities)) solvers_[k].set_scenario(one.with(roomy(capacities)));
      RoughSolution rough = solvers_[k].solve(capacities, std::move(loads_[k]), kSlack);
      loads_[k] = std::move(rough.loads);
      trial.converged = rough.converged;
      trial.met = trial.met && rough.converged && one.meets_goals(rough.blocking);
      trial.blocking.push_back(std::move(rough.blocking));
    }
    return trial;
  }

 private:
  // With room to grow, one route model serves many trials.
  static std::vector<int> roomy(std::vector<int> capacities) {
    for (int& capacity : capacities) {
      if (capacity == 0) continue;
      capacity = std::max(capacity, std::min(capacity + 2 + capacity / 8, analytic::kMaxLinkUnits));
    }
    return capacities;
  }

  const SizingProblem& problem_;
  std::vector<WarmSolver> solvers_;         ///< By case,
  std::vector<std::vector<double>> loads_;  ///< and so are these.
};

// The cheapest trial that met the targets, or else the last.
SizingTrial settle_on_solves(const SizingProblem& problem, Multipliers& prices, RoughTrials& rough,
                             SizingTrial trial) {
  constexpr int kRounds = 20;
  SizingTrial best = trial;
  for (int round = 1; round < kRounds && trial.converged && !problem.stopped(); ++round) {
    report_done(problem.control, kPricingShare * (round + 3) / (kRounds + 10));
    prices.adjust(0.4, [&](std::size_t k, const DemandTarget& goal) {
      return trial.blocking[k].demands[goal.demand];
    });
    const std::vector<int> capacities = prices.capacities();
    if (capacities == trial.capacities) continue;
    trial = rough.attempt(capacities);
    const bool cheaper = problem.cost_of(capacities) < problem.cost_of(best.capacities);
    if (!best.met || (trial.met && cheaper)) best = trial;
  }
  return best;
}

}  // namespace

SizingTrial price_capacities(SizingProblem& problem) {
  constexpr int kMostFailures = 20;
  const int threads = problem.control.threads;
  Multipliers prices(problem);
  settle_on_first_routes(problem, prices);
  RoughTrials rough(problem);
  // A whole solve comes first, since it refuses a scenario that the method cannot take.
  const SizingTrial first = problem.attempt(prices.capacities(), threads);
  SizingTrial trial = settle_on_solves(problem, prices, rough, first);
  // An estimate is believed only when it finds a target missed.
  const auto check = [&] {
    if (trial.checked || (trial.converged && !trial.met)) return;
    trial = problem.attempt(trial.capacities, threads);
  };
  check();
  for (int round = 0, failures = 0; !trial.met && failures < kMostFailures && !problem.stopped();
       ++round) {
    const double growth_factor = std::pow(1.2, std::max(round - 10, 0));
    trial = rough.attempt(widened(problem, prices, trial, growth_factor));
    check();
    failures += trial.converged ? 0 : 1;
  }
  report_done(problem.control, kPricingShare);
  const bool cheaper = problem.cost_of(trial.capacities) < problem.cost_of(first.capacities);
  return !first.met || (trial.met && cheaper) ? trial : first;
}

}  // namespace lossnet::planning

#include "planning/dimension/simulated/design.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "analytic/methods/methods.hpp"
#include "model/scenario/support.hpp"
#include "planning/dimension/progress.hpp"
#include "planning/dimension/simulated/correction.hpp"

namespace lossnet::planning {
namespace {

// Each link by itself meets the targets of the goals whose first routes cross it.
std::vector<int> first_route_capacities(SizingProblem& problem) {
  std::vector<int> capacities(problem.links.size());
  std::ranges::transform(problem.links, capacities.begin(), &SizingLink::start);
  for (const SizingCase& one : problem.cases) {
    for (const DemandTarget& goal : one.goals) {
      for (const LinkId l : goal.route) {
        int& units = capacities[l];
        while (problem.curve(one, l).at(units)[goal.traffic_class] > goal.target &&
               !problem.stopped()) {
          units = problem.links[l].at_least(units + 1);
        }
      }
    }
  }
  return capacities;
}

std::vector<int> proposed_capacities(SizingProblem& problem) {
  if (!refusal("", method_row(problem.options.solve.method).support, problem.scenario, "")) {
    SizingTrial trial = price_capacities(problem);
    if (trial.met) return std::move(trial.capacities);
  }
  return first_route_capacities(problem);
}

Blocking simulated_blocking(const SimulationResult& run) {
  Blocking blocking{run.network.blocking, {}, {}, {}};
  for (const BlockingEstimate& one : run.classes) blocking.classes.push_back(one.blocking);
  for (const BlockingEstimate& one : run.demands) blocking.demands.push_back(one.blocking);
  for (const Interval& busy : run.utilisation) {
    blocking.links.push_back({busy.value, std::vector(run.classes.size(), std::nan(""))});
  }
  return blocking;
}

}  // namespace

CapacityDesign design_by_simulation(SizingProblem& problem, const SimulationOptions& simulation) {
  constexpr double kProposalShare = 0.05;
  const Control whole = problem.control;
  problem.control = part_of(whole, 0, kProposalShare / kPricingShare);
  const std::vector<int> start = proposed_capacities(problem);

  CorrectionProblem task{{}, {}, problem.options.module, simulation};
  for (const SizingCase& one : problem.cases) {
    task.cases.push_back({[&one](const std::vector<int>& units) { return one.with(units); }, {}});
    for (const DemandTarget& goal : one.goals)
      task.cases.back().goals.push_back({goal.demand, goal.target});
  }
  for (const SizingLink& link : problem.links) task.links.push_back({link.cost, link.floor});
  Correction found = correct_by_simulation(task, start, part_of(whole, kProposalShare, 1));

  const bool is_checked = !found.checks.empty();
  SizingTrial trial{std::move(found.capacities), is_checked, is_checked};
  for (const SimulationResult& run : found.checks)
    trial.blocking.push_back(simulated_blocking(run));
  CapacityDesign design = problem.design_of(trial);
  design.checks = std::move(found.checks);
  report_done(whole, 1);
  return design;
}

}  // namespace lossnet::planning

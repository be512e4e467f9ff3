// Corrects a design by simulation. docs/planning/dimension.md describes the search.
#pragma once

#include <cstddef>
#include <functional>
#include <vector>

#include "lossnet/simulate.hpp"

namespace lossnet::planning {

struct CorrectionProblem {
  struct Goal {
    std::size_t demand;
    double target;
  };
  /// The intact network, or one with a failure.
  struct Case {
    std::function<Scenario(const std::vector<int>&)> with;  ///< From the capacities.
    std::vector<Goal> goals;
  };
  struct Link {
    double cost;  ///< Of a unit.
    int floor;  ///< The least capacity. The others are that plus whole modules. A link that starts
                ///< below it stays as it is.
  };

  std::vector<Case> cases;
  std::vector<Link> links;
  int module = 1;
  /// The last check has `calls` for each case, or else the precision within a budget.
  SimulationOptions simulation;
};

struct Correction {
  std::vector<int> capacities;
  /// The last check of those, by case. It has fresh random numbers and simultaneous intervals, and
  /// is empty if the search was stopped first.
  std::vector<SimulationResult> checks;
};

Correction correct_by_simulation(const CorrectionProblem& problem, std::vector<int> start,
                                 const Control& control);

}  // namespace lossnet::planning

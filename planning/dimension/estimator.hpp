// Quick reduced-load solves of a network that changes a little from one to the next.
#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "lossnet/control.hpp"
#include "lossnet/scenario.hpp"
#include "lossnet/solve.hpp"

namespace lossnet::planning {

struct RoughSolution {
  bool converged = false;
  Blocking blocking{};
  double doubt = 0;  ///< About how far ln(blocking) may be from that at the fixed point.
  std::vector<double> loads{};
};

/// It follows one fixed point from a given start, and so may miss another. It keeps the route model
/// between solves, and learns from them how the network responds.
class WarmSolver {
 public:
  /// Whether a solution is accurate enough for the caller's purpose.
  using Enough = std::function<bool(const RoughSolution&)>;

  WarmSolver(SolveOptions options, const Control& control);
  WarmSolver(WarmSolver&&) noexcept;
  ~WarmSolver();

  /// Builds the route model. What was learned of the last scenario is kept.
  void set_scenario(Scenario scenario);
  /// Whether there is a scenario, and it gives every link that is up at least this much.
  [[nodiscard]] bool covers(const std::vector<int>& capacities) const;
  /// Whether solves take quasi-Newton steps.
  [[nodiscard]] bool learns() const;
  /// Loads above those of any fixed point.
  [[nodiscard]] std::vector<double> saturated_loads() const;

  /// The scenario must cover the capacities. Starts from `loads`, or from an empty network if there
  /// are none. Stops once the doubt is within `slack`, or the solution is `enough`.
  RoughSolution solve(const std::vector<int>& capacities, std::vector<double> loads, double slack,
                      const Enough& enough = {});

 private:
  struct Model;
  class Secants;

  bool take_newton_steps(RoughSolution& rough, double spread, const Enough& enough);

  SolveOptions options_;
  Control control_;
  std::unique_ptr<Model> model_;
  std::unique_ptr<Secants> secants_;
};

}  // namespace lossnet::planning

// How the goals' blocking changes near a simulated design, and the cheapest design by that.
#pragma once

#include <span>
#include <utility>
#include <vector>

#include "lossnet/scenario_spec.hpp"

namespace lossnet::planning {

/// Each link can save a share s_j of a goal's blocking, which falls by the factor exp(−h_j) with
/// each further module. So a change of k_j modules multiplies the blocking by Π_j (1 + s_j
/// (exp(−h_j k_j) − 1)).
class LocalModel {
 public:
  struct Effect {
    LinkId link;
    double share;
    double decay;  ///< h.
  };
  struct Link {
    double cost;  ///< Of a module.
    int least;    ///< The change in modules may be from this, which is 0 or less,
    int most;     ///< up to this.
  };

  explicit LocalModel(std::vector<Link> links)
      : links_(std::move(links)), by_link_(links_.size()) {}

  /// `excess` is the logarithm of the goal's blocking over the most that it may be.
  void add_goal(double excess, std::span<const Effect> effects);

  /// The goals' excesses after a change in modules.
  [[nodiscard]] std::vector<double> excesses(const std::vector<int>& change) const;

  /// A change at a low cost after which no excess is above 0, as far as the links' ranges allow.
  [[nodiscard]] std::vector<int> cheapest_change() const;

  /// A change that only adds modules, if some excess is above 0, and otherwise only removes some.
  /// It relies less on the model.
  [[nodiscard]] std::vector<int> plain_change() const;

 private:
  struct Term {
    std::size_t goal;
    double share;
    double decay;

    [[nodiscard]] double at(int modules) const;
  };
  struct Point {
    std::vector<int> change;
    std::vector<double> excesses;
    double cost = 0;
  };

  void move(Point& point, std::size_t link, int modules) const;
  void repair(Point& point) const;
  void prune(Point& point, std::size_t kept) const;

  std::vector<Link> links_;
  std::vector<std::vector<Term>> by_link_;
  std::vector<double> excesses_;
};

}  // namespace lossnet::planning

// The modes in which one link's busy units relax.
#pragma once

#include <span>
#include <vector>

#include "analytic/correlated/variable_rate_link.hpp"

namespace lossnet::analytic {

constexpr int kModes = 4;
using ModeVector = Eigen::Matrix<double, kModes, 1>;
using ModeMatrix = Eigen::Matrix<double, kModes, kModes>;

/// The modes are functions ψ of the busy units with mean 0 and variance 1, which are uncorrelated
/// and decay at their own rates. They approximate the eigenfunctions of the link's generator.
///
/// They are kept at some numbers of busy units, the knots, which lie closer toward the full link.
class LinkModes {
 public:
  struct Port {
    double refusal = 0;  ///< These two are those of VariableRateLink::Port.
    double density = 0;
    ModeVector refusing = ModeVector::Zero();  ///< The flows' mean of Cov(ψ, the flow is refused).
    /// The mean change of ψ for each unit admitted, if arrivals saw time averages, and as it is.
    ModeVector push = ModeVector::Zero();
    ModeVector jump = ModeVector::Zero();
  };

  explicit LinkModes(const VariableRateLink& link);

  /// For the link as it was last solved, which gave the `refusals`.
  void find(const VariableRateLink& link, std::span<const Refusal> refusals);

  /// Sets a function of the busy units that is linear between its values at the knots.
  void interpolate(std::span<const double> at_knots, std::span<double> values) const;

  [[nodiscard]] std::size_t knots() const { return knots_.size(); }
  [[nodiscard]] const Port& port(int kind) const { return ports_[kind]; }
  [[nodiscard]] const ModeVector& decay_rates() const { return decay_rates_; }
  [[nodiscard]] const ModeVector& modes_at(std::size_t knot) const { return knots_[knot].modes; }
  /// The mean of an interpolated function is the sum of its values with these weights.
  [[nodiscard]] double weight_at(std::size_t knot) const { return knots_[knot].weight; }

 private:
  struct Knot {
    int busy;
    double weight = 0;
    ModeVector modes = ModeVector::Zero();
  };

  void lay_basis(const VariableRateLink& link);
  ModeMatrix dirichlet_form(const VariableRateLink& link, std::span<const Refusal> refusals);
  void weigh_knots(const VariableRateLink& link);

  std::vector<Port> ports_;
  std::vector<Knot> knots_;        ///< From the full link down to the empty one.
  std::vector<ModeVector> basis_;  ///< By busy units, less its mean.
  ModeVector decay_rates_ = ModeVector::Ones();
};

}  // namespace lossnet::analytic

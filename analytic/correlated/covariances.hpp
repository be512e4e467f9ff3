// The covariances between the modes of different links, and what follows from them.
#pragma once

#include <span>

#include "analytic/correlated/link_modes.hpp"

namespace lossnet::analytic {

class Covariances {
 public:
  /// They start at 0. The ports and the links must outlive them.
  Covariances(const Ports& ports, std::span<const LinkModes> links);

  /// One Jacobi step on the Lyapunov equation, for the links' present modes.
  void improve(const Traffic& traffic);

  /// By port: the correlations of the Gaussian copula.
  [[nodiscard]] const Eigen::MatrixXd& correlations() const { return correlations_; }

  /// Sets a port's profile at its link's knots.
  void find_profile(int port, const Traffic& traffic, std::span<double> profile) const;

  /// The share of the way to its next profiles that a link can go without overshooting.
  [[nodiscard]] double safe_step(int link) const;

 private:
  /// Refusals at other ports, pooled as one event of the copula.
  struct Cause {
    ModeVector correlation = ModeVector::Zero();  ///< With the modes of the link that feels them.
    double probability = 0;
    double traffic = 0;
  };

  [[nodiscard]] const LinkModes::Port& port_at(int port) const {
    return links_[port / ports_.per_link].port(port % ports_.per_link);
  }
  [[nodiscard]] auto block(int j, int k) {
    return modes_.block<kModes, kModes>(Eigen::Index{kModes} * j, Eigen::Index{kModes} * k);
  }
  [[nodiscard]] auto of_link(const Eigen::MatrixXd& by_port, int link, int port) const {
    return by_port.block<kModes, 1>(Eigen::Index{kModes} * link, port);
  }
  void follow_modes();
  void project();
  [[nodiscard]] Cause pool(int port, const Eigen::MatrixXd& traffic) const;

  const Ports& ports_;
  std::span<const LinkModes> links_;
  Eigen::MatrixXd modes_;          ///< Between modes. The blocks on the diagonal are the identity.
  Eigen::MatrixXd with_refusals_;  ///< Of each mode (row) with each port's refusal, over its mean.
  Eigen::MatrixXd with_rates_;   ///< Of each mode with the rate that other links let a port admit.
  Eigen::MatrixXd caused_;       ///< Traffic::overflow plus Traffic::passed_on.
  Eigen::VectorXd sizes_;        ///< Of the modes to which `modes_` belongs.
  std::vector<ModeMatrix> own_;  ///< By link: X_jj.
  Eigen::MatrixXd correlations_;
};

}  // namespace lossnet::analytic

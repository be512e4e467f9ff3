// The linear noise approximation of the links' busy units X, in units of a holding time:
//
//   dX = A (X − E X) dt + noise,   A Σ + Σ Aᵀ + 2 D = 0.
//
// The drift matrix A holds the derivatives of the route choice, so the covariances Σ allow for the
// steering. docs/state-dependent.md has the assumptions.
#pragma once

#include <Eigen/Core>
#include <span>
#include <stop_token>

#include "analytic/steering/level_loads.hpp"

namespace lossnet::analytic {

double mean_of_busy(std::span<const double> busy);
double variance_of_busy(std::span<const double> busy);

/// A link that never changes has no noise and no covariances.
struct LinearNoise {
  Eigen::MatrixXd drift;       ///< A
  Eigen::MatrixXd noise;       ///< D_jk = Σ y_r b_r², over the routes through j and k.
  Eigen::MatrixXd covariance;  ///< Σ
  Eigen::VectorXd carried;     ///< Σ y_r b_r, over the routes through the link.
};

/// Linearises about independent links with these distributions, which `loads` has observed
/// afterwards. For `rare`, see LevelLoads::offer. If `stop` cuts it short, it must not be used.
LinearNoise linear_noise(const Scenario& scenario, LevelLoads& loads, Occupancies links,
                         double rare, const std::stop_token& stop);

}  // namespace lossnet::analytic

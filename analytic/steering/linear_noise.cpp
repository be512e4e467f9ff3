#include "analytic/steering/linear_noise.hpp"

#include <Eigen/LU>
#include <cstddef>
#include <vector>

namespace lossnet::analytic {
namespace {

// Solves the Lyapunov equation. With K = (pI − A)⁻¹ and T = K (pI + A) for any p > 0, it reads
// Σ = T Σ Tᵀ + 4p K D Kᵀ, and each squaring of T doubles the terms of that series. The series
// diverges if A is unstable, as it can be in a bistable network. A is then damped, in steps that
// double, until it is stable.
void find_covariance(LinearNoise& model, const std::stop_token& stop) {
  constexpr double kShift = 4;  // p, between the rates of the departures and of the steering
  constexpr int kMostSteps = 40;
  constexpr double kSmall = 1e-6;
  const Eigen::MatrixXd shift =
      kShift * Eigen::MatrixXd::Identity(model.drift.rows(), model.drift.cols());
  double damping = 0.125;
  for (int attempt = 0; attempt < kMostSteps; ++attempt, damping *= 2) {
    const Eigen::MatrixXd inverse = (shift - model.drift).inverse();
    Eigen::MatrixXd power = inverse * (shift + model.drift);
    model.covariance = 4 * kShift * inverse * model.noise * inverse.transpose();
    for (int step = 0; step < kMostSteps && power.norm() < 1 / (kSmall * kSmall); ++step) {
      if (power.norm() < kSmall || stop.stop_requested()) return;
      model.covariance += power * model.covariance * power.transpose();
      power *= power;
    }
    model.drift.diagonal().array() -= damping;
  }
}

}  // namespace

double mean_of_busy(std::span<const double> busy) {
  double mean = 0;
  for (std::size_t i = 0; i < busy.size(); ++i) mean += static_cast<double>(i) * busy[i];
  return mean;
}

double variance_of_busy(std::span<const double> busy) {
  const double mean = mean_of_busy(busy);
  double variance = 0;
  for (std::size_t i = 0; i < busy.size(); ++i) {
    variance += (static_cast<double>(i) - mean) * (static_cast<double>(i) - mean) * busy[i];
  }
  return variance;
}

// A_jk is the regression of link j's drift on X_k. Multiplying P(X_k = i) by 1 + ε (i − E X_k)
// changes the mean of that drift by ε A_jk Var X_k. The mean is linear in each link's distribution,
// so ε need not be small.
//
// If the first route has priority, calls are steered only once a link is full, which is far from
// linear. A then keeps the departures alone, so that A = −I and Σ = D.
LinearNoise linear_noise(const Scenario& scenario, LevelLoads& loads, Occupancies links,
                         double rare, const std::stop_token& stop) {
  constexpr double kLeastVariance = 1e-9;  // below it, rounding would hide the change
  const auto count = static_cast<LinkId>(links.size());
  const Eigen::MatrixXd zero = Eigen::MatrixXd::Zero(count, count);
  LinearNoise model{-Eigen::MatrixXd::Identity(count, count), zero, zero,
                    Eigen::VectorXd::Zero(count)};
  std::vector<double> offered(loads.size());
  const auto drifts = [&] {
    loads.observe(links);
    loads.offer(offered, rare);
    Eigen::VectorXd drift(count);
    for (LinkId j = 0; j < count; ++j) {
      drift[j] = loads.carried(j, offered, links[j]) - mean_of_busy(links[j]);
    }
    return drift;
  };
  const Eigen::VectorXd unchanged = drifts();
  loads.for_carried([&](const Demand& demand, Route route, double share) {
    const double bandwidth = scenario.classes()[demand.traffic_class].bandwidth;
    const double units = demand.erlangs * share * bandwidth;
    for (const LinkId j : route) {
      model.carried[j] += units;
      for (const LinkId k : route) model.noise(j, k) += units * bandwidth;
    }
  });
  std::vector<LinkId> still;
  for (LinkId k = 0; k < count && !stop.stop_requested(); ++k) {
    const std::vector<double> busy = links[k];
    const double mean = mean_of_busy(busy);
    const double variance = variance_of_busy(busy);
    if (variance < kLeastVariance) {
      still.push_back(k);
      continue;
    }
    if (!loads.with_first()) continue;
    const double change = 0.1 / static_cast<double>(busy.size());
    for (std::size_t i = 0; i < busy.size(); ++i) {
      links[k][i] *= 1 + change * (static_cast<double>(i) - mean);
    }
    model.drift.col(k) = (drifts() - unchanged) / (change * variance);
    links[k] = busy;
  }
  loads.observe(links);
  for (const LinkId k : still) {
    model.noise.row(k).setZero();
    model.noise.col(k).setZero();
    model.drift.row(k).setZero();
    model.drift(k, k) = -1;
  }
  if (!stop.stop_requested()) find_covariance(model, stop);
  return model;
}

}  // namespace lossnet::analytic

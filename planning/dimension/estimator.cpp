#include "planning/dimension/estimator.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <limits>
#include <span>
#include <string>
#include <utility>

#include "analytic/fixed_point/network_map.hpp"
#include "analytic/fixed_point/workers.hpp"
#include "analytic/methods/solve_steps.hpp"
#include "model/scenario/link_usage.hpp"

namespace lossnet::planning {

struct WarmSolver::Model {
  Model(Scenario network, LinkModel link_model, const Control& control)
      : scenario(std::move(network)),
        streams(scenario, link_model),
        workers(control.threads),
        routes(analytic::reduced_load_routes(scenario, streams, workers, control.stop)),
        map(scenario, streams, link_model, *routes, workers) {}

  Scenario scenario;
  analytic::Streams streams;
  analytic::Workers workers;
  std::unique_ptr<analytic::RouteModel> routes;
  analytic::NetworkMap map;
};

// In x = ln(1 + load), let f be the change that the map makes to x. Newton's step is M f, where M
// is minus the inverse Jacobian of f. Any two passes of one solve give a secant condition
// M Δf = −Δx, and M is fitted to all of them by recursive least squares:
//
//   k = P Δf / (r + Δfᵀ P Δf),   M ← M − (Δx + M Δf) kᵀ,   P ← P − k Δfᵀ P + q I,
//
// with |Δf| scaled to 1. The noise r is larger far from the fixed point, where the map is not
// linear, and the drift q lets M follow a Jacobian that changes slowly with the capacities.
class WarmSolver::Secants {
 public:
  explicit Secants(Eigen::Index size)
      : inverse_(Eigen::MatrixXd::Identity(size, size) / 2),
        covariance_(Eigen::MatrixXd::Identity(size, size)) {}

  [[nodiscard]] Eigen::Index size() const { return inverse_.rows(); }
  [[nodiscard]] bool is_trained() const { return fitted_ >= kLeastFitted; }
  void begin_solve() { x_.resize(0); }

  /// Takes in one pass of the map, and returns its residual.
  double add(std::span<const double> loads, std::span<const double> image) {
    constexpr double kNoise = 0.003;
    constexpr double kDrift = 0.001;
    constexpr double kRounding = 1e-11;
    Eigen::VectorXd x(size());
    Eigen::VectorXd f(size());
    for (Eigen::Index i = 0; i < size(); ++i) {
      x[i] = std::log1p(loads[i]);
      f[i] = std::log1p(image[i]) - x[i];
    }
    if (!f.allFinite()) return std::numeric_limits<double>::infinity();
    const double length = x_.size() == 0 ? 0 : (f - f_).norm();
    if (length > kRounding) {
      const Eigen::VectorXd change = (f - f_) / length;
      const Eigen::VectorXd spread = covariance_ * change;
      const double far = std::max(f.lpNorm<Eigen::Infinity>(), f_.lpNorm<Eigen::Infinity>());
      const Eigen::VectorXd gain = spread / (kNoise + 10 * far * far + change.dot(spread));
      const Eigen::VectorXd misfit = (x - x_) / length + inverse_ * change;
      inverse_.noalias() -= misfit * gain.transpose();
      covariance_.noalias() -= gain * spread.transpose();
      covariance_.diagonal().array() += kDrift;
      ++fitted_;
    }
    x_ = std::move(x);
    f_ = std::move(f);
    return f_.lpNorm<Eigen::Infinity>();
  }

  /// Sets the loads one step on from the last pass, and returns the length of Newton's step.
  double step(std::vector<double>& loads) const {
    const Eigen::VectorXd move = inverse_ * f_;
    const double length = move.lpNorm<Eigen::Infinity>();
    for (Eigen::Index i = 0; i < size(); ++i) {
      loads[i] = std::expm1(std::max(x_[i] + move[i] / std::max(length, 1.0), 0.0));
    }
    return length;
  }

 private:
  static constexpr int kLeastFitted = 10;

  Eigen::MatrixXd inverse_;     ///< M.
  Eigen::MatrixXd covariance_;  ///< P.
  Eigen::VectorXd x_;           ///< Of the last pass; empty at the start of a solve.
  Eigen::VectorXd f_;
  int fitted_ = 0;
};

WarmSolver::WarmSolver(SolveOptions options, const Control& control)
    : options_(std::move(options)), control_{.threads = control.threads, .stop = control.stop} {}

WarmSolver::WarmSolver(WarmSolver&&) noexcept = default;
WarmSolver::~WarmSolver() = default;

// Substitution converges quickly under fixed routing, and a sampled map has no useful secants.
void WarmSolver::set_scenario(Scenario scenario) {
  constexpr Eigen::Index kMostStreams = 500;  // beyond which the matrices cost more than they save
  model_ = std::make_unique<Model>(std::move(scenario), options_.link_model, control_);
  const auto size = static_cast<Eigen::Index>(model_->streams.size());
  if (!has_alternates(model_->scenario) || model_->routes->roughness() > 0 || size > kMostStreams) {
    secants_.reset();
  } else if (!secants_ || secants_->size() != size) {
    secants_ = std::make_unique<Secants>(size);
  }
}

bool WarmSolver::covers(const std::vector<int>& capacities) const {
  return model_ && std::ranges::equal(
                       model_->scenario.links(), capacities, [](const Link& link, int capacity) {
                         return link.state != LinkState::up || link.capacity >= capacity;
                       });
}

bool WarmSolver::learns() const { return secants_ != nullptr; }

std::vector<double> WarmSolver::saturated_loads() const {
  double erlangs = 0;
  for (const Demand& demand : model_->scenario.demands()) erlangs += demand.erlangs;
  std::vector<double> loads(model_->streams.size(), erlangs);
  return loads;
}

// False, with the loads of the best pass, if the steps do not converge quickly.
bool WarmSolver::take_newton_steps(RoughSolution& rough, double spread, const Enough& enough) {
  constexpr int kMostPasses = 20;
  constexpr double kWorstGrowth = 3;
  std::vector<double> loads = rough.loads;
  std::vector<double> image(loads.size());
  double least = std::numeric_limits<double>::max() / kWorstGrowth;
  for (int pass = 0; pass < std::min(kMostPasses, options_.max_iterations); ++pass) {
    if (control_.stop.stop_requested()) break;
    model_->map(loads, image);
    const double residual = secants_->add(loads, image);
    if (residual > kWorstGrowth * least || model_->map.unsettled_link()) break;
    if (residual < least) rough.loads = loads;
    least = std::min(least, residual);
    rough.doubt = spread * std::max(residual, secants_->step(loads));
    rough.blocking = model_->map.blocking();
    if (!enough(rough)) continue;
    rough.loads = std::move(loads);
    return true;
  }
  return false;
}

RoughSolution WarmSolver::solve(const std::vector<int>& capacities, std::vector<double> loads,
                                double slack, const Enough& enough) {
  RoughSolution rough{.loads = std::move(loads)};
  if (control_.stop.stop_requested()) return rough;
  rough.loads.resize(model_->streams.size());
  int largest = 1;
  for (LinkId l = 0; l < std::ssize(capacities); ++l) {
    if (model_->scenario.links()[l].state != LinkState::up) continue;
    model_->map.set_capacity(l, capacities[l]);
    largest = std::max(largest, capacities[l]);
  }
  // By Erlang's formula, d ln(blocking) / d ln(load) is the mean number of idle units, which is a
  // few times √capacity.
  const double spread = 3 * std::sqrt(largest);
  const auto done = [&](const RoughSolution& one) {
    return one.doubt <= slack || (enough && enough(one));
  };
  if (secants_) secants_->begin_solve();
  if (secants_ && secants_->is_trained()) {
    rough.converged = take_newton_steps(rough, spread, done);
    if (rough.converged) return rough;
  }

  const auto map = [&](std::span<const double> at, std::span<double> image) {
    model_->map(at, image);
    if (secants_) secants_->add(at, image);
  };
  // Without Newton's step the distance to the fixed point may be several times the residual.
  constexpr double kDoubtPerSlack = 6;
  constexpr double kFirstSlack = 1e-2;
  constexpr double kTightening = 32;
  SolveOptions options = options_;
  double stage = enough ? std::max(slack, kFirstSlack) : slack;
  while (true) {
    options.tolerance = std::max(options_.tolerance, stage / spread);
    analytic::FixedPoint point{.loads = std::move(rough.loads)};
    std::vector<std::string> warnings;
    model_->routes->solve(map, options, {.stop = control_.stop}, point, warnings);
    model_->map.check_links(point, warnings);
    if (point.end != SolveEnd::converged) return {};
    rough = {true, model_->map.blocking(), kDoubtPerSlack * stage, std::move(point.loads)};
    if (stage <= slack || done(rough)) return rough;
    stage = std::max(slack, stage / kTightening);
  }
}

}  // namespace lossnet::planning

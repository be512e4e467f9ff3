// The method bottleneck-mode, which docs/state-dependent.md derives.
//
// Routing by free capacity evens out the links, but cannot remove a surplus of calls on all of
// them. So the links are taken to be independent only given the mode W = Σ w_j X_j, a weighted sum
// of their busy units. A force θ along W holds the state-dependent fixed point at each value of W,
// and W has the density
//
//   p(W) ∝ exp(−∫ θ dW) / (up(W) + down(W)),   so that   B_d = ∫ p(W) B_d(W) dW.
//
// That is the stationary density of a diffusion whose noise is the sum of that of the arrivals, up,
// and that of the departures, down.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <deque>
#include <limits>
#include <utility>

#include "analytic/methods/methods.hpp"
#include "analytic/steering/linear_noise.hpp"
#include "analytic/steering/state_dependent.hpp"
#include "model/scenario/link_usage.hpp"

namespace lossnet {
namespace analytic {
namespace {

// Moves a distribution by some units, and piles up at its ends what would pass them.
void shift_busy(std::vector<double>& busy, double units) {
  const std::vector<double> before = std::exchange(busy, std::vector<double>(busy.size()));
  const auto whole = static_cast<std::ptrdiff_t>(std::floor(units));
  const double part = units - std::floor(units);
  const std::ptrdiff_t last = std::ssize(busy) - 1;
  for (std::ptrdiff_t i = 0; i <= last; ++i) {
    busy[std::clamp<std::ptrdiff_t>(i + whole, 0, last)] += (1 - part) * before[i];
    busy[std::clamp<std::ptrdiff_t>(i + whole + 1, 0, last)] += part * before[i];
  }
}

class BottleneckMode {
 public:
  BottleneckMode(const Scenario& scenario, LevelLoads& loads, const SolveOptions& options,
                 const Control& control, Solution& solution)
      : scenario_(scenario),
        loads_(loads),
        inner_(options),
        control_(control),
        solution_(solution) {
    // The quadrature leaves an error of a few per cent, so its points need few digits.
    inner_.tolerance = std::pow(options.tolerance, 1.0 / 6);
    quiet_.stop = control.stop;
  }

  // Chooses the mode from the reduced-load distributions. False if no link that ever changes is
  // critical to any loss.
  //
  // With w_j the square root of link j's critical losses, like links share the mode's variance in
  // proportion to those losses. The rest follows from the linear noise approximation. The links'
  // means must move along their regression on W, which is Σw / wᵀΣw, and the tilt that holds them
  // there is θ u_j with u_j = −(AΣw)_j / D_jj. A negative u_j is raised to 0, so that W grows with
  // θ. Given W, link j has the variance Σ_jj − (Σw)_j² / wᵀΣw. On its own it would have D_jj /
  // |A_jj|, so its noise is scaled by the ratio of the two.
  bool choose(const Occupancies& links) {
    weights_.assign(links.size(), 0);
    loads_.observe(links);
    loads_.blocking(weights_);
    double largest = 0;
    for (std::size_t j = 0; j < links.size(); ++j) {
      weights_[j] = variance_of_busy(links[j]) > 0 ? std::sqrt(std::max(weights_[j], 0.0)) : 0;
      largest = std::max(largest, weights_[j]);
    }
    if (!(largest > 0)) return false;
    for (double& weight : weights_) weight /= largest;

    const LinearNoise model = linear_noise(scenario_, loads_, links, kRare, control_.stop);
    const Eigen::Map<const Eigen::VectorXd> weights(weights_.data(), std::ssize(weights_));
    const Eigen::VectorXd with_mode = model.covariance * weights;  // Σw
    const Eigen::VectorXd pull = model.drift * with_mode;
    const double variance = weights.dot(with_mode);
    if (!(variance > 0)) return false;
    for (LinkId j = 0; j < std::ssize(links); ++j) {
      along_.push_back(with_mode[j] / variance);
      LevelLoads::Drive& unit = unit_drives_.emplace_back();
      double& jump = jumps_.emplace_back();
      const double noise = model.noise(j, j);
      if (!(noise > 0)) continue;
      const double left = model.covariance(j, j) - with_mode[j] * along_[j];
      unit.tilt = std::max(-pull[j] / noise, 0.0);
      unit.common = std::clamp(1 + left * model.drift(j, j) / noise, kLeastCommon, kMostCommon);
      jump = unit.tilt * noise / model.carried[j];
      spring_ += kSpring * weights_[j] * unit.tilt * variance_of_busy(links[j]);
    }
    step_ = std::sqrt(spring_);
    origin_ = mode_of(links);
    return spring_ > 0;
  }

  void solve(Occupancies links) {
    solution_.end = SolveEnd::converged;
    points_.push_back(hold(0, 0, links));
    if (solution_.end == SolveEnd::converged) walk(1, links);
    if (solution_.end == SolveEnd::converged) walk(-1, std::move(links));
    average();
    if (solution_.end == SolveEnd::converged) report(1);
  }

 private:
  // These serve the numerical solution only.
  static constexpr double kMostCommon = 0.95;  // a link keeps enough noise to have one distribution
  static constexpr double kLeastCommon = -1;   // a link's noise is at most doubled
  static constexpr double kSpring = 0.3;       // α, over the mode's response at reduced-load
  static constexpr double kRare = 1e-4;        // see LevelLoads::offer
  static constexpr double kTail = 0.1;         // a walk ends at this share of the largest term
  static constexpr double kUnderflow = 745;    // exp(−745) is 0
  static constexpr int kMostPoints = 400;      // in each direction

  struct Point {
    double force = 0;      // θ
    double mode = 0;       // W
    double potential = 0;  // ∫ θ dW, from the first point
    double lost = 0;       // the rate of lost calls, among those that an empty network would carry
    Blocking blocking{};
    double beyond = 0;  // the probability of higher modes, over the density here
    double pace = 0;    // ln(up + down)
  };

  [[nodiscard]] double mode_of(const Occupancies& links) const {
    double mode = 0;
    for (std::size_t j = 0; j < links.size(); ++j) mode += weights_[j] * mean_of_busy(links[j]);
    return mode;
  }

  // Solves the links with the force at which W + αθ is the target, by a bracketed secant method.
  // Unlike θ, that sum also leads through the unstable states of a bistable network, and unlike W
  // it has no upper end.
  void drive(std::span<const double> offered, double target, double& force, Occupancies& links) {
    constexpr int kMostSteps = 60;
    double low = -std::numeric_limits<double>::infinity();
    double high = -low;
    double last_force = 0;
    double last_gap = 0;
    std::vector<LevelLoads::Drive> drives = unit_drives_;
    for (int n = 0;; ++n) {
      for (std::size_t j = 0; j < drives.size(); ++j) drives[j].tilt = force * unit_drives_[j].tilt;
      loads_.occupy(offered, links, drives);
      const double gap = target - mode_of(links) - spring_ * force;
      if (std::abs(gap) <= 0.1 * inner_.tolerance * step_ || n == kMostSteps) return;
      (gap > 0 ? low : high) = force;
      if (n > 0) slope_ = std::max(spring_, (last_gap - gap) / (force - last_force));
      last_force = force;
      last_gap = gap;
      force += gap / std::max(slope_, spring_);
      if (!(force > low && force < high))
        force = std::isfinite(high - low) ? (low + high) / 2 : last_force + gap / spring_;
    }
  }

  Point hold(int number, double force, Occupancies& links) {
    const auto step = [&](std::span<const double> offered, Occupancies& next) {
      drive(offered, origin_ + number * step_, force, next);
    };
    const FixedPoint found = settle_links(loads_, step, kRare, inner_, quiet_, links);
    solution_.end = found.end;
    ++solution_.iterations;
    solution_.inner_iterations += found.iterations;
    if (!(found.residual <= solution_.residual)) solution_.residual = found.residual;
    report(1 - std::pow(0.9, solution_.iterations));
    Point point{.force = force, .mode = mode_of(links), .blocking = loads_.blocking()};
    // Each link is in balance with its arrivals tilted, so its true arrivals are its departures
    // without the tilt.
    double down = std::numeric_limits<double>::min();
    double up = down;
    double drift = 0;
    for (std::size_t j = 0; j < links.size(); ++j) {
      const double departures = weights_[j] * mean_of_busy(links[j]);
      const double arrivals = departures * std::exp(std::min(-force * jumps_[j], kUnderflow / 2));
      drift += arrivals - departures;
      down += departures * jumps_[j];
      up += arrivals * jumps_[j];
    }
    point.pace = std::log(up + down);
    if (drift < 0) point.beyond = (up + down) / (-2 * drift);
    for (std::size_t d = 0; d < scenario_.demands().size(); ++d) {
      const Demand& demand = scenario_.demands()[d];
      if (scenario_.can_carry(demand)) point.lost += demand.rate * point.blocking.demands[d];
    }
    return point;
  }

  void report(double fraction) const {
    if (control_.progress) control_.progress({.stage = "solving", .fraction = fraction});
  }

  // Adds points in one direction until the rest matter little. Each starts from the one before,
  // with the links that are seldom full moved on as far as they last moved.
  void walk(int direction, Occupancies links) {
    constexpr double kSeldom = 0.01;
    std::vector<double> moves = along_;
    for (double& move : moves) move *= direction * step_ / 2;
    for (int k = 1; k <= kMostPoints; ++k) {
      const Point& last = direction > 0 ? points_.back() : points_.front();
      for (std::size_t j = 0; j < links.size(); ++j) {
        const double move = std::exchange(moves[j], -mean_of_busy(links[j]));
        if (links[j].back() < kSeldom) shift_busy(links[j], move);
      }
      Point point = hold(direction * k, last.force, links);
      if (solution_.end != SolveEnd::converged) return;
      for (std::size_t j = 0; j < links.size(); ++j) moves[j] += mean_of_busy(links[j]);
      const double width = point.mode - last.mode;
      // If W no longer follows the force, it has reached the end of its range. A stronger force
      // only lets some links crowd out others, and ∫ θ dW would give such states a false weight.
      if (direction * point.force > 0 && direction * width <= 0) return;
      point.potential = last.potential + (point.force + last.force) / 2 * width;
      // The logarithms of the point's terms in ∫ p dW and in ∫ p × lost dW.
      const double mass = std::log(std::abs(width)) - point.potential - point.pace;
      const double loss = mass + std::log(point.lost);
      most_mass_ = std::max(most_mass_, mass);
      most_loss_ = std::max(most_loss_, loss);
      const double tail = std::log(kTail);
      const bool spent =
          !(mass > most_mass_ - kUnderflow) ||
          (direction * last.force > 0 && mass < most_mass_ + tail && loss < most_loss_ + tail);
      const bool is_linear =
          direction < 0 && k > 1 && width < 0 && point.force < std::min(last.force, 0.0) &&
          most_mass_ + std::log(std::abs(point.lost - last.lost)) < most_loss_ + tail;
      direction > 0 ? points_.push_back(std::move(point)) : points_.push_front(std::move(point));
      if (is_linear) extend_down();
      if (is_linear || spent) return;
    }
    solution_.end = SolveEnd::not_converged;
  }

  // Where blocking no longer changes, the force and the links' means are linear in the mode.
  void extend_down() {
    constexpr double kSpent = 8;
    double least = points_.front().potential;
    for (const Point& point : points_) least = std::min(least, point.potential);
    for (int k = 0; k < kMostPoints && points_.front().potential < least + kSpent; ++k) {
      const Point& last = points_[0];
      const Point& before = points_[1];
      Point point = last;
      point.force += last.force - before.force;
      point.mode += last.mode - before.mode;
      point.pace += last.pace - before.pace;
      point.potential += (point.force + last.force) / 2 * (point.mode - last.mode);
      for (std::size_t j = 0; j < weights_.size(); ++j) {
        double& utilisation = point.blocking.links[j].utilisation;
        utilisation += utilisation - before.blocking.links[j].utilisation;
      }
      points_.push_front(std::move(point));
    }
  }

  // The trapezoidal rule. The last point also gets the probability that makes the mean drift of W
  // zero, which is its density × (up + down) / (2 |drift|). That stands for the rest of the tail,
  // or for the time that the links spend full. The shares are summed as the values are, so a
  // blocking of 1 stays 1.
  void average() {
    Blocking& mean = solution_.blocking = points_.front().blocking;
    double least = std::numeric_limits<double>::infinity();
    for (const Point& point : points_) least = std::min(least, point.potential + point.pace);
    double total = 0;
    for (std::size_t k = 0; k < points_.size(); ++k) {
      double width = std::abs(points_[std::min(k + 1, points_.size() - 1)].mode -
                              points_[k > 0 ? k - 1 : 0].mode) /
                     2;
      if (k + 1 == points_.size()) width += points_[k].beyond;
      const double weight = width * std::exp(least - points_[k].potential - points_[k].pace);
      if (!(weight > 0)) continue;
      const auto mix = [&](double& sum, double value) {
        sum = (total * sum + weight * value) / (total + weight);
      };
      const Blocking& one = points_[k].blocking;
      for (std::size_t d = 0; d < mean.demands.size(); ++d) mix(mean.demands[d], one.demands[d]);
      for (std::size_t j = 0; j < mean.links.size(); ++j) {
        mix(mean.links[j].utilisation, one.links[j].utilisation);
        for (std::size_t s = 0; s < scenario_.classes().size(); ++s) {
          mix(mean.links[j].blocking[s], one.links[j].blocking[s]);
        }
      }
      total += weight;
    }
    derive_totals(scenario_, mean);
  }

  const Scenario& scenario_;
  LevelLoads& loads_;
  SolveOptions inner_;
  const Control& control_;
  Control quiet_;
  Solution& solution_;
  std::vector<double> weights_;                 // w
  std::vector<double> along_;                   // Σw / wᵀΣw
  std::vector<LevelLoads::Drive> unit_drives_;  // for θ = 1
  std::vector<double> jumps_;                   // what a call on the link adds to W, on average
  double spring_ = 0;                           // α
  double origin_ = 0;                           // W at the reduced-load fixed point
  double step_ = 0;                             // between points, in W + αθ
  double slope_ = 0;                            // of that sum by θ, as last seen
  std::deque<Point> points_;                    // in order of the mode
  double most_mass_ = -std::numeric_limits<double>::infinity();
  double most_loss_ = most_mass_;
};

void solve_bottleneck_mode(const Scenario& scenario, const SolveOptions& options,
                           const Control& control, Solution& solution) {
  Workers workers(control.threads);
  LevelLoads loads(scenario, workers, control.stop);
  Occupancies links = poisson_occupancies(scenario, workers, control.stop);
  BottleneckMode mode(scenario, loads, options, control, solution);
  const bool has_mode =
      has_route_choice(scenario) && !control.stop.stop_requested() && mode.choose(links);
  if (control.stop.stop_requested()) {
    interrupt_early(scenario, solution);
  } else if (has_mode) {
    mode.solve(std::move(links));
  } else {
    solve_state_dependent(scenario, loads, std::move(links), options, control, solution);
  }
}

std::optional<InputError> bottleneck_mode_obstacle(const Scenario& scenario) {
  const PolicyRow& policy = policy_row(scenario);
  if (policy.selection == Selection::max_residual) {
    constexpr std::size_t kMostLinks = 1000;  // the covariances take time as its cube
    if (scenario.links().size() > kMostLinks) {
      return InputError(fmt::format("the method bottleneck-mode takes at most {} links; use the "
                                    "method reduced-load, or simulate",
                                    kMostLinks),
                        "network.links");
    }
    return level_loads_obstacle(scenario, "bottleneck-mode");
  }
  return InputError(fmt::format("the method bottleneck-mode does not handle the policy {}, which "
                                "does not choose by free capacity; use the method reduced-load, "
                                "or simulate",
                                policy.name),
                    "routing.policy");
}

}  // namespace
}  // namespace analytic

MethodRow bottleneck_mode_method() {
  return {.name = "bottleneck-mode",
          .summary = "state-dependent loads, given how full the bottlenecks are together",
          .support = poisson_support({Feature::alternate_routing}),
          .solve = analytic::solve_bottleneck_mode,
          .obstacle = analytic::bottleneck_mode_obstacle,
          .uses_link_model = false,
          .nested = true,
          .on_request = true};
}

}  // namespace lossnet

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "analytic/fixed_point/anderson.hpp"
#include "analytic/fixed_point/fixed_point.hpp"
#include "analytic/fixed_point/implicit_steps.hpp"

namespace lossnet::analytic {
namespace {

// Chooses the next point, in x = ln(1 + load), where overloads of any size look alike. A plain step
// is damped substitution, x ← x + β f, where f is the change that the map makes to x. An Anderson
// step replaces it as long as that does not make the residual much worse.
class Stepper {
 public:
  explicit Stepper(std::size_t size) : step_(size) {}

  // Moves x, whose residual is f.
  void advance(std::vector<double>& x, const std::vector<double>& f) {
    const double norm = std::sqrt(dot(f, f));
    watch_for_stall(norm);
    if (accelerated_ && norm > kWorstGrowth * norm_) {
      anderson_.clear();  // and step again from the last point, plainly
    } else {
      if (!x_.empty()) {
        if (!accelerated_) adapt_damping(f, norm);
        anderson_.add(x_, f_, x, f);
      }
      x_ = x;
      f_ = f;
      norm_ = norm;
    }
    choose_step();
    for (std::size_t i = 0; i < x.size(); ++i) x[i] = std::max(x_[i] + step_[i], 0.0);
  }

 private:
  static constexpr double kWorstGrowth = 2;
  static constexpr double kLongestStep = 5;
  static constexpr double kLeastDamping = 1e-4;
  static constexpr int kPatience = 20;

  // A residual that turns back without shrinking much is an overshoot.
  void adapt_damping(const std::vector<double>& f, double norm) {
    if (dot(f, f_) >= 0) {
      damping_ = std::min(1.25 * damping_, 1.0);
    } else if (norm > 0.7 * norm_) {
      damping_ = std::max(damping_ / 2, kLeastDamping);
    }
  }

  // Acceleration can circle a dip in the residual that is no fixed point. Plain steps pass through
  // it, so each stall earns a longer run of them.
  void watch_for_stall(double norm) {
    if (plain_steps_ > 0 || norm < 0.9 * best_norm_) {
      best_norm_ = norm;
      since_best_ = 0;
    } else if (++since_best_ == kPatience) {
      plain_steps_ = kPatience * ++stalls_;
    }
  }

  // An accelerated step against the residual heads for an unstable fixed point, so it is refused.
  void choose_step() {
    accelerated_ =
        plain_steps_ == 0 && anderson_.propose(f_, damping_, step_) && dot(step_, f_) > 0;
    if (plain_steps_ > 0) --plain_steps_;
    if (!accelerated_) {
      for (std::size_t i = 0; i < step_.size(); ++i) step_[i] = damping_ * f_[i];
      return;
    }
    double longest = kLongestStep;
    for (const double part : step_) longest = std::max(longest, std::abs(part));
    for (double& part : step_) part *= kLongestStep / longest;
  }

  Anderson anderson_;
  std::vector<double> x_;  // the last accepted point, its residual, and that one's length
  std::vector<double> f_;
  double norm_ = 0;
  std::vector<double> step_;
  bool accelerated_ = false;
  double damping_ = 1;
  double best_norm_ = std::numeric_limits<double>::infinity();
  int since_best_ = 0;
  int stalls_ = 0;
  int plain_steps_ = 0;
};

// Tells when one way of stepping has stopped halving the residual, and the other should take over.
class StallWatch {
 public:
  bool stalled(double residual, bool implicit) {
    ++steps_;
    if (residual <= mark_ / 2) {
      mark_ = residual;
      marked_at_ = steps_;
    }
    return steps_ > kLeastSteps &&
           steps_ - marked_at_ >= (implicit ? kImplicitWait : kExplicitWait);
  }

 private:
  static constexpr int kLeastSteps = 40;
  static constexpr int kExplicitWait = 20;
  static constexpr int kImplicitWait = 250;

  double mark_ = std::numeric_limits<double>::infinity();
  int marked_at_ = 0;
  int steps_ = 0;
};

// The residual hardly sees loads far below one Erlang, yet tiny blocking depends on their digits.
// They do not affect the others, so substitution settles them. False if none needed it.
bool settle_small_loads(std::span<double> loads, std::span<const double> image, double tolerance) {
  constexpr double kSlack = 1000;
  bool changed = false;
  for (std::size_t i = 0; i < loads.size(); ++i) {
    if (std::abs(image[i] - loads[i]) <= kSlack * tolerance * image[i]) continue;
    loads[i] = image[i];
    changed = true;
  }
  return changed;
}

// The residual falls about geometrically, from about 1.
void report_progress(const Control& control, double tolerance, FixedPoint& point) {
  if (!control.progress) return;
  const double share =
      point.residual <= tolerance ? 1 : std::log(point.residual) / std::log(tolerance);
  point.progress = std::clamp(share, point.progress, 1.0);
  control.progress({.stage = "solving", .fraction = point.progress});
}

}  // namespace

double log_distance(std::span<const double> a, std::span<const double> b) {
  double distance = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    distance = std::max(distance, std::abs(std::log1p(a[i]) - std::log1p(b[i])));
  }
  return distance;
}

void find_fixed_point(const LoadMap& map, const SolveOptions& options, const Control& control,
                      FixedPoint& point) {
  const std::size_t size = point.loads.size();
  std::vector<double> loads = point.loads;
  std::vector<double> image(size);
  std::vector<double> x(size);
  std::vector<double> f(size);
  Stepper stepper(size);
  ImplicitSteps implicit_steps;
  StallWatch watch;
  int settling_passes = point.measure ? 0 : 16;

  point.implicit = false;
  point.end = SolveEnd::not_converged;
  while (point.iterations < options.max_iterations) {
    if (control.stop.stop_requested()) {
      point.end = SolveEnd::interrupted;
      return;
    }
    point.loads = loads;
    map(loads, image);
    ++point.iterations;
    point.residual = 0;
    for (std::size_t i = 0; i < size; ++i) {
      x[i] = std::log1p(loads[i]);
      f[i] = std::log1p(image[i]) - x[i];
      if (std::isnan(f[i]) || std::abs(f[i]) > point.residual) point.residual = std::abs(f[i]);
    }
    if (point.measure && std::isfinite(point.residual)) point.residual = point.measure(f);
    if (options.trace) {
      options.trace(
          {.method = options.method, .number = point.iterations, .residual = point.residual});
    }
    if (!std::isfinite(point.residual)) return;
    report_progress(control, options.tolerance, point);
    if (!point.known.empty() && log_distance(loads, point.known) <= point.near) {
      point.end = SolveEnd::converged;
      return;
    }

    if (point.residual > options.tolerance) {
      if (watch.stalled(point.residual, point.implicit)) {
        point.implicit = !point.implicit && !point.has_memory;
        stepper = Stepper(size);
        implicit_steps = {};
        watch = {};
      }
      if (point.implicit) {
        implicit_steps.advance(loads, image);
        continue;
      }
      stepper.advance(x, f);
      for (std::size_t i = 0; i < size; ++i) loads[i] = std::expm1(x[i]);
    } else if (settling_passes-- <= 0 || !settle_small_loads(loads, image, options.tolerance)) {
      point.end = SolveEnd::converged;
      return;
    }
  }
}

}  // namespace lossnet::analytic

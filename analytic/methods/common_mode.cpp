// The method common-mode. It averages the reduced-load fixed point over the slow swings of the
// network's busy units U, with which all links congest at once. docs/common-mode.md derives it.
#include <algorithm>
#include <cmath>
#include <functional>
#include <optional>

#include "analytic/fixed_point/network_map.hpp"
#include "analytic/links/link_models.hpp"
#include "analytic/methods/methods.hpp"
#include "analytic/methods/solve_steps.hpp"
#include "model/scenario/link_usage.hpp"

namespace lossnet {
namespace analytic {
namespace {

/// The fixed point at the multiple of the traffic that keeps some number of units busy.
struct Swing {
  FixedPoint point{};
  Blocking blocking{};
  double units = 0;
  double slope = 0;  ///< −d ln π / dU, for the density π of the common mode.
  double log_density = 0;
};

class CommonMode {
 public:
  CommonMode(const Scenario& scenario, const SolveOptions& options, const Control& control)
      : scenario_(scenario),
        options_(options),
        control_(control),
        streams_(scenario, options.link_model),
        workers_(control.threads),
        routes_(reduced_load_routes(scenario, streams_, workers_, control.stop)),
        map_(scenario, streams_, options.link_model, *routes_, workers_) {
    options_.tolerance = std::sqrt(options.tolerance);  // the quadrature is no finer
    for (const Link& link : scenario.links()) capacity_ += link.capacity;
    for (const Demand& demand : scenario.demands()) {
      if (!scenario.can_carry(demand)) continue;
      const double units = static_cast<double>(scenario.routes(demand.pair)[0].size()) *
                           scenario.classes()[demand.traffic_class].bandwidth;
      calls_ += demand.erlangs;
      units_ += demand.erlangs * units;
      squares_ += demand.erlangs * units * units;
    }
  }

  void solve(Solution& solution) {
    solution_ = &solution;
    solution.end = SolveEnd::converged;
    Swing centre{{.loads = std::vector<double>(streams_.size())}};
    const bool found = search(std::ref(map_), centre, solution.warnings);
    solution.blocking = centre.blocking;
    centre.units = busy_units(centre.point.loads);
    swings_ = {centre};
    if (!found || !(centre.units > 0) || !has_route_choice(scenario_)) return;

    // A probe gives the mode's variance, and so the step.
    const double widest = std::sqrt(squares_) / 2;
    const std::optional<Swing> probe = next_to(centre, -std::min(widest, centre.units) / 2);
    if (!probe) return;
    const double curvature = probe->slope / (probe->units - centre.units);
    const double step = curvature > 0 ? std::min(widest, 0.8 / std::sqrt(curvature)) : widest;
    if (step < widest / 100) return;
    if (follow(step) && follow(-step)) average(solution.blocking);
  }

 private:
  bool search(const LoadMap& map, Swing& swing, std::vector<std::string>& warnings) {
    SolveOptions traced = options_;
    if (options_.trace) {
      traced.trace = [&](Iteration iteration) {
        iteration.stage = swings_.empty() ? "empty" : "swing";
        iteration.blocking = map_.blocking().network;
        options_.trace(iteration);
      };
    }
    routes_->solve(map, traced, {.stop = control_.stop}, swing.point, warnings);
    map_.check_links(swing.point, solution_->warnings);
    swing.blocking = map_.blocking();
    solution_->iterations += swing.point.iterations;
    solution_->residual = std::max(solution_->residual, swing.point.residual);
    solution_->end = swing.point.end;
    if (control_.progress) {
      const auto done = static_cast<double>(swings_.size());
      control_.progress({.stage = "solving", .fraction = done / (done + 8)});
    }
    return swing.point.end == SolveEnd::converged;
  }

  [[nodiscard]] double busy_units(std::span<const double> loads) const {
    double units = 0;
    for (std::size_t k = 0; k < loads.size(); ++k) {
      units += loads[k] * streams_[k].bandwidth * map_.admission()[k].admit;
    }
    return units;
  }

  // The variance of U if links were independent. One link's is Σ a b² (1 − E) less the bandwidth
  // that it refuses times its mean free capacity, which is exact for Erlang's model.
  [[nodiscard]] double independent_variance(const Swing& swing) const {
    double variance = 0;
    for (LinkId j = 0; j < std::ssize(scenario_.links()); ++j) {
      const int capacity = scenario_.links()[j].capacity;
      if (capacity == 0) continue;
      const double free = capacity * (1 - swing.blocking.links[j].utilisation);
      const auto loads = streams_.part(j, std::span(swing.point.loads));
      const auto admission = streams_.part(j, map_.admission());
      double own = 0;
      for (std::size_t k = 0; k < loads.size(); ++k) {
        const double width = streams_.on(j)[k].bandwidth;
        own += loads[k] * width * (width * admission[k].admit - free * admission[k].refuse);
      }
      variance += std::max(0.0, own);
    }
    return variance;
  }

  // The multiple s of the traffic is one more unknown, so this also follows an unstable branch.
  // Calls then arrive 1 / s times as fast as they end. If they take h units, U has the slope θ = ln
  // s E[h] / E[h²]. The fixed point holds the links' own variance V already, which accounts for V θ
  // of the distance from the centre; the mode has the rest.
  std::optional<Swing> next_to(const Swing& last, double step) {
    Swing swing{.point = {.loads = last.point.loads}, .units = last.units + step};
    double multiple = 1;
    const auto constrained = [&](std::span<const double> loads, std::span<double> image) {
      map_(loads, image);
      multiple = swing.units / std::max(busy_units(image), 1e-6 * swing.units);
      for (double& load : image) load *= multiple;
    };
    std::vector<std::string> repeated;
    if (!search(constrained, swing, repeated)) return std::nullopt;
    double calls = 0;
    for (std::size_t d = 0; d < swing.blocking.demands.size(); ++d) {
      calls += multiple * scenario_.demands()[d].erlangs * (1 - swing.blocking.demands[d]);
    }
    // E[h²] / E[h]² is taken from the first routes.
    const double slope =
        std::log(multiple) * calls / swing.units * units_ * units_ / (squares_ * calls_);
    const double own = independent_variance(swing) * slope / (swing.units - swings_[0].units);
    swing.slope = slope / std::max(1 - own, 1e-6);
    swing.log_density = last.log_density - (swing.slope + last.slope) / 2 * step;
    return swing;
  }

  // Goes on until neither the density nor the blocking that it brings matters.
  bool follow(double step) {
    constexpr double kNegligible = 7;  // in the logarithm
    constexpr int kMostSteps = 400;
    const auto log_blocking = [](const Swing& swing) {
      return swing.log_density + std::log(swing.blocking.network + 1e-300);
    };
    double most_density = 0;
    double most_blocking = log_blocking(swings_[0]);
    std::size_t last = 0;
    for (int i = 0; i < kMostSteps; ++i) {
      const double room = step > 0 ? capacity_ - swings_[last].units : swings_[last].units;
      if (room < 1e-3 * std::abs(step)) break;
      std::optional<Swing> swing = next_to(swings_[last], std::clamp(step, -room / 2, room / 4));
      // No multiple of the traffic may fill the links so far.
      if (!swing && solution_->end == SolveEnd::not_converged && step > 0 &&
          swings_[last].slope > 0) {
        solution_->end = SolveEnd::converged;
        solution_->residual = options_.tolerance;
        break;
      }
      if (!swing) return false;
      last = swings_.size();
      const Swing& added = swings_.emplace_back(std::move(*swing));
      most_density = std::max(most_density, added.log_density);
      most_blocking = std::max(most_blocking, log_blocking(added));
      if (added.log_density < most_density - kNegligible &&
          log_blocking(added) < most_blocking - kNegligible)
        break;
    }
    return true;
  }

  // By the trapezoidal rule.
  void average(Blocking& mean) {
    std::ranges::sort(swings_, {}, &Swing::units);
    const double most = std::ranges::max(swings_, {}, &Swing::log_density).log_density;
    double total = 0;
    for (std::size_t i = 0; i < swings_.size(); ++i) {
      const double width =
          swings_[std::min(i + 1, swings_.size() - 1)].units - swings_[i - (i > 0 ? 1 : 0)].units;
      const double weight = std::exp(swings_[i].log_density - most) * width;
      total += weight;
      if (weight == 0) continue;
      const auto blend = [&](double& sum, double value) {
        sum = std::lerp(sum, value, weight / total);
      };
      const Blocking& one = swings_[i].blocking;
      for (std::size_t d = 0; d < one.demands.size(); ++d) blend(mean.demands[d], one.demands[d]);
      for (std::size_t j = 0; j < one.links.size(); ++j) {
        blend(mean.links[j].utilisation, one.links[j].utilisation);
        for (std::size_t s = 0; s < one.classes.size(); ++s) {
          blend(mean.links[j].blocking[s], one.links[j].blocking[s]);
        }
      }
    }
    derive_totals(scenario_, mean);
  }

  const Scenario& scenario_;
  SolveOptions options_;
  const Control& control_;
  Streams streams_;
  Workers workers_;
  std::unique_ptr<AdditiveRoutes> routes_;
  NetworkMap map_;
  double capacity_ = 0;
  double calls_ = 0;  ///< These three are Σ a, Σ a h and Σ a h², with the units h of first routes.
  double units_ = 0;
  double squares_ = 0;
  std::vector<Swing> swings_;  ///< The first is the fixed point of the scenario's own traffic.
  Solution* solution_ = nullptr;
};

}  // namespace
}  // namespace analytic

MethodRow common_mode_method() {
  return {.name = "common-mode",
          .summary = "reduced-load, averaged over the swings of the whole network's load",
          .support = poisson_support({Feature::guarantees, Feature::alternate_routing}),
          .solve =
              [](auto& scenario, auto& options, auto& control, Solution& solution) {
                analytic::CommonMode(scenario, options, control).solve(solution);
              },
          .on_request = true};
}

}  // namespace lossnet

// The method two-moment. It carries the mean and the variance of overflow traffic from link to
// link, as the equivalent random method does (Wilkinson, 1956). docs/correlated.md derives it.
//
// Loads are in units of bandwidth here. A load's excess is its variance less a Poisson load's.
#include <cmath>
#include <functional>
#include <utility>

#include "analytic/correlated/network.hpp"
#include "analytic/correlated/normal.hpp"
#include "analytic/links/link_models.hpp"
#include "analytic/methods/methods.hpp"
#include "analytic/methods/size_limits.hpp"

namespace lossnet {
namespace analytic {
namespace {

/// Calls of one unit and mean holding time 1 that arrive only while a switch is on.
struct InterruptedPoisson {
  // The process has the first three moments of what overflows the equivalent random group (Kuczura,
  // 1973). With the ratios δ_n of its factorial moments, δ_n = λ (ω + n) / (ω + γ + n). The group's
  // load is Rapp's (1964), and its δ_2 follows from δ_n = n A / (N + n + δ_{n−1} − A).
  InterruptedPoisson(double mean, double excess) {
    const double peak = excess / mean;  // the peakedness less 1, which is δ_1 − δ_0
    const double load = mean + excess + 3 * (1 + peak) * peak;
    const double spare = 3 * (1 + peak) * peak + excess - peak;  // A − δ_1
    const double second = mean + peak;
    // δ_2 − δ_1, in a form that keeps its digits when the peakedness is near 1
    const double rise = (spare - peak * second) / (load / second + 1 + peak);
    const double ratio = std::clamp(rise / peak, 1e-6, 1 - 1e-6);  // = s / (s + 2), with s = ω + γ
    const double switching = 2 * ratio / (1 - ratio);
    const double above = peak * (switching + 1);
    rate = mean + above;
    on = switching * mean / rate;
    off = switching * above / rate;
  }

  double rate;
  double on;   ///< ω, the rate of switching on.
  double off;  ///< γ.
};

/// Sets the probability that the switch is on, given each number of busy circuits. The process is
/// admitted below `admitting` busy circuits, and the Poisson load at any. Levels are eliminated
/// from the top, without subtraction.
void find_on_chances(const InterruptedPoisson& process, double poisson, std::size_t admitting,
                     std::vector<double>& chances, std::vector<std::array<double, 4>>& steps) {
  steps.resize(chances.size());
  double on = process.on;  // the rates of switching, with those during a stay at higher levels
  double off = process.off;
  for (std::size_t n = chances.size() - 1; n > 0; --n) {
    const auto busy = static_cast<double>(n);
    const double per = 1 / (busy + on + off);
    const double while_off = poisson * per;
    const double while_on = (poisson + (n <= admitting ? process.rate : 0)) * per;
    steps[n] = {while_off * (busy + off), while_off * on, while_on * off, while_on * (busy + on)};
    on = process.on + steps[n][1];
    off = process.off + steps[n][2];
  }
  chances[0] = on / (on + off);
  for (std::size_t n = 1; n < chances.size(); ++n) {
    const double was_on = chances[n - 1];
    const double is_off = (1 - was_on) * steps[n][0] + was_on * steps[n][2];
    const double is_on = (1 - was_on) * steps[n][1] + was_on * steps[n][3];
    chances[n] = is_on > 0 ? is_on / (is_on + is_off) : was_on;
  }
}

/// The unknowns after the loads are each link's overflow as offered to it: its mean, and its excess
/// over that mean. The correlations follow from the traffic of the call before.
class BurstMap {
 public:
  BurstMap(const Scenario& scenario, CorrelatedNetwork& network)
      : network_(network),
        ports_(network.ports),
        sources_(ports_.size()),
        correlations_(Eigen::MatrixXd::Zero(ports_.size(), ports_.size())) {
    double bandwidth = 0;
    double squares = 0;
    for (const Demand& demand : scenario.demands()) {
      const double width = scenario.classes()[demand.traffic_class].bandwidth;
      bandwidth += demand.erlangs * width;
      squares += demand.erlangs * width * width;
    }
    if (bandwidth > 0) circuit_ = squares / bandwidth;
  }

  [[nodiscard]] std::vector<double> start() const {
    std::vector<double> unknowns = network_.first_loads();
    unknowns.resize(unknowns.size() + 2 * network_.links.size());
    return unknowns;
  }

  void operator()(std::span<const double> unknowns, std::span<double> image) {
    network_.offer(unknowns);
    correlations_.setZero();
    for (LinkId j = 0; j < ports_.links; ++j) {
      const std::size_t place = ports_.flows() + 2 * j;
      const double mean = std::min(unknowns[place], network_.links[j].ports().back().offered);
      solve_link(j, mean, mean * unknowns[place + 1]);
    }
    for (LinkId j = 0; j < ports_.links; ++j) correlate(j);
    network_.route(correlations_, image);
    for (LinkId j = 0; j < ports_.links; ++j) {
      const std::size_t place = ports_.flows() + 2 * j;
      const Overflow overflow = overflow_to(j);
      image[place] = overflow.mean;
      image[place + 1] = overflow.mean > 0 ? overflow.excess / overflow.mean : 0;
    }
  }

 private:
  /// What a port refuses, and how the overflow that is offered to it fares.
  struct Source {
    double refused_rate = 0;  ///< In bandwidth per unit time.
    double refused = 0;
    double peak = 0;     ///< The excess of that load over its mean.
    double holding = 1;  ///< Of its bandwidth.
    double overflow_refusal = 0;
  };
  struct Overflow {
    double mean;
    double excess;
  };

  // The link counts as circuits of the mean width, with a Poisson load and the overflow. Its own
  // recursion then takes the overflow's rate in each state from there.
  void solve_link(LinkId j, double mean, double excess) {
    VariableRateLink& link = network_.links[j];
    const int last = ports_.per_link - 1;
    const std::span<double> profile = link.profile(last);
    const double offered = link.ports().front().offered + last * link.ports().back().offered;
    const double share = mean / link.ports().back().offered;
    std::ranges::fill(profile, 1);
    if (mean > 1e-100 && excess > 1e-6 * mean) {
      const InterruptedPoisson process(mean / circuit_, excess / (circuit_ * circuit_));
      const std::size_t limit = admitting(link, last);
      chances_.resize(static_cast<std::size_t>(link.capacity() / circuit_) + 1);
      find_on_chances(process, std::max(0.0, offered - mean) / circuit_, limit, chances_, steps_);
      const double peak_share = share * process.rate * circuit_ / mean;
      const double per_unit =
          static_cast<double>(chances_.size() - 1) / std::max(link.capacity(), 1);
      for (int n = 0; n <= link.capacity(); ++n) {
        const auto below = static_cast<std::size_t>(n * per_unit);
        const double above = chances_[std::min(below + 1, chances_.size() - 1)];
        profile[n] = 1 - share +
                     peak_share * std::lerp(chances_[below], above,
                                            n * per_unit - static_cast<double>(below));
      }
    }
    network_.solve_link(j);

    for (int kind = 0; kind <= last; ++kind) {
      Source& source = sources_[j * ports_.per_link + kind];
      const VariableRateLink::Port& port = link.ports()[kind];
      source = {};
      double rate = 0;
      double call_refusal = 0;
      double idle = 0;  // the units that the port could still fill
      for (const VariableRateLink::Flow& flow : link.flows()) {
        if (flow.port != kind) continue;
        double refusal = 0;
        for (int n = flow.admitting; n <= link.capacity(); ++n) {
          refusal += link.busy()[n] * port.profile[n] * port.scale;
        }
        for (int n = link.least_busy(); n < flow.admitting; ++n) {
          idle += flow.share * link.busy()[n] * (flow.admitting - n);
        }
        call_refusal += flow.share * refusal;
        rate += flow.share * flow.departure_rate;
        source.refused_rate += flow.share * refusal * flow.departure_rate * port.offered;
      }
      source.refused = call_refusal * port.offered;
      source.holding = 1 / rate;
      if (kind == last && share > 0) {
        source.overflow_refusal = port.refusal + (call_refusal - port.refusal) / share;
      }
      // Riordan's formula, for circuits as wide as the load's variance over its mean (Fredericks,
      // 1980). Only a part of a link's load is the port's.
      const double unit = circuit_ + excess / offered;
      const double all = unit - circuit_ + offered * (unit / (idle + unit) - call_refusal);
      source.peak = std::max(0.0, all * port.offered / offered);
    }
  }

  [[nodiscard]] std::size_t admitting(const VariableRateLink& link, int kind) const {
    double reserved = 0;
    for (const VariableRateLink::Flow& flow : link.flows()) {
      if (flow.port == kind)
        reserved += flow.share * (link.capacity() + 1 - flow.bandwidth - flow.admitting);
    }
    return static_cast<std::size_t>(std::max(0.0, (link.capacity() - reserved) / circuit_ + 1e-6));
  }

  [[nodiscard]] double overflow_admitted(int port) const {
    return std::clamp(1 - sources_[port].overflow_refusal, 1e-6, 1.0);
  }

  // The excess over the mean of the parcel from port y to port x. A share p of a load has p times
  // that.
  [[nodiscard]] double parcel_peak(int x, int y) const {
    const double offered = network_.traffic.overflow(x, y) / overflow_admitted(x);
    return offered > 0 ? std::min(1.0, offered / sources_[y].refused_rate) * sources_[y].peak : 0;
  }

  // Parcels from different links count as independent, so their means and excesses add up.
  [[nodiscard]] Overflow overflow_to(LinkId j) const {
    const int x = ports_.of(j, true);
    const double per_rate = sources_[x].holding / overflow_admitted(x);
    Overflow sum{network_.traffic.on_alternates[j] * per_rate, 0};
    for (int y = 0; y < ports_.size(); ++y) {
      sum.excess += network_.traffic.overflow(x, y) * per_rate * parcel_peak(x, y);
    }
    return sum;
  }

  // A parcel is refused more often than the link is full, by an amount in proportion to its peak.
  // The copula gives it that refusal if Q((u − ρ m) / √(1 − ρ² v)) = Q(w), which is a quadratic in
  // ρ.
  void correlate(LinkId j) {
    const int x = ports_.of(j, true);
    const Overflow all = overflow_to(j);
    const double time = network_.links[j].ports().back().refusal;
    const double per_peak = (sources_[x].overflow_refusal - time) * all.mean / all.excess;
    if (!(per_peak > 0 && all.excess > 0)) return;
    const double u = normal_threshold(time);
    for (int y = 0; y < ports_.size(); ++y) {
      const double peak = parcel_peak(x, y);
      if (peak == 0 || y / ports_.per_link == j) continue;
      const VariableRateLink::Port& cause =
          network_.links[y / ports_.per_link].ports()[y % ports_.per_link];
      const double m = cause.density / std::max(cause.refusal, 1e-280);
      const double v = std::clamp(m * (m - normal_threshold(cause.refusal)), 0.0, 1.0);
      const double w = normal_threshold(std::min(time + per_peak * peak, (1 + time) / 2));
      const double root = std::sqrt(std::max(0.0, m * m + v * (w * w - u * u)));
      const double rho = std::max(0.0, (u * m - w * root) / (m * m + v * w * w + 1e-300));
      correlations_(x, y) = correlations_(y, x) = std::min(correlations_(x, y) + rho, 0.99);
    }
  }

  CorrelatedNetwork& network_;
  const Ports& ports_;
  double circuit_ = 1;  ///< The mean bandwidth of a call, weighted by the bandwidth offered.
  std::vector<Source> sources_;
  Eigen::MatrixXd correlations_;
  std::vector<double> chances_;
  std::vector<std::array<double, 4>> steps_;
};

}  // namespace
}  // namespace analytic

MethodRow two_moment_method() {
  return {.name = "two-moment",
          .summary = "with the mean and the variance of overflow traffic",
          .support = poisson_support({Feature::alternate_routing}),
          .solve =
              [](auto& scenario, auto& options, auto& control, Solution& solution) {
                analytic::CorrelatedNetwork network(scenario, options, control);
                analytic::BurstMap map(scenario, network);
                network.search(std::ref(map), map.start(), solution);
              },
          .obstacle =
              [](const Scenario& scenario) {
                return analytic::correlated_obstacle(scenario, "two-moment",
                                                     analytic::kMaxTwoMomentLinks);
              },
          .uses_link_model = false,
          .on_request = true};
}

}  // namespace lossnet

// The method two-moment. It carries the mean and the variance of overflow traffic from link to
// link, as the equivalent random method does (Wilkinson, 1956). docs/correlated.md derives it.
#include <cmath>
#include <functional>

#include "analytic/correlated/interrupted_poisson.hpp"
#include "analytic/correlated/link_modes.hpp"
#include "analytic/correlated/network.hpp"
#include "analytic/correlated/normal.hpp"
#include "analytic/links/link_models.hpp"
#include "analytic/methods/methods.hpp"
#include "analytic/methods/size_limits.hpp"

namespace lossnet {
namespace analytic {
namespace {

/// The unknowns after the loads are the mean, the peak and the pace of the overflow that each link
/// is offered. Moments count in circuits, which are as wide as the calls on average. The
/// correlations follow from the traffic of the call before.
class BurstMap {
 public:
  BurstMap(const Scenario& scenario, CorrelatedNetwork& network)
      : network_(network),
        ports_(network.ports),
        modes_(network.links.begin(), network.links.end()),
        sources_(ports_.size()),
        shifts_(Eigen::MatrixXd::Zero(ports_.size(), ports_.size())) {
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
    unknowns.resize(place_of(ports_.links));
    return unknowns;
  }

  void operator()(std::span<const double> unknowns, std::span<double> image) {
    network_.offer(unknowns);
    for (LinkId j = 0; j < ports_.links; ++j) {
      const double share = set_profile(network_.links[j], unknowns.subspan(place_of(j)));
      network_.solve_link(j);
      modes_[j].find(network_.links[j], network_.refusals_of(j));
      for (int kind = 0; kind < ports_.per_link; ++kind)
        find_source(j, kind, kind + 1 == ports_.per_link ? share : 0);
    }
    shifts_.setZero();
    for (LinkId j = 0; j < ports_.links; ++j) find_shifts(j);
    network_.route(shifts_, image);
    for (LinkId j = 0; j < ports_.links; ++j) {
      const Moments overflow = moments_of(parcels(j), sources_[ports_.of(j, true)].order);
      std::ranges::copy(std::array{overflow.mean, overflow.peak(), overflow.pace()},
                        &image[place_of(j)]);
    }
  }

 private:
  /// What a port refuses, and how the overflow that is offered to it fares.
  struct Source {
    OverflowLoad refused{};
    double rate = 1;  ///< The bandwidth per unit time that one of its circuits of load stands for.
    double overflow_refusal = 0;
    double order = 2;  ///< InterruptedPoisson::decisive_order() of that overflow.
  };

  [[nodiscard]] std::size_t place_of(LinkId j) const { return ports_.flows() + std::size_t{3} * j; }

  // The link counts as a group of circuits, with a Poisson load and the overflow. Its own recursion
  // then takes the overflow's rate in each state from there. Returns that load's share of its port.
  double set_profile(VariableRateLink& link, std::span<const double> overflow) {
    const int last = ports_.per_link - 1;
    const std::span<double> profile = link.profile(last);
    const double mean = std::min(overflow[0], link.ports()[last].offered / circuit_);
    std::ranges::fill(profile, 1);
    if (!(mean > 1e-100 && overflow[1] > 1e-9)) return 0;

    double load = 0;
    double variance = 0;
    double reserved = 0;
    for (const VariableRateLink::Flow& flow : link.flows()) {
      const double width = flow.bandwidth / circuit_;
      load += flow.erlangs * width;
      variance += flow.erlangs * width * width;
      if (flow.port == last)
        reserved += flow.share * (link.capacity() + 1 - flow.bandwidth - flow.admitting);
    }
    const auto circuits = [&](double units) {
      return static_cast<std::size_t>(std::max(0.0, units / circuit_ + 0.5));
    };
    // The profile multiplies the variance of this link's own mix of widths.
    process_.fit(mean, overflow[1] * load / variance, overflow[2]);
    const std::vector<double>& rates =
        process_.profile(circuits(link.capacity()), circuits(link.capacity() - reserved),
                         std::max(0.0, load - mean));
    const double share = mean * circuit_ / link.ports()[last].offered;
    const double per_unit = static_cast<double>(rates.size() - 1) / std::max(link.capacity(), 1);
    for (int n = 0; n <= link.capacity(); ++n) {
      const auto below = static_cast<std::size_t>(n * per_unit);
      const double above = rates[std::min(below + 1, rates.size() - 1)];
      profile[n] =
          1 - share +
          share * std::lerp(rates[below], above, n * per_unit - static_cast<double>(below));
    }
    return share;
  }

  // A rate with the autocovariance Σ c_a exp(−κ_a t) keeps Σ c_a / (μ (μ + κ_a)) more variance busy
  // than a constant one. For Erlang's model that is Riordan's formula.
  void find_source(LinkId j, int kind, double share) {
    const VariableRateLink& link = network_.links[j];
    const VariableRateLink::Port& port = link.ports()[kind];
    double refusal = 0;  // of its calls
    double departures = 0;
    for (const VariableRateLink::Flow& flow : link.flows()) {
      if (flow.port != kind) continue;
      for (int n = flow.admitting; n <= link.capacity(); ++n) {
        const double refused = flow.share * link.busy()[n] * port.profile[n] * port.scale;
        refusal += refused;
        departures += refused * flow.departure_rate;
      }
    }
    Source& source = sources_[j * ports_.per_link + kind];
    source = {};
    if (!(port.offered * std::min(refusal, port.refusal) > 1e-250)) return;
    departures /= refusal;
    const double load = port.offered / circuit_ * refusal / port.refusal;  // while it refuses
    const ModeVector swings = load * modes_[j].port(kind).refusing;
    const double excess =
        departures *
        (swings.array().square() / (departures + modes_[j].decay_rates().array())).sum();
    source.refused = {load, load * port.refusal, excess / (load * port.refusal)};
    source.rate = departures * circuit_;
    if (share == 0) return;
    source.overflow_refusal = port.refusal + (refusal - port.refusal) / share;
    const double idle = (link.capacity() - link.mean_busy()) / circuit_;
    source.order = process_.decisive_order(idle);
    // The modes do not see the bursts that the link is offered. So as far as its load is overflow,
    // it counts as a further part of the equivalent random group, whose load is Rapp's (1964).
    double offered = 0;
    for (const VariableRateLink::Port& one : link.ports()) offered += one.offered / circuit_;
    const double weight = share * port.offered / circuit_ / offered;
    const double peak = weight * process_.peak();
    const double equivalent = (1 + peak) * (offered + 3 * peak);
    const double passed = equivalent / (equivalent / (offered + peak) + idle) - source.refused.mean;
    source.refused.load = std::lerp(load, equivalent, weight);
    source.refused.peak = std::lerp(source.refused.peak, std::max(passed, 0.0), weight);
  }

  [[nodiscard]] double overflow_admitted(int port) const {
    return std::clamp(1 - sources_[port].overflow_refusal, 1e-6, 1.0);
  }

  // By port, the share of what it refuses that is offered to link j. A call counts for the last
  // link that refused it.
  const std::vector<double>& parcels(LinkId j) {
    const int x = ports_.of(j, true);
    const Traffic& traffic = network_.traffic;
    const double direct =
        std::max(0.0, 1 - traffic.passed_on.row(x).sum() / (traffic.on_alternates[j] + 1e-300));
    shares_.resize(ports_.size());
    for (int y = 0; y < ports_.size(); ++y) {
      const double offered =
          (direct * traffic.overflow(x, y) + traffic.passed_on(x, y)) / overflow_admitted(x);
      shares_[y] =
          offered > 0 ? std::min(1.0, offered / (sources_[y].refused.mean * sources_[y].rate)) : 0;
    }
    return shares_;
  }

  // Parcels from different links count as independent. Each has a part in the decisive order as in
  // the excess.
  [[nodiscard]] Moments moments_of(const std::vector<double>& shares, double order) const {
    Moments sum;
    for (int y = 0; y < ports_.size(); ++y) {
      sum.mean += shares[y] * sources_[y].refused.mean;
      sum.excess += shares[y] * shares[y] * sources_[y].refused.mean * sources_[y].refused.peak;
    }
    for (int y = 0; y < ports_.size() && sum.excess > 0; ++y) {
      const OverflowLoad& source = sources_[y].refused;
      const double share = shares[y];
      const double part = share * share * source.mean * source.peak / sum.excess;
      if (share > 0) sum.third += share * share * share * source.third(std::max(2.0, order * part));
    }
    return sum;
  }

  // A parcel is refused more often than the link is full, by an amount in proportion to its peak.
  // What earlier alternates have passed on counts with the mean peak.
  void find_shifts(LinkId j) {
    const int x = ports_.of(j, true);
    const Traffic& traffic = network_.traffic;
    const std::vector<double>& shares = parcels(j);
    const double mean_peak = moments_of(shares, 2).peak();
    const double time = network_.links[j].ports().back().refusal;
    const double extra = sources_[x].overflow_refusal - time;
    if (!(extra > 0 && mean_peak > 0)) return;
    const double passed = std::min(1.0, traffic.passed_on.row(x).sum() / traffic.on_alternates[j]);
    const double u = normal_threshold(time);
    for (int y = 0; y < ports_.size(); ++y) {
      if (traffic.overflow(x, y) == 0 || y / ports_.per_link == j) continue;
      const double peak = std::lerp(shares[y] * sources_[y].refused.peak / mean_peak, 1.0, passed);
      const VariableRateLink::Port& cause =
          network_.links[y / ports_.per_link].ports()[y % ports_.per_link];
      const double wanted = normal_threshold(std::min(time + extra * peak, (3 + time) / 4));
      const double shift = (u - wanted) * cause.refusal / std::max(cause.density, 1e-280);
      shifts_(x, y) += shift;
      shifts_(y, x) += (1 - passed) * std::min(shift, 1.0);  // Bayes's rule, to first order
    }
  }

  CorrelatedNetwork& network_;
  const Ports& ports_;
  std::vector<LinkModes> modes_;
  double circuit_ = 1;  ///< In units: the calls' mean bandwidth, weighted by the bandwidth offered.
  std::vector<Source> sources_;
  Eigen::MatrixXd shifts_;
  InterruptedPoisson process_;
  std::vector<double> shares_;
};

}  // namespace
}  // namespace analytic

MethodRow two_moment_method() {
  return {.name = "two-moment",
          .summary = "with the mean and the variance of overflow traffic",
          .support = poisson_support({Feature::alternate_routing}),
          .solve =
              [](auto& scenario, auto& options, auto& control, Solution& solution) {
                analytic::CorrelatedNetwork network(scenario, analytic::Dependence::shifts, options,
                                                    control);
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

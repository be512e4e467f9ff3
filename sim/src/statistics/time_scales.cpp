#include "src/statistics/time_scales.hpp"

#include <algorithm>
#include <cmath>

namespace lossnet::sim {
namespace {

/// The traffic that first routes bring to a link.
struct LinkTraffic {
  double units = 0;         ///< Sum of erlangs * bandwidth.
  double square_units = 0;  ///< Sum of erlangs * bandwidth^2: the variance on an endless link.
  double unit_time = 0;     ///< Sum of erlangs * bandwidth^2 * holding.
};

std::vector<LinkTraffic> link_traffic(const Network& network) {
  std::vector<LinkTraffic> links(network.links);
  for (std::size_t d = 0; d < network.sources.size(); ++d) {
    const Demand& demand = network.scenario.demands()[d];
    const TrafficClass& calls = network.scenario.classes()[demand.traffic_class];
    const double units = demand.erlangs * calls.bandwidth;
    for (const std::uint32_t l : network.links_of(network.sources[d].first.route)) {
      links[l].units += units;
      links[l].square_units += units * calls.bandwidth;
      links[l].unit_time += units * calls.bandwidth * calls.holding;
    }
  }
  return links;
}

}  // namespace

double longest_holding(const Network& network) {
  double longest = 0;
  for (const Demand& demand : network.scenario.demands()) {
    if (demand.rate == 0) continue;
    longest = std::max(longest, network.scenario.classes()[demand.traffic_class].holding);
  }
  return longest;
}

// A link with room for n calls starts about sqrt(n) standard deviations from its mean, and that
// distance decays like exp(-time / holding). This waits until a twelfth of one is left.
double relaxation_calls(const Network& network) {
  constexpr double kFewestCalls = 20;  // in light traffic, time passes faster than calls come
  double calls = 1;
  const std::vector<LinkTraffic> links = link_traffic(network);
  for (std::size_t l = 0; l < links.size(); ++l) {
    if (links[l].units == 0) continue;
    const double busy = std::min<double>(links[l].units, network.capacities[l]);
    calls = std::max(calls, busy * links[l].units / links[l].square_units);
  }
  const double time = longest_holding(network) * std::max(4.0, 2.5 + std::log(calls) / 2);
  return std::max(kFewestCalls, time * network.rate);
}

// A full link with n calls frees one after holding / n, and fills again with probability about
// load / capacity. So it stays full for holding / (n * slack) in all, exponentially distributed,
// and the autocorrelation time is twice that. Near and past the critical load, and wherever
// overflow makes the load unknown, the slack is a standard deviation, 1 / sqrt(n).
std::vector<double> burst_times(const Network& network) {
  const std::vector<LinkTraffic> links = link_traffic(network);
  std::vector<double> times(links.size());
  for (std::size_t l = 0; l < links.size(); ++l) {
    const LinkTraffic& link = links[l];
    if (link.units == 0) {
      times[l] = 2 * longest_holding(network);
      continue;
    }
    const double capacity = std::max(network.capacities[l], 1);
    const double calls = std::max(1.0, capacity * link.units / link.square_units);
    const double spare = network.policy == Policy::fixed ? 1 - link.units / capacity : 0;
    const double slack = std::max(spare, 1 / std::sqrt(calls));
    times[l] = 2 * link.unit_time / link.square_units / (calls * slack);
  }
  return times;
}

}  // namespace lossnet::sim

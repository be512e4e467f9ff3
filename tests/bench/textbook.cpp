#include "textbook.hpp"

#include <numeric>
#include <queue>
#include <random>

namespace lossnet::bench {
namespace {

struct Departure {
  bool operator<(const Departure& other) const { return time > other.time; }

  double time;
  const PlainRoute* route;
  int bandwidth;
};

}  // namespace

PlainNetwork::PlainNetwork(const Scenario& scenario)
    : adaptive(scenario.policy() == Policy::max_residual) {
  for (const Link& link : scenario.links()) capacities.push_back(link.capacity);
  for (const Demand& demand : scenario.demands()) {
    const TrafficClass& calls = scenario.classes()[demand.traffic_class];
    const int need = calls.bandwidth + calls.reserve;
    demands.push_back(
        {demand.rate, calls.holding, calls.bandwidth, need, need + calls.reserve_alternate, {}});
    const RouteList routes = scenario.routes(demand.pair);
    for (std::size_t m = 0; m < routes.size(); ++m) {
      demands.back().routes.emplace_back(routes[m].begin(), routes[m].end());
    }
    rates.push_back(demand.rate);
    total_rate += demand.rate;
    warmup = std::max(warmup, 20 * calls.holding);
  }
}

double Counts::blocking() const {
  return std::accumulate(blocked.begin(), blocked.end(), 0.0) /
         std::accumulate(offered.begin(), offered.end(), 0.0);
}

Counts textbook(const PlainNetwork& network, std::int64_t calls, std::uint64_t seed) {
  std::vector<int> free = network.capacities;
  std::mt19937_64 random(seed);
  std::discrete_distribution<int> pick(network.rates.begin(), network.rates.end());
  std::exponential_distribution<double> exponential;
  std::priority_queue<Departure> calendar;
  const std::vector<std::int64_t> zeros(network.demands.size());
  Counts counts{zeros, zeros};
  double now = 0;
  for (std::int64_t left = calls; left > 0;) {
    now += exponential(random) / network.total_rate;
    for (; !calendar.empty() && calendar.top().time < now; calendar.pop()) {
      for (const int link : *calendar.top().route) free[link] += calendar.top().bandwidth;
    }
    const int k = pick(random);
    const PlainDemand& demand = network.demands[k];
    const PlainRoute* best = plain_choice(demand, free, network.adaptive);
    if (best != nullptr) {
      for (const int link : *best) free[link] -= demand.bandwidth;
      calendar.push({now + exponential(random) * demand.holding, best, demand.bandwidth});
    }
    if (now > network.warmup) {
      --left;
      ++counts.offered[k];
      counts.blocked[k] += best == nullptr ? 1 : 0;
    }
  }
  return counts;
}

}  // namespace lossnet::bench

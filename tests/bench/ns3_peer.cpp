#include <ns3/nstime.h>
#include <ns3/simulator.h>

#include <random>

#include "textbook.hpp"

namespace lossnet::bench {
namespace {

class Ns3Model {
 public:
  Ns3Model(const PlainNetwork& network, std::int64_t calls, std::uint64_t seed)
      : network_(network),
        free_(network.capacities),
        random_(seed),
        pick_(network.rates.begin(), network.rates.end()),
        left_(calls) {
    counts_.offered.resize(network.demands.size());
    counts_.blocked.resize(network.demands.size());
  }

  Counts run() {
    arrive();
    ns3::Simulator::Run();
    ns3::Simulator::Destroy();
    return counts_;
  }

 private:
  // One unit of time is 1e9 ticks; whole ticks spare ns-3 its slow conversion from seconds.
  static ns3::Time ticks(double time) {
    return ns3::TimeStep(static_cast<std::uint64_t>(time * 1e9));
  }

  void arrive() {
    const int k = pick_(random_);
    const PlainDemand& demand = network_.demands[k];
    const PlainRoute* route = plain_choice(demand, free_, network_.adaptive);
    if (route != nullptr) {
      add(route, -demand.bandwidth);
      ns3::Simulator::Schedule(ticks(exponential_(random_) * demand.holding), &Ns3Model::add, this,
                               route, demand.bandwidth);
    }
    if (now_ > network_.warmup) {
      --left_;
      ++counts_.offered[k];
      counts_.blocked[k] += route == nullptr ? 1 : 0;
    }
    const double gap = exponential_(random_) / network_.total_rate;
    now_ += gap;
    if (left_ > 0) ns3::Simulator::Schedule(ticks(gap), &Ns3Model::arrive, this);
  }

  void add(const PlainRoute* route, int units) {
    for (const int link : *route) free_[link] += units;
  }

  const PlainNetwork& network_;
  std::vector<int> free_;
  std::mt19937_64 random_;
  std::discrete_distribution<int> pick_;
  std::exponential_distribution<double> exponential_;
  std::int64_t left_;
  double now_ = 0;
  Counts counts_;
};

}  // namespace

Counts ns3_peer(const PlainNetwork& network, std::int64_t calls, std::uint64_t seed) {
  return Ns3Model(network, calls, seed).run();
}

}  // namespace lossnet::bench

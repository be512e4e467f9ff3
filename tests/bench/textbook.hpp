// The speed baseline: the loss simulator that a competent engineer writes in an hour.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "lossnet/scenario.hpp"

namespace lossnet::bench {

using PlainRoute = std::vector<int>;

struct PlainDemand {
  double rate = 0;
  double holding = 0;
  int bandwidth = 0;
  int need = 0;
  int need_alternate = 0;
  std::vector<PlainRoute> routes;
};

/// A scenario with fixed, sequential or max-residual routing, and reservation by class at most.
struct PlainNetwork {
  explicit PlainNetwork(const Scenario& scenario);

  bool adaptive = false;
  std::vector<int> capacities;
  std::vector<PlainDemand> demands;
  std::vector<double> rates;
  double total_rate = 0;
  double warmup = 0;
};

/// The route that a call takes, or null.
inline const PlainRoute* plain_choice(const PlainDemand& demand, const std::vector<int>& free,
                                      bool adaptive) {
  const PlainRoute* best = nullptr;
  int most = -1;
  for (const PlainRoute& route : demand.routes) {
    int room = 1 << 30;
    for (const int link : route) room = std::min(room, free[link]);
    const int need = &route == demand.routes.data() ? demand.need : demand.need_alternate;
    if (room < need || room <= most) continue;
    most = room;
    best = &route;
    if (!adaptive) break;
  }
  return best;
}

struct Counts {
  [[nodiscard]] double blocking() const;

  std::vector<std::int64_t> offered;
  std::vector<std::int64_t> blocked;
};

/// A binary heap, a Mersenne twister and the standard's distributions.
Counts textbook(const PlainNetwork& network, std::int64_t calls, std::uint64_t seed);

/// The same model on ns-3's scheduler, where that is installed.
Counts ns3_peer(const PlainNetwork& network, std::int64_t calls, std::uint64_t seed);

}  // namespace lossnet::bench

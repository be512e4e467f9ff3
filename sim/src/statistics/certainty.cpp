#include "src/statistics/certainty.hpp"

#include <algorithm>

#include "src/occupancy.hpp"

namespace lossnet::sim {
namespace {

/// A lower bound on the room that a class finds on a link, in every reachable state.
class LeastRoom {
 public:
  explicit LeastRoom(const Network& network)
      : network_(network), empty_(network), used_(network.needs.size()) {
    for (std::size_t d = 0; d < network.sources.size(); ++d) {
      if (network.scenario.demands()[d].rate == 0) continue;
      const Call first = network.sources[d].first;
      for (std::uint32_t m = 0; m < network.sources[d].routes; ++m) {
        const auto in_empty = [&](std::uint32_t l) { return empty_.room(first.traffic_class, l); };
        if (!admits(network.sources[d], m, in_empty)) continue;
        for (const std::uint32_t link : network.links_of(first.route + m)) {
          used_[first.traffic_class * network.stride + link] = true;
        }
      }
    }
  }

  [[nodiscard]] bool always_admits(const Source& source, std::uint32_t m) const {
    return admits(source, m, [&](std::uint32_t l) { return least(source.first.traffic_class, l); });
  }

 private:
  template <class Room>
  [[nodiscard]] bool admits(const Source& source, std::uint32_t m, const Room& room) const {
    const std::uint32_t s = source.first.traffic_class;
    const std::int32_t besides = m == 0 ? 0 : network_.classes[s].alternate;
    const auto links = network_.links_of(source.first.route + m);
    return std::all_of(links.begin(), links.end(), [&](std::uint32_t link) {
      return room(link) >= network_.need_of(s)[link] + besides;
    });
  }

  // Each class that uses the link leaves its own reserve free, and the others' guarantees.
  [[nodiscard]] std::int32_t least(std::uint32_t s, std::uint32_t link) const {
    const std::size_t own = s * network_.stride + link;
    const bool keeps_guarantee = !network_.guarantees.empty() && !used_[own];
    const std::int32_t guarantee = keeps_guarantee ? network_.guarantees[own] : 0;
    std::int32_t room = empty_.room(s, link);
    for (std::uint32_t t = 0; t < network_.classes.size(); ++t) {
      if (!used_[t * network_.stride + link]) continue;
      room = std::min(room, network_.need_of(t)[link] - network_.classes[t].bandwidth + guarantee);
    }
    return room;
  }

  const Network& network_;
  Occupancy empty_;
  std::vector<bool> used_;  ///< By class, then link.
};

bool cannot_be_blocked(const Network& network, const Source& source, const LeastRoom& room) {
  std::uint32_t open = 0;
  for (std::uint32_t m = 0; m < source.routes; ++m) {
    if (!room.always_admits(source, m)) continue;
    if (m == 0) return true;
    ++open;
  }
  const bool one_try =
      network.policy == Policy::random_alternate || network.policy == Policy::sticky_random;
  return open > 0 && (!one_try || open == source.routes - 1);
}

}  // namespace

std::vector<Evidence> certain_outcomes(const Network& network) {
  const LeastRoom room(network);
  std::vector<Evidence> outcomes(network.sources.size(), Evidence::unobserved);
  for (std::size_t d = 0; d < outcomes.size(); ++d) {
    const Demand& demand = network.scenario.demands()[d];
    if (!network.scenario.can_carry(demand)) {
      outcomes[d] = Evidence::always_blocked;
    } else if (demand.rate == 0 && network.policy != Policy::hierarchical &&
               cannot_be_blocked(network, network.sources[d], room)) {
      outcomes[d] = Evidence::never_blocked;  // with traffic, its own calls could block it
    }
  }
  return outcomes;
}

}  // namespace lossnet::sim

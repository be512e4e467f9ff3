#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <limits>
#include <vector>

#include "src/network.hpp"

namespace lossnet::sim {

/// Every route's first kHops links, filled up with spare links that always have room. Loops over
/// them have one length, so the processor never guesses their end wrongly. The few longer routes
/// go on in the network's own table.
template <std::uint32_t kHops>
class PaddedRoutes {
 public:
  using Head = std::array<std::uint16_t, kHops>;
  static_assert(kHops <= Network::kSpareLinks);

  /// The routes at work on one replication's free capacities.
  struct View {
    [[nodiscard]] std::int32_t residual(std::uint32_t route) const {
      std::int32_t least = std::numeric_limits<std::int32_t>::max();
      visit(route, [&](std::uint32_t link) { least = std::min(least, free[link]); });
      return least;
    }

    void add(std::uint32_t route, std::int32_t units) const {
      visit(route, [&](std::uint32_t link) { free[link] += units; });
    }

    /// Adds, and tells whether some link had less than `need` before.
    [[nodiscard]] bool add_short_of(std::uint32_t route, std::int32_t units,
                                    std::int32_t need) const {
      std::int32_t signs = 0;
      visit(route, [&](std::uint32_t link) {
        signs |= free[link] - need;
        free[link] += units;
      });
      return signs < 0;
    }

    template <class Visitor>
    void visit(std::uint32_t route, Visitor visitor) const {
      const Head& head = heads[route];
#pragma GCC unroll 12
      for (std::uint32_t hop = 0; hop < kHops; ++hop) visitor(head[hop]);
      if (longer == nullptr) return;
      const std::uint32_t end = longer->route_starts[route + 1];
      for (std::uint32_t i = longer->route_starts[route] + kHops; i < end; ++i) {
        visitor(longer->route_links[i]);
      }
    }

    const Head* heads;
    const Network* longer;  ///< Null if every route fits in its head.
    std::int32_t* free;
  };

  explicit PaddedRoutes(const Network& network) : heads_(network.route_count()) {
    for (std::uint32_t route = 0; route < heads_.size(); ++route) {
      const auto links = network.links_of(route);
      if (links.size() > kHops) longer_ = &network;
      for (std::uint32_t hop = 0; hop < kHops; ++hop) {
        const std::uint32_t link = hop < links.size() ? links[hop] : network.links + hop;
        heads_[route][hop] = static_cast<std::uint16_t>(link);
      }
    }
  }

  [[nodiscard]] View on(std::int32_t* free) const { return {heads_.data(), longer_, free}; }

 private:
  std::vector<Head> heads_;
  const Network* longer_ = nullptr;
};

}  // namespace lossnet::sim

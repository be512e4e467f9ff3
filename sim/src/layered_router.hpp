// The hierarchical policy: every leg is decided by its own group, on that group's links alone.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "lossnet/layered_routes.hpp"
#include "src/occupancy.hpp"
#include "src/tally.hpp"

namespace lossnet::sim {

class LayeredRouter {
 public:
  LayeredRouter(const Network& network, const LayeredRoutes& routes)
      : network_(&network), routes_(&routes) {}

  /// Finds a whole route for an arrival, and counts it if there is one.
  std::optional<Call> route(const Source& source, Occupancy& occupancy, Tally& tally);

  /// Adds one to `refused` for each demand that would be blocked now.
  void count_refusals(const Occupancy& occupancy, std::vector<std::uint64_t>& refused);

 private:
  [[nodiscard]] std::optional<WayId> choose(const Leg& leg, std::uint32_t traffic_class,
                                            const Occupancy& occupancy) const;
  bool append_links(LegId leg, std::uint32_t traffic_class, const Occupancy& occupancy);

  const Network* network_;
  const LayeredRoutes* routes_;
  std::vector<std::uint32_t> links_;  ///< Of the route being found.
  bool alternate_ = false;            ///< Whether any of its legs is off its first way.
  std::vector<std::uint8_t> fails_;   ///< By class, then leg.
};

}  // namespace lossnet::sim

#include "src/layered_router.hpp"

#include <algorithm>
#include <limits>

namespace lossnet::sim {

std::optional<WayId> LayeredRouter::choose(const Leg& leg, std::uint32_t traffic_class,
                                           const Occupancy& occupancy) const {
  const std::int32_t* need = network_->need_of(traffic_class);
  std::optional<WayId> best;
  std::int32_t most = 0;
  for (std::uint32_t m = 0; m < leg.ways; ++m) {
    std::int32_t residual = std::numeric_limits<std::int32_t>::max();
    std::int32_t margin = residual;
    for (const LinkId link : routes_->links(leg.first_way + m)) {
      const std::int32_t room = occupancy.room(traffic_class, link);
      residual = std::min(residual, room);
      margin = std::min(margin, room - need[link]);
    }
    const std::int32_t besides = m == 0 ? 0 : network_->classes[traffic_class].alternate;
    if (margin < besides || residual <= most) continue;
    most = residual;
    best = leg.first_way + m;
    if (leg.policy == Policy::sequential || (m == 0 && leg.policy != Policy::max_residual)) break;
  }
  return best;
}

bool LayeredRouter::append_links(LegId leg, std::uint32_t traffic_class,
                                 const Occupancy& occupancy) {
  const std::optional<WayId> way = choose(routes_->legs()[leg], traffic_class, occupancy);
  if (!way) return false;
  alternate_ |= *way != routes_->legs()[leg].first_way;
  for (const LinkId link : routes_->links(*way)) links_.push_back(link);
  const std::span<const LegId> inner = routes_->inner_legs(*way);
  return std::all_of(inner.begin(), inner.end(),
                     [&](LegId one) { return append_links(one, traffic_class, occupancy); });
}

std::optional<Call> LayeredRouter::route(const Source& source, Occupancy& occupancy, Tally& tally) {
  links_.clear();
  alternate_ = false;
  const LegId leg = routes_->leg_of(static_cast<std::int32_t>(source.pair));
  if (!append_links(leg, source.first.traffic_class, occupancy)) return std::nullopt;
  if (!alternate_) return source.first;
  ++tally.alternates;
  tally.extra_hops += std::ssize(links_) - network_->hops(source.first.route);
  return Call{occupancy.adopt_route(links_), source.first.traffic_class};
}

void LayeredRouter::count_refusals(const Occupancy& occupancy,
                                   std::vector<std::uint64_t>& refused) {
  const std::vector<Leg>& legs = routes_->legs();
  fails_.resize(network_->classes.size() * legs.size());
  for (std::uint32_t s = 0; s < network_->classes.size(); ++s) {
    std::uint8_t* const fails = &fails_[s * legs.size()];
    for (std::size_t leg = 0; leg < legs.size(); ++leg) {
      const std::optional<WayId> way = choose(legs[leg], s, occupancy);
      fails[leg] = way ? 0 : 1;
      if (!way) continue;
      for (const LegId inner : routes_->inner_legs(*way)) fails[leg] |= fails[inner];
    }
  }
  for (std::size_t d = 0; d < refused.size(); ++d) {
    const Source& source = network_->sources[d];
    const LegId leg = routes_->leg_of(static_cast<std::int32_t>(source.pair));
    refused[d] += fails_[source.first.traffic_class * legs.size() + leg];
  }
}

}  // namespace lossnet::sim

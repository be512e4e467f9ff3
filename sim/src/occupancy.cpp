#include "src/occupancy.hpp"

namespace lossnet::sim {

Occupancy::Occupancy(const Network& network)
    : network_(&network), free_(network.capacities), unused_(network.guarantees) {
  if (unused_.empty()) return;
  unclaimed_ = network.capacities;
  for (std::size_t i = 0; i < unused_.size(); ++i) unclaimed_[i % network.stride] -= unused_[i];
}

std::uint32_t Occupancy::adopt_route(const std::vector<std::uint32_t>& links) {
  if (vacant_.empty()) {
    vacant_.push_back(listed_routes_ + static_cast<std::uint32_t>(adopted_.size()));
    adopted_.emplace_back();
  }
  const std::uint32_t route = vacant_.back();
  vacant_.pop_back();
  adopted_[route - listed_routes_] = links;
  return route;
}

void Occupancy::change_claims(Call call, std::int32_t units) {
  std::int32_t* unused = unused_.data() + call.traffic_class * network_->stride;
  for (const std::uint32_t link : links_of(call)) {
    const std::int32_t beyond_before = std::max(0, -unused[link]);
    unused[link] += units;
    unclaimed_[link] += beyond_before - std::max(0, -unused[link]);
  }
}

void Occupancy::snapshot(std::int32_t* rows) const {
  std::copy(free_.begin(), free_.end(), rows);
  if (unused_.empty()) return;
  for (std::uint32_t s = 0; s < network_->classes.size(); ++s) {
    rows += network_->stride;
    for (std::uint32_t link = 0; link < network_->links; ++link) rows[link] = room(s, link);
  }
}

}  // namespace lossnet::sim

#include "src/occupancy.hpp"

namespace lossnet::sim {

Occupancy::Occupancy(const Network& network)
    : network_(&network), free_(network.capacities), unused_(network.guarantees) {
  if (unused_.empty()) return;
  unclaimed_ = network.capacities;
  for (std::size_t i = 0; i < unused_.size(); ++i) unclaimed_[i % network.stride] -= unused_[i];
}

void Occupancy::change_claims(Call call, std::int32_t units) {
  std::int32_t* unused = unused_.data() + call.traffic_class * network_->stride;
  for (const std::uint32_t link : network_->links_of(call.route)) {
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

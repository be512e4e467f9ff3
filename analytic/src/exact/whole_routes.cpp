#include "src/exact/whole_routes.hpp"

#include <fmt/format.h>

#include "lossnet/error.hpp"
#include "src/exact/part.hpp"

namespace lossnet::analytic::exact {
namespace {

void check_route_count(const LayeredRoutes& layers) {
  constexpr double kMostWholeRoutes = 50'000;
  std::vector<double> counts;
  double total = 0;
  for (const Leg& leg : layers.legs()) {
    double count = 0;
    for (WayId way = leg.first_way; way < leg.first_way + leg.ways; ++way) {
      double combinations = 1;
      for (const LegId inner : layers.inner_legs(way)) combinations *= counts[inner];
      count += combinations;
    }
    counts.push_back(count);
    total += count;
    if (total <= kMostWholeRoutes) continue;
    throw InputError(
        fmt::format("the scenario is too large for exact: the hierarchical policy has over {} "
                    "routes; use the method hierarchical, or simulate",
                    kMostWholeRoutes));
  }
}

}  // namespace

WholeRoutes::WholeRoutes(const Scenario& scenario)
    : scenario_(scenario), layers_(scenario.layered_routes()), way_firsts_(layers_->way_count()) {
  check_route_count(*layers_);
  for (const Leg& leg : layers_->legs()) {
    for (std::uint32_t m = 0; m < leg.ways; ++m) list_routes(leg.first_way + m);
    firsts_.push_back(starts_.size() - 1);
  }
}

// The first inner leg's route varies fastest.
void WholeRoutes::list_routes(WayId way) {
  way_firsts_[way] = starts_.size() - 1;
  std::size_t combinations = 1;
  for (const LegId inner : layers_->inner_legs(way)) combinations *= count(inner);
  std::vector<LinkId> route;
  for (std::size_t combination = 0; combination < combinations; ++combination) {
    route.assign(layers_->links(way).begin(), layers_->links(way).end());
    std::size_t rest = combination;
    for (const LegId inner : layers_->inner_legs(way)) {
      const Route piece = of_leg(inner)[rest % count(inner)];
      route.insert(route.end(), piece.begin(), piece.end());
      rest /= count(inner);
    }
    links_.insert(links_.end(), route.begin(), route.end());
    starts_.push_back(static_cast<std::uint32_t>(links_.size()));
  }
}

int WholeRoutes::choose(LegId leg, ClassId traffic_class, const Usage& usage) const {
  const Leg& given = layers_->legs()[leg];
  const auto own = [&](int m) { return layers_->links(given.first_way + m); };
  int best = -1;
  for (int m = 0; m < static_cast<int>(given.ways); ++m) {
    const int besides = m == 0 ? 0 : scenario_.classes()[traffic_class].reserve_alternate;
    const auto admits = [&](LinkId link) {
      return usage.room(link, traffic_class) >= need_of(scenario_, link, traffic_class) + besides;
    };
    const Route links = own(m);
    if (!std::all_of(links.begin(), links.end(), admits)) continue;
    const bool settled =
        given.policy == Policy::sequential || (best == 0 && given.policy == Policy::least_loaded);
    if (best < 0 ||
        (!settled && usage.room(links, traffic_class) > usage.room(own(best), traffic_class))) {
      best = m;
    }
  }
  if (best < 0) return -1;

  std::size_t place = way_firsts_[given.first_way + best] - firsts_[leg];
  std::size_t stride = 1;
  for (const LegId inner : layers_->inner_legs(given.first_way + best)) {
    const int chosen = choose(inner, traffic_class, usage);
    if (chosen < 0) return -1;
    place += stride * static_cast<std::size_t>(chosen);
    stride *= count(inner);
  }
  return static_cast<int>(place);
}

}  // namespace lossnet::analytic::exact

// The independent parts of a network, and what the exact methods share.
#pragma once

#include <algorithm>
#include <cstddef>
#include <exception>
#include <limits>
#include <memory>
#include <vector>

#include "lossnet/solve.hpp"
#include "src/exact/whole_routes.hpp"

namespace lossnet::analytic::exact {

/// Links and demands that share nothing with the rest. Demands that no route can carry are in none.
struct Part {
  std::vector<LinkId> links;
  std::vector<std::size_t> demands;
  std::shared_ptr<const WholeRoutes> layered{};  ///< Under the hierarchical policy only.

  /// All the routes that the pair's calls can take.
  [[nodiscard]] RouteList routes(const Scenario& scenario, std::int32_t pair) const {
    return layered ? layered->of_leg(scenario.layered_routes()->leg_of(pair))
                   : scenario.routes(pair);
  }
};

std::vector<Part> independent_parts(const Scenario& scenario);

/// Whether every demand has one route, and no call meets a reservation.
bool has_product_form(const Scenario& scenario, const Part& part);

/// A route's links in ascending order, so that a route and its reverse are equal.
std::vector<LinkId> sorted_links(Route route);

/// The class, if it has a guarantee on the route; else -1, for all classes that have none.
ClassId guarantee_group(const Scenario& scenario, Route route, ClassId traffic_class);

/// The free units that a class needs on a link of a first route.
inline int need_of(const Scenario& scenario, LinkId link, ClassId traffic_class) {
  return scenario.classes()[traffic_class].bandwidth + scenario.reserve(link, traffic_class);
}

/// The units in use on every link, and the room that this leaves each class.
class Usage {
 public:
  explicit Usage(const Scenario& scenario);

  /// Capacity less the class's own calls, less each other class's calls or guarantee if larger.
  /// Class -1 stands for any that has no guarantee on the link.
  [[nodiscard]] int room(LinkId link, ClassId traffic_class) const {
    return unclaimed_[link] + std::max(0, unused_[place(link, traffic_class)]);
  }

  /// The least room on the links.
  [[nodiscard]] int room(Route route, ClassId traffic_class) const {
    int least = std::numeric_limits<int>::max();
    for (const LinkId link : route) least = std::min(least, room(link, traffic_class));
    return least;
  }

  /// Negative units are released.
  void take(LinkId link, ClassId traffic_class, int units) {
    int& unused = unused_[place(link, traffic_class)];
    unclaimed_[link] -= std::max(0, units - unused) - std::max(0, -unused);
    unused -= units;
  }

  void take(Route route, ClassId traffic_class, int units) {
    for (const LinkId link : route) take(link, traffic_class, units);
  }

 private:
  [[nodiscard]] std::size_t place(LinkId link, ClassId traffic_class) const {
    return static_cast<std::size_t>(link) * stride_ + static_cast<std::size_t>(traffic_class + 1);
  }

  std::size_t stride_;
  std::vector<int> unclaimed_;  ///< Neither busy nor guaranteed.
  std::vector<int> unused_;     ///< By link, then class: guarantee - busy.
};

struct Interrupted : std::exception {};

/// Throws Interrupted if a stop was requested.
inline void check_stop(const Control& control) {
  if (control.stop.stop_requested()) throw Interrupted();
}

/// Shows the progress, and checks for a stop.
inline void report(const Control& control, std::string_view stage, double fraction) {
  check_stop(control);
  if (control.progress) control.progress({stage, std::clamp(fraction, 0.0, 1.0)});
}

}  // namespace lossnet::analytic::exact

#include "model/routes/route_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "lossnet/error.hpp"
#include "model/policies/policies.hpp"
#include "model/routes/path_finder.hpp"
#include "model/scenario/limits.hpp"

namespace lossnet {
namespace {

void drop_paths_over(LinkState state, const ScenarioSpec& spec, std::vector<Path>& paths) {
  const auto has_state = [&](LinkId link) { return spec.links[link].state == state; };
  std::erase_if(paths, [&](const Path& path) { return std::ranges::any_of(path, has_state); });
}

// A list is empty if links that are down have broken all of it.
std::map<NodePair, std::vector<Path>> given_paths(const ScenarioSpec& spec) {
  std::map<NodePair, std::vector<Path>> given;
  for (const GivenRoutes& routes : spec.routing.routes) {
    std::vector<Path> paths = routes.paths;
    drop_paths_over(LinkState::down, spec, paths);
    if (policy_row(spec.routing.policy).first_route_only && !paths.empty()) paths.resize(1);
    given[{routes.from, routes.to}] = paths;
    if (spec.directed) continue;
    for (Path& path : paths) std::reverse(path.begin(), path.end());
    given.try_emplace({routes.to, routes.from}, std::move(paths));
  }
  return given;
}

/// For each destination, the pairs that need routes to it and their sources.
using SourceLists = std::vector<std::vector<std::pair<std::uint32_t, NodeId>>>;

// Refuses before any route is stored, if the first ones alone are over the limit.
void limit_first_routes(PathFinder& finder, const SourceLists& sources) {
  std::int64_t hops = 0;
  for (NodeId destination = 0; destination < std::ssize(sources); ++destination) {
    if (sources[destination].empty()) continue;
    finder.aim_at(destination);
    for (const auto& [pair, source] : sources[destination]) hops += finder.least_hops(source);
    limit_route_hops(hops);
  }
}

}  // namespace

void limit_route_hops(std::int64_t hops) {
  if (hops <= limits::kRouteHops) return;
  throw InputError(fmt::format("routing: the routes have over {} hops in all, which is the "
                               "limit; lower max_routes or max_hops, or use fewer demands",
                               limits::kRouteHops),
                   "routing.max_routes");
}

RouteTable::RouteTable(std::size_t pairs, const std::function<Path(std::int32_t)>& route_of)
    : lists_(pairs) {
  for (std::size_t pair = 0; pair < pairs; ++pair) {
    const Path route = route_of(static_cast<std::int32_t>(pair));
    store(pair, std::vector<Path>(route.empty() ? 0 : 1, route));
  }
}

RouteTable::RouteTable(const ScenarioSpec& spec, const std::vector<NodePair>& pairs)
    : lists_(pairs.size()) {
  const auto given = given_paths(spec);
  SourceLists sources(spec.nodes.size());
  std::vector<Path> paths;
  for (std::uint32_t pair = 0; pair < pairs.size(); ++pair) {
    const auto found = given.find(pairs[pair]);
    if (found != given.end() && !found->second.empty()) {
      paths = found->second;
      drop_paths_over(LinkState::down_keeping_routes, spec, paths);
      store(pair, paths);
    } else {
      sources[pairs[pair].second].emplace_back(pair, pairs[pair].first);
    }
  }

  const int count = policy_row(spec.routing.policy).first_route_only ? 1 : spec.routing.max_routes;
  PathFinder finder(spec);
  if (std::ssize(pairs) * std::ssize(spec.nodes) > limits::kRouteHops)
    limit_first_routes(finder, sources);
  for (NodeId destination = 0; destination < std::ssize(sources); ++destination) {
    if (sources[destination].empty()) continue;
    finder.aim_at(destination);
    for (const auto& [pair, source] : sources[destination]) {
      finder.find(source, count, paths);
      drop_paths_over(LinkState::down_keeping_routes, spec, paths);
      store(pair, paths);
    }
  }
}

void RouteTable::store(std::size_t pair, const std::vector<Path>& paths) {
  lists_[pair] = {static_cast<std::uint32_t>(route_count()),
                  static_cast<std::uint32_t>(paths.size())};
  for (const Path& path : paths) {
    links_.insert(links_.end(), path.begin(), path.end());
    starts_.push_back(static_cast<std::uint32_t>(links_.size()));
  }
  limit_route_hops(std::ssize(links_));
}

}  // namespace lossnet

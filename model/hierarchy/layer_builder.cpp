#include "model/hierarchy/layer_builder.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/strong_components.hpp>
#include <numeric>

#include "lossnet/error.hpp"
#include "lossnet/names.hpp"
#include "model/policies/policies.hpp"
#include "model/routes/route_table.hpp"

namespace lossnet {
namespace {

void require_group_policy(const std::string& group, Policy policy) {
  if (policy_row(policy).can_route_a_group()) return;
  std::vector<std::string_view> names;
  for (const Policy other : all_policies()) {
    if (policy_row(other).can_route_a_group()) names.push_back(name_of(other));
  }
  throw InputError(fmt::format("group \"{}\" has the policy {}; inside a group it must be {} or {}",
                               printable(group), name_of(policy),
                               fmt::join(names.begin(), names.end() - 1, ", "), names.back()),
                   "routing.groups");
}

// A group without a policy of its own has its parent's.
std::vector<Policy> group_policies(const ScenarioSpec& spec, const Groups& groups) {
  std::vector<std::optional<Policy>> given(groups.all().size());
  for (const auto& [name, policy] : spec.routing.group_policies) {
    try {
      given[groups.find(name)] = policy;
    } catch (const InputError& error) {
      throw InputError(error.what(), "routing.groups");
    }
    require_group_policy(name, policy);
  }
  std::vector<Policy> policies{Policy::max_residual};
  for (std::size_t g = 1; g < given.size(); ++g) {
    policies.push_back(given[g].value_or(policies[groups.all()[g].parent]));
  }
  return policies;
}

}  // namespace

Layer::Layer(const ScenarioSpec& spec, const Groups& groups, GroupId group,
             const std::vector<NodeId>& nodes, const std::vector<LinkId>& links) {
  for (NodeId i = 0; i < std::ssize(nodes); ++i) points_[nodes[i]] = i;
  boost::adjacency_list<> inside(nodes.size());
  for (const LinkId l : links) {
    if (groups.of_link(l) == group) continue;
    const NodeId from = points_[spec.links[l].from];
    const NodeId to = points_[spec.links[l].to];
    add_edge(from, to, inside);
    if (!spec.directed) add_edge(to, from, inside);
  }
  std::vector<NodeId> parts(nodes.size());
  contracted_.nodes.resize(boost::strong_components(inside, parts.data()));
  for (std::size_t i = 0; i < nodes.size(); ++i) points_[nodes[i]] = parts[i];

  contracted_.directed = spec.directed;
  contracted_.routing.max_hops = spec.routing.max_hops;
  contracted_.routing.metric = spec.routing.metric;
  for (const LinkId l : links) {
    const Link& link = spec.links[l];
    if (point_of(link.from) == point_of(link.to)) continue;
    contracted_.links.push_back(
        {.from = point_of(link.from), .to = point_of(link.to), .length = link.length});
    network_links_.push_back(l);
  }
  finder_ = std::make_unique<PathFinder>(contracted_);
}

const std::vector<Path>& Layer::paths(NodeId from_point, NodeId to_point, int count) {
  const auto [entry, is_new] = paths_.try_emplace({from_point, to_point});
  if (!is_new) return entry->second;
  if (target_ != to_point) finder_->aim_at(target_ = to_point);
  finder_->find(from_point, count, entry->second);
  for (Path& path : entry->second) {
    for (LinkId& link : path) link = network_links_[link];
  }
  return entry->second;
}

LayerBuilder::LayerBuilder(const ScenarioSpec& spec, const std::vector<NodePair>& pairs)
    : spec_(spec),
      groups_(spec),
      policies_(group_policies(spec, groups_)),
      nodes_(policies_.size()),
      links_(policies_.size()),
      layers_(policies_.size()),
      known_(policies_.size()) {
  if (groups_.all().size() == 1) {
    throw InputError("the hierarchical policy needs groups, and no node has one", "routing.policy");
  }
  if (!spec.routing.routes.empty()) {
    throw InputError("the hierarchical policy makes its own routes, so none may be given",
                     "routing.routes");
  }
  for (NodeId n = 0; n < std::ssize(spec.nodes); ++n) {
    for (GroupId g = groups_.of_node(n); g >= 0; g = groups_.all()[g].parent)
      nodes_[g].push_back(n);
  }
  for (LinkId l = 0; l < std::ssize(spec.links); ++l) {
    if (spec.links[l].state == LinkState::down) continue;
    for (GroupId g = groups_.of_link(l); g >= 0; g = groups_.all()[g].parent)
      links_[g].push_back(l);
  }
  std::vector<std::size_t> order(pairs.size());  // by destination, which the searches share
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(
      order, [&](std::size_t a, std::size_t b) { return pairs[a].second < pairs[b].second; });
  routes_.pair_legs_.resize(pairs.size());
  for (const std::size_t p : order)
    routes_.pair_legs_[p] = leg_for(0, pairs[p].first, pairs[p].second);
}

LegId LayerBuilder::leg_for(GroupId group, NodeId from, NodeId to) {
  Layer& layer = layer_of(group);
  if (layer.point_of(from) == layer.point_of(to)) {
    return leg_for(groups_.around(groups_.of_node(from), groups_.all()[group].depth + 1), from, to);
  }
  if (const auto found = known_[group].find({from, to}); found != known_[group].end()) {
    return found->second;
  }
  const int count = policy_row(policies_[group]).first_route_only ? 1 : spec_.routing.max_routes;
  const std::vector<Path>& paths = layer.paths(layer.point_of(from), layer.point_of(to), count);
  std::vector<std::vector<LegId>> inner(paths.size());
  std::vector<std::size_t> usable;
  for (std::size_t m = 0; m < paths.size(); ++m) {
    if (find_inner_legs(group, from, to, paths[m], inner[m])) usable.push_back(m);
  }
  routes_.legs_.push_back({group, from, to, policies_[group],
                           static_cast<WayId>(routes_.way_count()),
                           static_cast<std::uint32_t>(usable.size())});
  for (const std::size_t m : usable) {
    routes_.links_.insert(routes_.links_.end(), paths[m].begin(), paths[m].end());
    routes_.link_starts_.push_back(static_cast<std::uint32_t>(routes_.links_.size()));
    routes_.inner_.insert(routes_.inner_.end(), inner[m].begin(), inner[m].end());
    routes_.inner_starts_.push_back(static_cast<std::uint32_t>(routes_.inner_.size()));
  }
  limit_route_hops(std::ssize(routes_.links_) + std::ssize(routes_.inner_));
  return known_[group][{from, to}] = static_cast<LegId>(routes_.legs_.size() - 1);
}

// False if a link of the path is out of service, or if one of the legs has no way.
bool LayerBuilder::find_inner_legs(GroupId group, NodeId from, NodeId to, const Path& path,
                                   std::vector<LegId>& inner) {
  const Layer& layer = layer_of(group);
  NodeId here = from;
  for (const LinkId l : path) {
    const Link& link = spec_.links[l];
    if (link.state != LinkState::up) return false;
    const bool forward = layer.point_of(link.from) == layer.point_of(here);
    const NodeId border = forward ? link.from : link.to;
    if (here != border) inner.push_back(leg_for(group, here, border));
    here = forward ? link.to : link.from;
  }
  if (here != to) inner.push_back(leg_for(group, here, to));
  return std::ranges::all_of(inner, [&](LegId leg) { return routes_.legs_[leg].ways > 0; });
}

// Returns the leg's last node.
NodeId LayerBuilder::append_first_way(LegId leg, Path& route) const {
  const WayId way = routes_.legs_[leg].first_way;
  std::span<const LegId> inner = routes_.inner_legs(way);
  NodeId here = routes_.legs_[leg].from;
  const auto cross_subgroup = [&] {
    if (inner.empty() || routes_.legs_[inner.front()].from != here) return;
    here = append_first_way(inner.front(), route);
    inner = inner.subspan(1);
  };
  for (const LinkId l : routes_.links(way)) {
    cross_subgroup();
    route.push_back(l);
    here = spec_.links[l].from == here ? spec_.links[l].to : spec_.links[l].from;
  }
  cross_subgroup();
  return here;
}

}  // namespace lossnet

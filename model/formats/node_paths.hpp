#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

#include "lossnet/scenario_spec.hpp"

namespace lossnet::formats {

/// Turns paths given by the names of their nodes or links into paths of links.
class NodePaths {
 public:
  /// Keeps a reference to `spec`, whose nodes and links must be complete.
  explicit NodePaths(const ScenarioSpec& spec);

  /// Appends to `given` one path for each choice among parallel links, ordered like generated
  /// routes. Throws InputError, with the cause alone, unless the nodes form a new loop-free path
  /// between the pair's ends.
  void append(std::span<const NodeId> nodes, GivenRoutes& given);

  /// Throws InputError, with the cause alone, if there are none.
  [[nodiscard]] const std::vector<LinkId>& links_between(NodeId from, NodeId to) const;
  /// Throws InputError, with the cause alone, unless exactly one link has the name.
  [[nodiscard]] LinkId link_named(std::string_view name) const;
  /// Whether link_named finds this link.
  [[nodiscard]] bool has_own_name(LinkId link) const;

 private:
  void check_ends_and_loops(std::span<const NodeId> nodes, const GivenRoutes& given) const;

  const ScenarioSpec& spec_;
  std::map<std::pair<NodeId, NodeId>, std::vector<LinkId>> links_;
  std::unordered_map<std::string_view, std::vector<LinkId>> named_;
  std::int64_t hops_ = 0;
};

}  // namespace lossnet::formats

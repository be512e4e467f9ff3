// The nesting of a network's nodes in groups.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "lossnet/scenario_spec.hpp"

namespace lossnet {

using GroupId = std::int32_t;

struct Group {
  std::string name;     ///< In full, such as "east/metro1"; empty for the whole network.
  GroupId parent = -1;  ///< -1 for the whole network.
  int depth = 0;
};

/// The groups that the nodes name. Group 0 is the whole network, and a group follows its parent.
class Groups {
 public:
  explicit Groups(const ScenarioSpec& spec);

  [[nodiscard]] const std::vector<Group>& all() const { return groups_; }
  /// The innermost group of a node, and the innermost that holds both ends of a link.
  [[nodiscard]] GroupId of_node(NodeId node) const { return of_node_[node]; }
  [[nodiscard]] GroupId of_link(LinkId link) const { return of_link_[link]; }

  /// The group around `group` at that depth; `group` itself if it is no deeper.
  [[nodiscard]] GroupId around(GroupId group, int depth) const;
  [[nodiscard]] bool holds(GroupId outer, GroupId inner) const {
    return around(inner, groups_[outer].depth) == outer;
  }

  /// Throws InputError, with the nearest name.
  [[nodiscard]] GroupId find(std::string_view name) const;

 private:
  std::vector<Group> groups_;
  std::vector<GroupId> of_node_;
  std::vector<GroupId> of_link_;
};

}  // namespace lossnet

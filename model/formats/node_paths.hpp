#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <utility>
#include <vector>

#include "lossnet/scenario_spec.hpp"

namespace lossnet::formats {

/// Turns paths given by their nodes into paths of links.
class NodePaths {
 public:
  /// Keeps a reference to `spec`, whose nodes and links must be complete.
  explicit NodePaths(const ScenarioSpec& spec);

  /// Appends to `given` one path for each choice among parallel links, ordered like generated
  /// routes. Throws InputError, with the cause alone, unless the nodes form a new loop-free path
  /// between the pair's ends.
  void append(std::span<const NodeId> nodes, GivenRoutes& given);

 private:
  void check_ends_and_loops(std::span<const NodeId> nodes, const GivenRoutes& given) const;
  [[nodiscard]] const std::vector<LinkId>& links_between(NodeId from, NodeId to) const;

  const ScenarioSpec& spec_;
  std::map<std::pair<NodeId, NodeId>, std::vector<LinkId>> links_;
  std::int64_t hops_ = 0;
};

}  // namespace lossnet::formats

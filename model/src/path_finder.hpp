#pragma once

#include <cstdint>
#include <vector>

#include "lossnet/scenario_spec.hpp"

namespace lossnet {

using Path = std::vector<LinkId>;

/// Lists loop-free paths: fewest hops first, ties by comparing link positions from the source.
/// Yen's method, with a search only where the tree of shortest paths would loop.
class PathFinder {
 public:
  explicit PathFinder(const ScenarioSpec& spec);

  /// Sets the destination. Costs one search, which all sources then share.
  void aim_at(NodeId destination);

  /// Replaces `paths` with the first `count` paths from `source`, or all if there are fewer.
  void find(NodeId source, int count, std::vector<Path>& paths);

 private:
  struct Arc {
    LinkId link;
    NodeId node;  ///< At the far end.
  };
  /// Shortest paths to the destination.
  struct Tree {
    std::vector<int> hops;
    std::vector<Arc> next;
  };
  /// The paths that begin with `path`'s first `fixed` links and then take none of `banned`.
  /// `path` is the first of them or, if it `loops`, sorts before them all.
  struct Candidate {
    Path path;
    std::size_t fixed = 0;
    std::vector<LinkId> banned;
    bool loops = false;
  };

  void grow(Tree& tree);
  NodeId mark_prefix(NodeId source, const Candidate& candidate);
  bool complete(NodeId spur, const Tree& tree, Candidate& candidate) const;

  const ScenarioSpec& spec_;
  std::vector<std::vector<Arc>> out_;
  std::vector<std::vector<Arc>> in_;
  NodeId destination_ = 0;
  Tree tree_;
  Tree detour_;
  std::vector<NodeId> queue_;
  std::vector<std::uint64_t> marked_;  ///< A node is on the prefix if this equals mark_.
  std::uint64_t mark_ = 0;
};

}  // namespace lossnet

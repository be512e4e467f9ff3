#include "src/path_finder.hpp"

#include <algorithm>
#include <limits>

namespace lossnet {
namespace {

constexpr int kUnreached = std::numeric_limits<int>::max();

}  // namespace

PathFinder::PathFinder(const ScenarioSpec& spec)
    : spec_(spec), out_(spec.nodes.size()), in_(spec.nodes.size()), marked_(spec.nodes.size()) {
  for (LinkId id = 0; id < std::ssize(spec.links); ++id) {
    const Link& link = spec.links[id];
    out_[link.from].push_back({id, link.to});
    in_[link.to].push_back({id, link.from});
    if (spec.directed) continue;
    out_[link.to].push_back({id, link.from});
    in_[link.from].push_back({id, link.to});
  }
}

void PathFinder::aim_at(NodeId destination) {
  destination_ = destination;
  ++mark_;
  grow(tree_);
}

// Breadth first from the destination, around the marked nodes.
void PathFinder::grow(Tree& tree) {
  tree.hops.assign(out_.size(), kUnreached);
  tree.next.resize(out_.size());
  tree.hops[destination_] = 0;
  queue_.assign(1, destination_);
  for (std::size_t i = 0; i < queue_.size(); ++i) {
    const NodeId node = queue_[i];
    const int hops = tree.hops[node] + 1;
    for (const Arc& arc : in_[node]) {
      if (marked_[arc.node] == mark_ || tree.hops[arc.node] < hops) continue;
      const bool is_new = tree.hops[arc.node] == kUnreached;
      if (is_new) queue_.push_back(arc.node);
      if (is_new || arc.link < tree.next[arc.node].link) tree.next[arc.node] = {arc.link, node};
      tree.hops[arc.node] = hops;
    }
  }
}

// Marks the nodes of the candidate's fixed links, and returns the last.
NodeId PathFinder::mark_prefix(NodeId source, const Candidate& candidate) {
  NodeId node = source;
  marked_[node] = ++mark_;
  for (std::size_t i = 0; i < candidate.fixed; ++i) {
    const Link& link = spec_.links[candidate.path[i]];
    node = link.from == node ? link.to : link.from;
    marked_[node] = mark_;
  }
  return node;
}

// Extends the marked prefix by its best allowed link, then along the tree. False if it cannot.
bool PathFinder::complete(NodeId spur, const Tree& tree, Candidate& candidate) const {
  const Arc* best = nullptr;
  int least = kUnreached;
  for (const Arc& arc : out_[spur]) {
    if (tree.hops[arc.node] >= least || marked_[arc.node] == mark_) continue;
    if (std::count(candidate.banned.begin(), candidate.banned.end(), arc.link) > 0) continue;
    best = &arc;
    least = tree.hops[arc.node];
  }
  if (best == nullptr) return false;
  const int hops = static_cast<int>(candidate.fixed) + 1 + least;
  if (hops > spec_.routing.max_hops.value_or(hops)) return false;

  candidate.path.resize(candidate.fixed);
  candidate.loops = false;
  for (Arc arc = *best;; arc = tree.next[arc.node]) {
    candidate.path.push_back(arc.link);
    candidate.loops |= marked_[arc.node] == mark_;
    if (arc.node == destination_) return true;
  }
}

void PathFinder::find(NodeId source, int count, std::vector<Path>& paths) {
  const auto later = [](const Candidate& a, const Candidate& b) {
    return a.path.size() != b.path.size() ? a.path.size() > b.path.size() : a.path > b.path;
  };
  std::vector<Candidate> heap;
  const auto consider = [&](Candidate candidate, bool search) {
    const NodeId spur = mark_prefix(source, candidate);
    if (search) grow(detour_);
    if (!complete(spur, search ? detour_ : tree_, candidate)) return;
    heap.push_back(std::move(candidate));
    std::push_heap(heap.begin(), heap.end(), later);
  };

  paths.clear();
  if (tree_.hops[source] == kUnreached) return;
  Candidate whole;
  whole.path.reserve(tree_.hops[source]);
  consider(std::move(whole), false);
  while (!heap.empty()) {
    std::pop_heap(heap.begin(), heap.end(), later);
    Candidate best = std::move(heap.back());
    heap.pop_back();
    if (best.loops) {
      consider(std::move(best), true);
      continue;
    }
    const Path& path = paths.emplace_back(std::move(best.path));
    if (std::ssize(paths) == count) return;
    // The rest of its paths, by the link at which they leave it.
    for (std::size_t i = best.fixed; i < path.size(); ++i) {
      Candidate branch{path, i, i == best.fixed ? best.banned : std::vector<LinkId>{}};
      branch.banned.push_back(path[i]);
      consider(std::move(branch), false);
    }
  }
}

}  // namespace lossnet

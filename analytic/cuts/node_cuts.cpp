// The search over sets of nodes: all of them in a small network, and local search in a large one.
#include <algorithm>
#include <bit>
#include <cstddef>
#include <set>
#include <utility>

#include "analytic/cuts/cut_search.hpp"

namespace lossnet::analytic::cuts {
namespace {

// A set of nodes, with the capacity and the traffic that leave it. It starts empty.
class NodeSet {
 public:
  NodeSet(const Scenario& scenario, std::span<const CutLoad> pairs)
      : directed_(scenario.spec().directed),
        arcs_(scenario.nodes().size()),
        alone_(arcs_.size()),
        neighbours_(arcs_.size()) {
    for (const Link& link : scenario.links()) {
      add_arc(link.from, link.to, {.capacity = static_cast<double>(link.capacity)});
      neighbours_[link.from].push_back(link.to);
      neighbours_[link.to].push_back(link.from);
    }
    std::vector<bool> seen(pairs.size());
    for (const Demand& demand : scenario.demands()) {
      if (!seen[demand.pair]) add_arc(demand.from, demand.to, pairs[demand.pair]);
      seen[demand.pair] = true;
    }
    clear();
  }

  void clear() {
    inside_.assign(arcs_.size(), false);
    joining_ = alone_;
    load_ = {};
  }

  [[nodiscard]] const std::vector<bool>& inside() const { return inside_; }
  [[nodiscard]] double congestion() const { return load_.congestion(); }
  [[nodiscard]] double congestion_if_moved(NodeId node) const {
    CutLoad load = load_;
    load.add(joining_[node], inside_[node] ? -1 : 1);
    return load.congestion();
  }

  // Moves the node to the other side.
  void move(NodeId node) {
    const double sign = inside_[node] ? -1 : 1;
    inside_[node] = !inside_[node];
    load_.add(joining_[node], sign);
    for (const auto& [other, load] : arcs_[node]) joining_[other].add(load, -sign);
  }

  // Becomes the most congested of the sets that a breadth-first search from the node passes.
  void grow_from(NodeId seed) {
    clear();
    std::vector<NodeId> order{seed};
    std::vector<bool> queued(arcs_.size());
    queued[seed] = true;
    std::size_t best_size = 1;
    double best = congestion();
    for (std::size_t i = 0; i < order.size() && i + 1 < arcs_.size(); ++i) {
      move(order[i]);
      if (congestion() > best) {
        best = congestion();
        best_size = i + 1;
      }
      for (const NodeId next : neighbours_[order[i]]) {
        if (!queued[next]) order.push_back(next);
        queued[next] = true;
      }
    }
    clear();
    for (std::size_t i = 0; i < best_size; ++i) move(order[i]);
  }

  // Moves single nodes while that adds to the congestion.
  void climb() {
    constexpr int kMostSweeps = 20;
    bool moved = true;
    for (int sweep = 0; moved && sweep < kMostSweeps; ++sweep) {
      moved = false;
      for (NodeId node = 0; node < std::ssize(arcs_); ++node) {
        if (congestion_if_moved(node) <= congestion()) continue;
        move(node);
        moved = true;
      }
    }
  }

 private:
  // Without direction an arc counts both ways.
  void add_arc(NodeId from, NodeId to, CutLoad load) {
    alone_[from].add(load, 1);
    if (!directed_) {
      alone_[to].add(load, 1);
      load.add(load, 1);
    }
    arcs_[from].emplace_back(to, load);
    arcs_[to].emplace_back(from, load);
  }

  bool directed_;
  std::vector<std::vector<std::pair<NodeId, CutLoad>>> arcs_;  // links and pairs, at both ends
  std::vector<CutLoad> alone_;                                 // what leaves each node
  std::vector<std::vector<NodeId>> neighbours_;
  std::vector<bool> inside_;
  std::vector<CutLoad> joining_;  // the load with the node inside, less that with it outside
  CutLoad load_;
};

// The 64 most congested sets that it has been shown.
class WorstSets {
 public:
  void consider(const NodeSet& set) {
    constexpr std::size_t kKept = 64;
    const double congestion = set.congestion();
    if (sets_.size() == kKept && congestion <= sets_.begin()->first) return;
    sets_.emplace(congestion, set.inside());
    if (sets_.size() > kKept) sets_.erase(sets_.begin());
  }

  void append_cuts(const Scenario& scenario, std::vector<LinkSet>& found) const {
    for (const auto& [congestion, inside] : sets_) {
      LinkSet& cut = found.emplace_back();
      for (LinkId j = 0; j < std::ssize(scenario.links()); ++j) {
        const Link& link = scenario.links()[j];
        const bool counts = inside[link.from] || !scenario.spec().directed;
        if (counts && inside[link.from] != inside[link.to]) cut.push_back(j);
      }
    }
  }

 private:
  std::set<std::pair<double, std::vector<bool>>> sets_;
};

}  // namespace

std::vector<LinkSet> node_cuts(const Scenario& scenario, std::span<const CutLoad> pairs,
                               const std::stop_token& stop) {
  constexpr std::int64_t kMostEnumerated = 16;
  constexpr std::int64_t kMostSeeds = 64;
  const std::int64_t nodes = std::ssize(scenario.nodes());
  NodeSet set(scenario, pairs);
  WorstSets single;
  for (NodeId node = 0; node < nodes; ++node) {
    set.move(node);
    single.consider(set);
    set.move(node);
  }
  WorstSets larger;
  if (nodes <= kMostEnumerated) {
    // A Gray code moves one node at a time. Without direction a set and the rest have one cut.
    const unsigned sets = (1U << nodes) / (scenario.spec().directed ? 1 : 2);
    for (unsigned i = 1; i < sets; ++i) {
      set.move(std::countr_zero(i));
      larger.consider(set);
    }
  } else {
    const std::int64_t seeds = std::min(nodes, kMostSeeds);
    for (std::int64_t i = 0; i < seeds && !stop.stop_requested(); ++i) {
      set.grow_from(static_cast<NodeId>(i * nodes / seeds));
      set.climb();
      larger.consider(set);
    }
  }
  std::vector<LinkSet> found;
  single.append_cuts(scenario, found);
  larger.append_cuts(scenario, found);
  return found;
}

}  // namespace lossnet::analytic::cuts

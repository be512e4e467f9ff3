#include "model/routes/path_graph.hpp"

#include <fmt/format.h>

#include <functional>
#include <queue>

namespace lossnet {
namespace {

constexpr PathCost kNoPath{std::numeric_limits<std::int64_t>::max(), 0};

// A number as 15 decimal digits, the first of which counts 10^exponent.
struct FifteenDigits {
  explicit FifteenDigits(double value) {
    if (value == 0) return;
    const std::string text = fmt::format("{:.14e}", value);
    digits = std::stoll(text.substr(0, 1) + text.substr(2, 14));
    exponent = std::stoi(text.substr(17));
  }

  std::int64_t digits = 0;
  int exponent = 0;
};

// In the power of ten that gives the sum of all lengths 18 digits, so that no cost overflows.
std::vector<std::int64_t> whole_lengths(const std::vector<Link>& links) {
  double total = 0;
  for (const Link& link : links) total += link.length.value_or(0);
  const int top = FifteenDigits(total).exponent;
  std::vector<std::int64_t> lengths;
  lengths.reserve(links.size());
  for (const Link& link : links) {
    FifteenDigits length(link.length.value_or(0));
    int shift = length.exponent - top + 3;
    for (; shift > 0; --shift) length.digits *= 10;
    for (; shift < 0; ++shift) length.digits /= 10;
    lengths.push_back(length.digits);
  }
  return lengths;
}

}  // namespace

PathGraph::PathGraph(const ScenarioSpec& spec)
    : by_length_(spec.routing.metric == Metric::length),
      lengths_(by_length_ ? whole_lengths(spec.links)
                          : std::vector<std::int64_t>(spec.links.size())),
      out_(spec.nodes.size()),
      in_(spec.nodes.size()),
      next_(spec.nodes.size()) {
  for (LinkId id = 0; id < std::ssize(spec.links); ++id) {
    const Link& link = spec.links[id];
    if (link.state == LinkState::down) continue;
    out_[link.from].push_back({id, link.to});
    in_[link.to].push_back({id, link.from});
    if (spec.directed) continue;
    out_[link.to].push_back({id, link.from});
    in_[link.from].push_back({id, link.to});
  }
}

void PathGraph::aim_at(NodeId destination) {
  destination_ = destination;
  rest_.assign(out_.size(), kNoPath);
  rest_[destination] = {};
  search_by_hops();
  if (by_length_) search_by_length();
}

// Offers the far end of `arc` the path through `node`. True if that lowers its cost.
bool PathGraph::offer(NodeId node, const Arc& arc) {
  const PathCost through = rest_[node] + cost(arc.link);
  const bool lower = through < rest_[arc.node];
  if (lower || (through == rest_[arc.node] && arc.link < next_[arc.node].link)) {
    rest_[arc.node] = through;
    next_[arc.node] = {arc.link, node};
  }
  return lower;
}

void PathGraph::search_by_hops() {
  fewest_hops_.assign(out_.size(), kUnreached);
  fewest_hops_[destination_] = 0;
  std::vector<NodeId> queue = {destination_};
  for (std::size_t i = 0; i < queue.size(); ++i) {
    const NodeId node = queue[i];
    for (const Arc& arc : in_[node]) {
      if (fewest_hops_[arc.node] <= fewest_hops_[node]) continue;
      if (fewest_hops_[arc.node] == kUnreached) queue.push_back(arc.node);
      fewest_hops_[arc.node] = fewest_hops_[node] + 1;
      if (!by_length_) offer(node, arc);
    }
  }
}

// Dijkstra's method. Every link costs a hop, so lengths of 0 make no cycle.
void PathGraph::search_by_length() {
  using Entry = std::pair<PathCost, NodeId>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
  queue.emplace(PathCost{}, destination_);
  while (!queue.empty()) {
    const auto [reached, node] = queue.top();
    queue.pop();
    if (reached != rest_[node]) continue;
    for (const Arc& arc : in_[node]) {
      if (offer(node, arc)) queue.emplace(rest_[arc.node], arc.node);
    }
  }
}

}  // namespace lossnet

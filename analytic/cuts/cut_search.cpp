// Counts how often each pair must cross a cut, and searches over sets of links with those counts.
#include "analytic/cuts/cut_search.hpp"

#include <algorithm>
#include <array>
#include <cstddef>
#include <functional>
#include <numeric>
#include <set>
#include <utility>

#include "lossnet/layered_routes.hpp"
#include "model/policies/policies.hpp"

namespace lossnet::analytic::cuts {
namespace {

// One pass over the routes counts the crossings of this many cuts.
constexpr std::size_t kCutsPerPass = 32;
// Counting fewer crossings than there are keeps the bound true.
constexpr std::uint8_t kMostCrossings = 15;
using CrossingCounts = std::array<std::uint8_t, kCutsPerPass>;

CrossingCounts sum_of_counts(CrossingCounts a, const CrossingCounts& b) {
  for (std::size_t i = 0; i < kCutsPerPass; ++i) {
    a[i] = std::min(static_cast<std::uint8_t>(a[i] + b[i]), kMostCrossings);
  }
  return a;
}

// The fewest crossings on any of the routes, where route m starts with `before(m)`.
CrossingCounts fewest_crossings(RouteList routes, std::span<const CrossingCounts> links,
                                const auto& before) {
  CrossingCounts least{};
  least.fill(kMostCrossings);
  for (std::size_t m = 0; m < routes.size(); ++m) {
    CrossingCounts sum = before(m);
    for (const LinkId link : routes[m]) sum = sum_of_counts(sum, links[link]);
    for (std::size_t i = 0; i < kCutsPerPass; ++i) least[i] = std::min(least[i], sum[i]);
  }
  return least;
}

class CutSearch {
 public:
  CutSearch(const Scenario& scenario, std::span<const CutLoad> pairs, std::stop_token stop)
      : scenario_(scenario), pairs_(pairs), stop_(std::move(stop)) {
    for (LinkId link = 0; link < std::ssize(scenario.links()); ++link) {
      // Units that every class must leave free are never used.
      int unused = scenario.links()[link].capacity;
      for (ClassId s = 0; s < std::ssize(scenario.classes()); ++s) {
        unused = std::min(unused, scenario.reserve(link, s));
      }
      usable_.push_back(scenario.links()[link].capacity - unused);
    }
  }

  // The links that first routes congest most.
  [[nodiscard]] std::vector<LinkSet> single_links() const {
    constexpr std::size_t kMostLinks = 512;
    std::vector<CutLoad> loads;
    loads.reserve(usable_.size());
    for (const int units : usable_) loads.push_back({.capacity = static_cast<double>(units)});
    for (std::int32_t pair = 0; pair < std::ssize(pairs_); ++pair) {
      if (pairs_[pair].mean == 0) continue;
      for (const LinkId link : scenario_.routes(pair)[0]) loads[link].add(pairs_[pair], 1);
    }
    LinkSet order(loads.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater{},
                             [&](LinkId j) { return loads[j].congestion(); });
    order.resize(std::min(order.size(), kMostLinks));
    std::vector<LinkSet> sets;
    for (const LinkId link : order) sets.push_back({link});
    return sets;
  }

  // Keeps those of the new sets that are among the most congested, and returns the worst of them.
  Cut consider(std::vector<LinkSet> sets) {
    std::erase_if(sets, [&](const LinkSet& set) { return !seen_.insert(set).second; });
    Cut worst;
    for (std::size_t i = 0; i < sets.size() && !stop_.stop_requested(); i += kCutsPerPass) {
      for (Cut& cut : count(std::span(sets).subspan(i, std::min(kCutsPerPass, sets.size() - i)))) {
        if (cut.load.congestion() > worst.load.congestion()) worst = {cut.links, cut.load};
        if (!cut.crossings.empty()) kept_.push_back(std::move(cut));
      }
      trim();
    }
    return worst;
  }

  // Where pairs have few routes, a cut need not separate any nodes. So this adds or removes single
  // links while that makes the worst cuts worse, if the network is small enough.
  void climb() {
    constexpr std::size_t kStarts = 8;
    constexpr int kMostSteps = 16;
    constexpr std::size_t kMostWork = 2'000'000;
    if (usable_.size() * (scenario_.route_count() + usable_.size()) > kMostWork) return;
    std::vector<Cut> starts;
    for (std::size_t i = 0; i < std::min(kStarts, kept_.size()); ++i) starts.push_back(kept_[i]);
    for (Cut& cut : starts) {
      for (int step = 0; step < kMostSteps; ++step) {
        std::vector<LinkSet> near(usable_.size(), cut.links);
        for (LinkId link = 0; link < std::ssize(near); ++link) {
          LinkSet& set = near[link];
          if (std::erase(set, link) == 0) set.insert(std::ranges::lower_bound(set, link), link);
        }
        Cut next = consider(std::move(near));
        if (next.load.congestion() <= cut.load.congestion()) break;
        cut = std::move(next);
      }
    }
  }

  std::vector<Cut> take() { return std::move(kept_); }

 private:
  [[nodiscard]] std::vector<Cut> count(std::span<const LinkSet> sets) const {
    std::vector<Cut> counted;
    std::vector<CrossingCounts> links(usable_.size());
    for (const LinkSet& set : sets) {
      double capacity = 0;
      for (const LinkId link : set) {
        links[link][counted.size()] = 1;
        capacity += usable_[link];
      }
      counted.push_back({set, {.capacity = capacity}});
    }
    for (std::size_t link = 0; link < links.size(); ++link) {
      if (usable_[link] == 0) links[link].fill(kMostCrossings);  // no call takes such a route
    }
    const LayeredRoutes* layers = scenario_.layered_routes();
    const auto legs = layers != nullptr ? count_legs(*layers, links) : decltype(links){};
    for (std::int32_t pair = 0; pair < std::ssize(pairs_); ++pair) {
      if (pairs_[pair].mean == 0) continue;
      const CrossingCounts counts =
          layers != nullptr ? legs[layers->leg_of(pair)]
                            : fewest_crossings(scenario_.routes(pair), links,
                                               [](std::size_t) { return CrossingCounts{}; });
      if (counts == CrossingCounts{}) continue;
      for (std::size_t i = 0; i < counted.size(); ++i) {
        if (counts[i] == 0) continue;
        counted[i].crossings.push_back({pair, counts[i]});
        counted[i].load.mean += counts[i] * pairs_[pair].mean;
        counted[i].load.variance += counts[i] * counts[i] * pairs_[pair].variance;
      }
    }
    return counted;
  }

  // Under hierarchical routing a way crosses a cut on its own links and on its inner legs.
  static std::vector<CrossingCounts> count_legs(const LayeredRoutes& layers,
                                                std::span<const CrossingCounts> links) {
    std::vector<CrossingCounts> legs;
    for (const Leg& leg : layers.legs()) {
      legs.push_back(fewest_crossings(layers.ways(leg), links, [&](std::size_t m) {
        CrossingCounts sum{};
        for (const LegId inner : layers.inner_legs(leg.first_way + static_cast<WayId>(m))) {
          sum = sum_of_counts(sum, legs[inner]);
        }
        return sum;
      }));
    }
    return legs;
  }

  // Keeps as many cuts as the network has links, within limits on time and memory.
  void trim() {
    constexpr std::size_t kMostEntries = 4'000'000;
    const std::size_t most = std::clamp<std::size_t>(usable_.size(), 32, 512);
    std::ranges::stable_sort(kept_, std::greater{},
                             [](auto& cut) { return cut.load.congestion(); });
    std::size_t size = 0;
    for (std::size_t entries = 0; size < std::min(most, kept_.size()) && entries < kMostEntries;) {
      entries += kept_[size++].crossings.size();
    }
    kept_.resize(size);
  }

  const Scenario& scenario_;
  std::span<const CutLoad> pairs_;
  std::stop_token stop_;
  std::vector<int> usable_;  // by link
  std::set<LinkSet> seen_;
  std::vector<Cut> kept_;
};

}  // namespace

std::vector<Cut> congested_cuts(const Scenario& scenario, std::span<const CutLoad> pairs,
                                const std::stop_token& stop) {
  CutSearch search(scenario, pairs, stop);
  search.consider(search.single_links());
  // Under fixed routing no call can use the pooling of a cut, so single links serve better.
  if (!policy_row(scenario).first_route_only || scenario.layered_routes() != nullptr) {
    search.consider(node_cuts(scenario, pairs, stop));
    search.climb();
  }
  return search.take();
}

}  // namespace lossnet::analytic::cuts

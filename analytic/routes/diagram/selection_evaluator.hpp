#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <span>
#include <vector>

#include "analytic/routes/diagram/level_table.hpp"
#include "analytic/routes/diagram/selection_sampler.hpp"
#include "analytic/routes/route_model.hpp"

namespace lossnet::analytic {

/// Sums the outcomes of a route selection over the levels n of free capacity, which gives the
/// probability w_m that route m carries a call. Levels that the best residual all but never takes
/// are skipped. Each thread needs its own evaluator.
class SelectionEvaluator {
 public:
  /// One class's part in a selection.
  struct Entry {
    ClassId traffic_class = 0;
    double weight = 1;       ///< Multiplies what is added to the next two.
    double* wins = nullptr;  ///< For each route, the chance that it carries the call.
    double* lost = nullptr;  ///< The chance that none does.
  };
  /// A link that is known to admit or to refuse a class's calls on first routes.
  struct Known {
    std::uint32_t link = 0;  ///< Its place in the selection.
    Admission admission;     ///< The chances beforehand.
    bool admits = false;
  };

  SelectionEvaluator(const LevelTable& levels, const Streams& streams)
      : levels_(levels), streams_(streams) {}

  /// Adds the outcomes given `known`, which must be possible and hold for every entry's class.
  /// Levels may be left out if they hold no more than about `slack` of any route's calls.
  void add(const RouteSelection& selection, std::span<const Entry> entries,
           std::span<const Known> known, std::span<const Admission> admission, double slack = 0) {
    if (selection.evaluation() == RouteSelection::Evaluation::sampled) {
      for (const Entry& entry : entries) sample(selection, entry, known);
      return;
    }
    const std::size_t routes = selection.size();
    common_.assign(routes, Lanes{});
    if (levels_.blocks() > levels_.first_common_block())
      bound_admission(selection, entries, admission);

    for (std::size_t block = 0; block < levels_.blocks(); ++block) {
      const auto served = [&](const Entry& entry) { return serves(block, entry); };
      if (std::none_of(entries.begin(), entries.end(), served)) continue;
      look_up(selection, known, block);
      const bool common = block >= levels_.first_common_block();
      const Residual residual = common ? locate(selection, slack) : Residual::maybe_here;
      if (residual == Residual::lower) break;
      if (residual == Residual::higher) continue;
      selection.decide(links_.data(), flow_);
      if (!common) {
        for (const Entry& entry : entries) collect(routes, block, entry);
        continue;
      }
      for (std::size_t m = 0; m < routes; ++m) {
        for (std::size_t i = 0; i < kLanes; ++i) common_[m][i] += flow_[m][i];
      }
    }
    for (std::size_t m = 0; m < routes; ++m) {
      const double won = std::accumulate(common_[m].begin(), common_[m].end(), 0.0);
      for (const Entry& entry : entries) entry.wins[m] += entry.weight * won;
    }
  }

  /// The link's state probabilities given that it admits or refuses the call. A link that refuses
  /// is below every level. In any other state it admits, so P(state | admits) = P(state) /
  /// P(admits).
  static StateLanes given_that(const Known& known, const StateLanes& states) {
    StateLanes given{};
    if (!known.admits) {
      given.front().fill(1);
      return given;
    }
    const auto [admit, refuse] = known.admission;
    for (std::size_t i = 0; i < kLanes; ++i) {
      double rest = 0;
      for (std::size_t k = 1; k < kLinkStates; ++k) {
        given[k][i] = std::min(states[k][i] / admit, 1.0);
        rest += given[k][i];
      }
      given.front()[i] = std::max(refuse < admit ? (states[0][i] - refuse) / admit : 1 - rest, 0.0);
    }
    return given;
  }

 private:
  // Levels are skipped once a route reaches them this rarely, relative to its admitting a call.
  static constexpr double kNegligibleHigh = 1e-14;
  // Low levels decide the loads behind the smallest blocking, so far fewer of them are skipped.
  static constexpr double kNegligibleLow = 1e-100;

  static const Lanes& lanes_of(const StateLanes& states, LinkState state) {
    return states[static_cast<std::size_t>(state)];
  }

  /// Where the best route's residual lies, all but surely, as seen from a block of levels.
  enum class Residual { lower, maybe_here, higher };

  void look_up(const RouteSelection& selection, std::span<const Known> known, std::size_t block) {
    links_.resize(selection.links().size());
    for (std::size_t v = 0; v < links_.size(); ++v) {
      links_[v] = &levels_.at(selection.links()[v], block);
    }
    given_.resize(known.size());
    for (std::size_t k = 0; k < known.size(); ++k) {
      given_[k] = given_that(known[k], *links_[known[k].link]);
      links_[known[k].link] = &given_[k];
    }
  }

  /// Finds the least probability that each route admits any entry's call. Skipping is measured
  /// against it, so that a route which seldom admits still gets its share to full relative
  /// accuracy.
  void bound_admission(const RouteSelection& selection, std::span<const Entry> entries,
                       std::span<const Admission> admission) {
    const auto least = [&](std::uint32_t v, bool alternate) {
      double admit = 1;
      for (const Entry& entry : entries) {
        const std::size_t k = streams_.index(selection.links()[v], entry.traffic_class, alternate);
        admit = std::min(admit, admission[k].admit);
      }
      return admit;
    };
    link_admits_.resize(selection.links().size());
    for (std::uint32_t v = 0; v < link_admits_.size(); ++v) link_admits_[v] = least(v, true);
    route_admits_.resize(selection.size());
    for (std::size_t m = 0; m < selection.size(); ++m) {
      const bool first = m == 0 && selection.with_first();
      double admit = 1;
      for (const std::uint32_t v : selection.hops(m))
        admit *= first ? least(v, false) : link_admits_[v];
      route_admits_[m] = admit;
    }
  }

  /// The best residual is higher if some route all but surely passes the block, by the union bound
  /// over its links. It is lower if no route has a material chance of reaching the block.
  [[nodiscard]] Residual locate(const RouteSelection& selection, double slack) const {
    const double low = std::max(kNegligibleLow, slack);
    const double high = std::max(kNegligibleHigh, slack);
    bool reached = false;
    for (std::size_t m = 0; m < selection.size(); ++m) {
      double reaches = 1;      // the block's first level
      double stays_under = 0;  // a bound on not passing its last
      for (const std::uint32_t v : selection.hops(m)) {
        const StateLanes& states = *links_[v];
        const Lanes& at = lanes_of(states, LinkState::at);
        reaches *= at.front() + lanes_of(states, LinkState::above).front();
        stays_under += at.back() + lanes_of(states, LinkState::below).back();
      }
      if (stays_under < low) return Residual::higher;
      reached |= reaches > high * route_admits_[m];
    }
    return reached ? Residual::maybe_here : Residual::lower;
  }

  [[nodiscard]] bool serves(std::size_t block, const Entry& entry) const {
    return levels_.lanes(entry.traffic_class).meet(block);
  }

  /// Adds the block's lanes that serve the entry's class. The first of the class's own lanes also
  /// gives its blocking, since a route is below that level just when it refuses the call.
  void collect(std::size_t routes, std::size_t block, const Entry& entry) const {
    const LevelTable::ClassLanes& lanes = levels_.lanes(entry.traffic_class);
    const std::size_t start = block * kLanes;
    const auto place = [&](std::size_t lane) {
      return std::clamp(lane, start, start + kLanes) - start;
    };
    if (lanes.own / kLanes == block) *entry.lost += entry.weight * flow_[routes][place(lanes.own)];
    for (std::size_t m = 0; m < routes; ++m) {
      const double* const flow = flow_[m].data();
      const double own = std::accumulate(flow + place(lanes.own), flow + place(lanes.own_end), 0.0);
      entry.wins[m] +=
          entry.weight * std::accumulate(flow + place(lanes.shared), flow + kLanes, own);
    }
  }

  /// A route that wins in no sample would leave its links without load, and so the pair without any
  /// blocking. Shares far below one sample are therefore estimated as if the routes were disjoint.
  void sample(const RouteSelection& selection, const Entry& entry, std::span<const Known> known) {
    constexpr double kUnresolved = 0.1 / SelectionSampler::kSamples;
    apart_.assign(selection.size() + 1, 0);
    sampler_.start(selection);
    for (std::size_t block = 0; block < levels_.blocks(); ++block) {
      if (!serves(block, entry)) continue;
      look_up(selection, known, block);
      selection.decide(links_.data(), flow_);
      collect(selection.size(), block, {entry.traffic_class, 1, apart_.data(), &apart_.back()});
      for (std::size_t i = 0; i < kLanes; ++i) {
        if (!levels_.lanes(entry.traffic_class).has(block * kLanes + i)) continue;
        sampler_.add_level(links_.data(), i);
      }
    }
    const std::span<const double> outcomes = sampler_.finish();
    for (std::size_t m = 0; m < selection.size(); ++m) {
      entry.wins[m] += entry.weight * std::max(outcomes[m], std::min(apart_[m], kUnresolved));
    }
    *entry.lost += entry.weight * outcomes.back();
  }

  const LevelTable& levels_;
  const Streams& streams_;
  std::vector<const StateLanes*> links_;
  std::vector<StateLanes> given_;  ///< The states of the known links.
  std::vector<Lanes> flow_;
  std::vector<Lanes> common_;         ///< Each route's wins at levels that serve every class.
  std::vector<double> link_admits_;   ///< The least chance of admitting any entry's call.
  std::vector<double> route_admits_;  ///< A lower bound on the same.
  std::vector<double> apart_;         ///< The outcomes if the routes did not overlap.
  SelectionSampler sampler_;
};

}  // namespace lossnet::analytic

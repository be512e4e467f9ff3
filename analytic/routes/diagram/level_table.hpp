#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <vector>

#include "analytic/links/link_models.hpp"
#include "analytic/links/streams.hpp"
#include "analytic/routes/diagram/route_diagram.hpp"
#include "model/policies/policies.hpp"

namespace lossnet::analytic {

/// The questions that the diagrams are asked, one to a lane, and each link's state probabilities
/// for them, in blocks of kLanes.
///
/// Each class has its own lanes first. In the first of those every route is below the level just
/// when the call is blocked; sequential routing needs no other. For max-residual routing the levels
/// at which the class's thresholds differ follow. The remaining lanes are the levels up to the
/// largest capacity, and serve every class whose thresholds they reach. With guarantees each class
/// sees its own room, so all the levels are its own.
class LevelTable {
 public:
  struct ClassLanes {
    std::size_t own = 0;      ///< The first of its own lanes.
    std::size_t own_end = 0;  ///< One past the last.
    std::size_t shared = 0;   ///< The first shared lane that serves it.

    [[nodiscard]] bool has(std::size_t lane) const {
      return lane >= own && (lane < own_end || lane >= shared);
    }
    [[nodiscard]] bool meet(std::size_t block) const {
      const std::size_t end = (block + 1) * kLanes;
      return end > shared || (end > own && block * kLanes < own_end);
    }
  };

  /// Throws InputError if the table would be too large, or if the policy's Selection is neither
  /// first_admissible nor max_residual.
  LevelTable(const Scenario& scenario, const Streams& streams, const PolicyRow& policy)
      : streams_(streams),
        by_level_(policy.selection == Selection::max_residual),
        states_(possible_states(by_level_, streams.alternates_differ())) {
    if (!by_level_ && policy.selection != Selection::first_admissible) {
      throw InputError("the reduced-load approximation has no route model for the policy " +
                           policy.name + "; simulate instead",
                       "routing.policy");
    }
    int largest = 0;
    for (const Link& link : scenario.links()) largest = std::max(largest, link.capacity);
    lay_out_classes(scenario, largest);

    for (const Link& link : scenario.links()) {
      const int shared = by_level_ ? std::max(link.capacity + 1 - first_shared_level_, 0) : 0;
      const std::size_t blocks = blocks_for(own_.size() + shared);
      blocks_ = std::max(blocks_, blocks);
      starts_.push_back(starts_.back() + blocks);
    }
    check_levels(starts_.back() * kLanes);
    table_.resize(starts_.back() + 1);
    table_.back()[static_cast<std::size_t>(LinkState::below)].fill(1);
  }

  /// Whether routes are ranked by their residual, and not taken in order.
  [[nodiscard]] bool by_level() const { return by_level_; }
  /// Whether the first route is selected like the others. If not, the rule ranks the alternates of
  /// a call that it has refused. Taking routes in order gives the first its priority unasked.
  [[nodiscard]] bool selects_first(const PolicyRow& policy) const {
    return !by_level_ || !policy.traits.first_route_first;
  }

  /// The states that have any probability.
  [[nodiscard]] const std::vector<LinkState>& states() const { return states_; }
  [[nodiscard]] const ClassLanes& lanes(ClassId traffic_class) const {
    return classes_[traffic_class];
  }
  [[nodiscard]] std::size_t blocks() const { return blocks_; }
  /// The first block whose lanes all serve every class.
  [[nodiscard]] std::size_t first_common_block() const { return first_common_block_; }

  /// May be called concurrently for different links.
  void update(LinkId link, const FreeCapacity& free) {
    const std::size_t lanes = (starts_[link + 1] - starts_[link]) * kLanes;
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      const Cuts cut = cuts(link, lane);
      StateLanes& states = table_[starts_[link] + lane / kLanes];
      const std::size_t i = lane % kLanes;
      const FreeCapacity& room = lane < own_.size() ? free.seen_by(own_[lane].traffic_class) : free;
      states.front()[i] = room.below(cut.front());
      for (std::size_t k = 1; k < cut.size(); ++k) states[k][i] = room.between(cut[k - 1], cut[k]);
      states.back()[i] = room.at_least(cut.back());
    }
  }

  [[nodiscard]] const StateLanes& at(LinkId link, std::size_t block) const {
    const std::size_t place = starts_[link] + block;
    return place < starts_[link + 1] ? table_[place] : table_.back();
  }

  /// The free capacities at which a link passes from one LinkState to the next.
  using Cuts = std::array<int, kLinkStates - 1>;

  /// A link that refuses a route's call is below every level for it.
  [[nodiscard]] Cuts cuts(LinkId link, std::size_t lane) const {
    constexpr int kNever = 1 << 30;
    if (lane >= own_.size()) {
      const int level =
          by_level_ ? first_shared_level_ + static_cast<int>(lane - own_.size()) : kNever;
      return {level, level, level + 1, level + 1};
    }
    const auto [traffic_class, level] = own_[lane];
    const int first = streams_.threshold(link, traffic_class, false);
    const int alternate = streams_.threshold(link, traffic_class, true);
    if (!by_level_) return {first, alternate, kNever, kNever};
    const int at = std::max(level, first);
    const int above = std::max(level + 1, first);
    return {at, level >= alternate ? at : above, above, std::max(level + 1, alternate)};
  }

 private:
  static std::size_t blocks_for(std::size_t lanes) { return (lanes + kLanes - 1) / kLanes; }

  static void check_levels(std::size_t levels) {
    if (const auto error = too_many_levels(levels)) throw InputError(*error);
  }

  static std::vector<LinkState> possible_states(bool by_level, bool alternates_differ) {
    std::vector<LinkState> states{LinkState::below, LinkState::at};
    if (alternates_differ) states.push_back(LinkState::first_at);
    if (by_level) states.push_back(LinkState::above);
    if (by_level && alternates_differ) states.push_back(LinkState::first_above);
    return states;
  }

  struct Question {
    ClassId traffic_class = 0;
    int level = 0;
  };

  void lay_out_classes(const Scenario& scenario, int largest_capacity) {
    const int never = largest_capacity + 1;
    first_shared_level_ = never;
    std::vector<int> highest;
    for (ClassId s = 0; s < std::ssize(scenario.classes()); ++s) {
      int low = never;
      int high = 0;
      for (LinkId link = 0; by_level_ && link < std::ssize(scenario.links()); ++link) {
        low = std::min(low, streams_.threshold(link, s, false));
        high = std::max(high, std::min(streams_.threshold(link, s, true), never));
      }
      if (by_level_ && scenario.has_guarantees()) high = never;  // each class sees its own room
      const std::size_t own = own_.size();
      check_levels((own + std::max(high - low, 0)) * scenario.links().size());
      own_.push_back({s, 0});
      for (int level = low; level < high; ++level) own_.push_back({s, level});
      classes_.push_back({.own = own, .own_end = own_.size()});
      highest.push_back(high);
      first_shared_level_ = std::min(first_shared_level_, high);
    }
    for (std::size_t s = 0; s < classes_.size(); ++s) {
      classes_[s].shared = own_.size() + (highest[s] - first_shared_level_);
      first_common_block_ = std::max(first_common_block_, blocks_for(classes_[s].shared));
    }
  }

  const Streams& streams_;
  bool by_level_;
  std::vector<LinkState> states_;
  std::vector<ClassLanes> classes_;
  std::vector<Question> own_;
  int first_shared_level_ = 0;
  std::size_t blocks_ = 0;
  std::size_t first_common_block_ = 0;
  std::vector<std::size_t> starts_{0};
  std::vector<StateLanes> table_;  ///< The last block is for levels past a link's capacity.
};

}  // namespace lossnet::analytic

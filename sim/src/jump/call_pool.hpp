// The calls in progress, and the jump chain's choice of the next event: an arrival, or the
// departure of one of them, each in proportion to its rate. Rates are whole numbers, so that one
// multiplication of one random word makes the choice.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <vector>

#include "src/network.hpp"
#include "src/random.hpp"

namespace lossnet::sim {

struct EventWeights {
  /// None if the rates lie too far apart to be held to seven digits each.
  static std::optional<EventWeights> of(const Network& network);

  std::uint64_t arrival = 0;
  std::vector<std::uint64_t> departure;  ///< Of one call, by holding group.
  bool uniform = false;                  ///< One group, whose weight is 2^32.
};

struct CallPool {
  struct Group {
    Call* calls = nullptr;
    std::uint64_t count = 0;
    std::uint64_t weight = 0;
  };

  CallPool(const Network& network, const EventWeights& weights);

  /// Makes room for this many further calls in every group, and one to spare.
  void reserve(std::size_t calls);

  const ClassRule* classes;
  std::uint64_t arrival_weight;
  std::vector<Group> groups;
  std::vector<std::vector<Call>> storage;
};

// A kernel works on the pool through one of two clocks, which keep what they can in registers.
//   arrives(word)   draws the next event.
//   pop()           removes the call that departs.
//   push(call)      adds a call.
//   step(call)      does push or pop, as the event demands, without a branch; returns that call.
//   undo(call)      removes the call that was added last.

/// The clock for EventWeights::uniform.
class UniformClock {
 public:
  explicit UniformClock(CallPool& pool)
      : group_(pool.groups[0]),
        calls_(group_.calls),
        count_(group_.count),
        arrival_weight_(pool.arrival_weight) {}
  UniformClock(const UniformClock&) = delete;
  UniformClock& operator=(const UniformClock&) = delete;
  ~UniformClock() { group_.count = count_; }

  bool arrives(std::uint64_t word) {
    slot_ = scale(word, (count_ << 32) + arrival_weight_).whole >> 32;
    return slot_ >= count_;
  }
  Call pop() {
    const Call call = calls_[slot_];
    calls_[slot_] = calls_[--count_];
    return call;
  }
  void push(Call call) { calls_[count_++] = call; }
  Call step(Call arriving) {
    const std::uint64_t departs = slot_ < count_ ? 1 : 0;
    const std::uint64_t slot = std::min(slot_, count_);
    calls_[count_] = arriving;
    const Call call = calls_[slot];
    calls_[slot] = calls_[count_ - departs];
    count_ += 1 - 2 * departs;
    return call;
  }
  void undo(Call /*call*/) { --count_; }

 private:
  CallPool::Group& group_;
  Call* calls_;
  std::uint64_t count_;
  std::uint64_t arrival_weight_;
  std::uint64_t slot_ = 0;
};

/// The clock for any weights.
class GroupedClock {
 public:
  explicit GroupedClock(CallPool& pool)
      : classes_(pool.classes),
        groups_(pool.groups.data()),
        size_(pool.groups.size()),
        total_(pool.arrival_weight) {
    for (const CallPool::Group& group : pool.groups) total_ += group.count * group.weight;
  }

  bool arrives(std::uint64_t word) {
    const std::uint64_t point = scale(word, total_).whole;
    std::uint64_t edge = 0;
    chosen_ = 0;
    for (std::size_t g = 0; g < size_; ++g) {
      edge += groups_[g].count * groups_[g].weight;
      chosen_ += point >= edge ? 1 : 0;
    }
    // The words that choose a group are consecutive, and multiples of the golden ratio spread
    // any such range evenly. So the same word also chooses the call.
    spread_ = word * 0x9e3779b97f4a7c15;
    return point >= edge;
  }
  Call pop() {
    CallPool::Group& group = groups_[chosen_];
    Call& slot = group.calls[scale(spread_, group.count).whole];
    const Call call = slot;
    slot = group.calls[--group.count];
    total_ -= group.weight;
    return call;
  }
  void push(Call call) {
    CallPool::Group& group = groups_[classes_[call.traffic_class].group];
    group.calls[group.count++] = call;
    total_ += group.weight;
  }
  Call step(Call arriving) {
    const std::uint64_t departs = chosen_ < size_ ? 1 : 0;
    const std::uint64_t mask = 0 - departs;
    const std::uint64_t own = classes_[arriving.traffic_class].group;
    CallPool::Group& group = groups_[own ^ ((own ^ chosen_) & mask)];
    const std::uint64_t count = group.count;
    Call& slot = group.calls[count ^ ((count ^ scale(spread_, count).whole) & mask)];
    group.calls[count] = arriving;
    const Call call = slot;
    slot = group.calls[count - departs];
    group.count = count + 1 - 2 * departs;
    total_ += (group.weight ^ mask) - mask;
    return call;
  }
  void undo(Call call) {
    CallPool::Group& group = groups_[classes_[call.traffic_class].group];
    --group.count;
    total_ -= group.weight;
  }

 private:
  const ClassRule* classes_;
  CallPool::Group* groups_;
  std::size_t size_;
  std::uint64_t total_;
  std::uint64_t chosen_ = 0;
  std::uint64_t spread_ = 0;
};

}  // namespace lossnet::sim

// A local search on simulated blocking, in which only close rivals get long runs.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "planning/reserve/moves.hpp"
#include "planning/reserve/samples.hpp"

namespace lossnet::planning {

/// The values of a design that the axes vary.
ReserveSetting setting_of(const std::vector<ReserveAxis>& axes, const ReserveDesign& design);

/// The seed of the numbered use of random numbers, derived from the user's.
std::uint64_t reserve_seed(std::uint64_t seed, int use);

/// Refers to the problem, the proposals and the control.
class ReserveRivals {
 public:
  /// Each round's runs are four times as long as those of the round before, and share one seed.
  static constexpr int kRounds = 4;

  /// `longest` has the options of the last round's runs. A bound counts as met if it lies `margin`
  /// of their standard errors above the estimate. The first of `starts` leads at first.
  ReserveRivals(const ReserveProblem& problem, const std::vector<ReserveDesign>& proposals,
                ReserveBatch starts, SimulationOptions longest, double margin,
                const Control& control);

  /// Splitting needs long runs. With it, the rounds before this one use plain simulation, and only
  /// screen out settings that are far off.
  [[nodiscard]] int first_round() const {
    return longest_.estimator == Estimator::splitting ? 2 : 0;
  }
  /// Moves the lead until no rival beats it in the round's runs. Returns false if the round's
  /// allowance of calls or a stop came first.
  bool descend(int round, std::string stage);
  /// From now on the leader counts as missing a bound.
  void reject_leader() { rejected_.insert(leader_); }

  [[nodiscard]] const ReserveSetting& leader() const { return leader_; }
  [[nodiscard]] std::uint64_t calls() const { return calls_; }
  /// From the setting's longest run; null if it has none.
  [[nodiscard]] const ReserveSample* best_sample(const ReserveSetting& setting) const;
  /// The settings that were simulated: those with the longest runs first, and then the best.
  [[nodiscard]] ReserveBatch ranked() const;

 private:
  [[nodiscard]] std::uint64_t length(int round) const;
  [[nodiscard]] double guarded(const Interval& ratio, int round) const;
  [[nodiscard]] ReserveRank rank(const ReserveSetting& setting, int round) const;
  [[nodiscard]] double lag(const ReserveSetting& rival, int round, double excess) const;
  [[nodiscard]] ReserveBatch corrected_proposals(std::size_t count) const;
  [[nodiscard]] ReserveBatch candidates() const;
  bool measure(const ReserveBatch& batch, int round);

  const ReserveProblem& problem_;
  const std::vector<ReserveDesign>& proposals_;
  const Control& control_;
  ReserveBatch starts_;
  SimulationOptions longest_;
  double margin_;
  ReserveSetting leader_;
  std::array<std::map<ReserveSetting, ReserveSample>, kRounds> samples_;
  std::set<ReserveSetting> rejected_;
  std::uint64_t calls_ = 0;
  std::string stage_;
  double spent_ = 0;      ///< The calls of the present descent,
  double allowance_ = 0;  ///< and those after which it makes no further move.
};

}  // namespace lossnet::planning

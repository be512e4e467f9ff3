// The load that each link is offered at each level of its free capacity, if links are independent:
//
//   a_jb(n) = Σ_d a_d P(the call of d is carried on a route through j | j has n units free),
//
// over the demands of bandwidth b (Kelly, 1991; Chung, Kashper and Ross, 1993). The probability is
// exact for any route lists, overlap included.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <stop_token>
#include <vector>

#include "analytic/fixed_point/workers.hpp"
#include "analytic/routes/diagram/selection_evaluator.hpp"
#include "analytic/steering/choice_program.hpp"
#include "lossnet/error.hpp"

namespace lossnet::analytic {

/// For each link, the probabilities of 0 to C_j busy units.
using Occupancies = std::vector<std::vector<double>>;

class LevelLoads {
 public:
  /// Throws InputError if the routes are too many. If `stop` cuts that short, it must not be used.
  LevelLoads(const Scenario& scenario, Workers& workers, const std::stop_token& stop);

  /// The number of the loads a_jb(n).
  [[nodiscard]] std::size_t size() const { return starts_.back(); }

  /// Whether the first route competes with the others, and so has no priority.
  [[nodiscard]] bool with_first() const { return with_first_; }

  /// Changes to a link's birth-death process.
  struct Drive {
    double tilt = 0;    ///< The loads of bandwidth b are multiplied by exp(tilt × b).
    double common = 0;  ///< The share of its noise to take out, below 1, or to add if negative.
  };
  /// Solves each link under its loads.
  void occupy(std::span<const double> loads, Occupancies& links,
              std::span<const Drive> drives = {}) const;

  /// The units that a link with this distribution gains in a holding time.
  [[nodiscard]] double carried(LinkId link, std::span<const double> loads,
                               std::span<const double> busy) const;

  /// Sets the links' states, which the functions below read.
  void observe(const Occupancies& links);

  /// Finds the loads. Those at levels that a link exceeds with a probability under about `rare`
  /// only continue the loads below them, which saves routing the calls at such levels.
  void offer(std::span<double> loads, double rare);

  /// Without the totals. Adds to `blame`, if given, the rate of the calls for whose loss each link
  /// is critical: it refuses them, and they would be carried if it did not.
  Blocking blocking(std::span<double> blame = {});

  /// Shows each route's share of each demand's calls, perhaps in several parts.
  void for_carried(const std::function<void(const Demand&, Route, double share)>& carry);

 private:
  struct Pair {
    RouteList routes;
    std::vector<std::uint32_t> demands{};
    std::optional<ChoiceProgram> program{};  ///< Only if it has a choice.
  };
  struct Scratch {
    std::vector<Lanes> values;
    std::vector<const StateLanes*> links;
    std::vector<StateLanes> given;
    std::vector<SelectionEvaluator::Known> known;
  };
  /// Demands whose calls face a pair's choice in the same way, and the probability that they do.
  struct Case {
    std::span<const std::uint32_t> demands;
    double chance = 1;
    std::span<const SelectionEvaluator::Known> known{};
  };

  template <class Visit>
  void for_cases(const Pair& pair, std::size_t block, Scratch& scratch, const Visit& visit) const;
  void decide(const ChoiceProgram& program, std::size_t block, const Case& given,
              Scratch& scratch) const;
  [[nodiscard]] bool reaches(const Pair& pair, std::size_t block, double rare) const;
  void offer_block(std::size_t block, double rare, Scratch& scratch);
  void collect(LinkId link, std::span<const double> thinned, std::span<double> loads,
               double rare) const;
  void add_blame(const Pair& pair, const Case& given, double rate, std::size_t lane,
                 std::span<double> blame);
  [[nodiscard]] bool first_is_apart(const Pair& pair) const {
    return !pair.program || !with_first_;
  }
  [[nodiscard]] Admission first_admission(LinkId link, ClassId traffic_class) const {
    return admission_[streams_.index(link, traffic_class, false)];
  }
  /// The place of a_jb(0), for the k-th bandwidth.
  [[nodiscard]] std::size_t row(LinkId link, std::size_t k) const {
    return starts_[link] + k * (scenario_.links()[link].capacity + 1);
  }
  [[nodiscard]] std::size_t cell(std::size_t block, ClassId traffic_class, LinkId link) const {
    return (block * scenario_.classes().size() + traffic_class) * free_.size() + link;
  }

  const Scenario& scenario_;
  Workers& workers_;
  Streams streams_;
  LevelTable levels_;
  bool with_first_;
  std::vector<int> bandwidths_;  ///< Without repeats, in order.
  std::vector<std::size_t> starts_{0};
  std::vector<Pair> pairs_;
  std::size_t terms_ = 0;
  std::vector<FreeCapacity> free_;
  std::vector<Admission> admission_;
  std::vector<StateLanes> offered_;  ///< For each cell, the load in each of the link's states.
  std::vector<Scratch> scratch_;
};

}  // namespace lossnet::analytic

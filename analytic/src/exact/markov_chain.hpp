// The whole Markov chain of a part, for Poisson arrivals and exponential holding times.
#pragma once

#include <cstddef>
#include <vector>

#include "src/exact/state_space.hpp"
#include "src/exact/stationary.hpp"

namespace lossnet::analytic::exact {

/// A state is a vector of the StateSpace and, under sticky-random, each demand's alternate.
class MarkovChain {
 public:
  /// Only counts the states, and estimates their number if it is above `most_states`.
  MarkovChain(const Scenario& scenario, const Part& part, Usage& empty, double most_states);

  /// 0 if there are too many.
  [[nodiscard]] std::size_t states() const { return states_; }
  /// The common logarithm of the estimate.
  [[nodiscard]] double log_states() const { return log_states_; }

  /// Fills in the part's demands and links. `usage` is empty before and after.
  Convergence solve(Usage& usage, const SolveOptions& options, const Control& control,
                    Blocking& blocking) const;

 private:
  /// Calls `outcome(route, share)` for what becomes of a call of the part's demand i: a route, or
  /// -1 if it is lost. `memory` numbers the combination of sticky alternates.
  void route_call(std::size_t i, std::size_t memory, const Usage& usage, const auto& outcome) const;
  void for_each_vector(Usage& usage, const Control& control, const auto& visit) const;
  [[nodiscard]] Transitions departures_and_arrivals(Usage& usage, const Control& control) const;

  struct Source {
    ClassId traffic_class;
    double rate;
    RouteList routes;
    int bandwidth;
    int reserve_alternate;
    std::size_t memory_stride = 0;  ///< Of its alternate within `memory`; 0 if it keeps none.
  };

  Scenario scenario_;
  Part part_;
  Policy policy_;
  StateSpace space_;
  std::vector<Source> sources_;
  std::size_t memories_ = 1;
  std::size_t states_ = 0;
  double log_states_ = 0;
};

}  // namespace lossnet::analytic::exact

// The route model for links whose refusals have a Gaussian copula.
#pragma once

#include <span>
#include <stop_token>
#include <vector>

#include "analytic/correlated/ports.hpp"
#include "analytic/routes/diagram/route_selection.hpp"

namespace lossnet::analytic {

/// What the matrix of a CopulaRoutes holds.
enum class Dependence {
  correlations,  ///< Of the Gaussian copula.
  /// A refusal at the column's port moves the row's variable by this times the mean of its own, and
  /// leaves the links independent. Any conditional refusal can be put so.
  shifts,
};

/// A call overflows at the first link of its first route that refuses it. The other links are
/// conditioned on that refusal. What correlation remains among them is put down to one common
/// normal factor, given which they are independent, and that is integrated out.
class CopulaRoutes {
 public:
  /// If `stop` cuts this short, the model must not be used.
  CopulaRoutes(const Scenario& scenario, const Ports& ports, Dependence dependence,
               const std::stop_token& stop);

  /// `refusals` are by flow, `correlations` by port, and `blocking` by demand.
  void route(std::span<const Refusal> refusals, const Eigen::MatrixXd& correlations,
             Traffic& traffic, std::span<double> blocking);

  /// The pairs whose diagram is too large, and whose alternates are taken to share no link.
  [[nodiscard]] std::size_t pairs_without_diagram() const { return without_diagram_; }

 private:
  struct Pair {
    RouteList routes;
    RouteSelection alternates;
    /// The ports of the alternates' links, and then those of the first route's.
    std::vector<int> ports{};
    std::vector<int> twins{};  ///< For each of those, the other place of its link, or -1.
    std::vector<std::uint32_t> demands{};

    [[nodiscard]] std::size_t first_hop() const { return alternates.links().size(); }
  };
  /// One demand's overflow at one link of its first route.
  struct Overflow {
    const Demand* demand;
    std::size_t hop;
    double probability = 0;
  };

  void sum_correlations(const Pair& pair);
  void condition(const Pair& pair, Overflow& overflow, std::size_t lane);
  void decide(const Pair& pair, std::size_t first, std::size_t count);
  double settle(const Pair& pair, std::size_t first);
  void add_route(const Pair& pair, std::size_t m, const Demand& demand, double share);
  void add_passed_on(const Pair& pair);

  const Scenario& scenario_;
  const Ports& ports_;
  Dependence dependence_;
  bool tries_one_;
  bool sticky_;
  std::vector<Pair> pairs_;
  std::size_t without_diagram_ = 0;

  // These hold for one call of route().
  std::span<const Refusal> refusals_;
  const Eigen::MatrixXd* correlations_ = nullptr;
  Traffic* traffic_ = nullptr;

  // These hold for one pair.
  std::vector<double> weights_;  ///< By place, in the fit of the factor.
  std::vector<double> sums_;     ///< By place: its weighted correlations with the others.
  std::vector<Overflow> overflows_;
  std::vector<double> wins_;  ///< By overflow and alternate.
  std::vector<double>
      losses_;  ///< The same if that one is tried; else in the first alternate's place.
  std::vector<double> rates_;      ///< By route: the bandwidth that it admits per unit time.
  std::vector<double> refused_;    ///< By place: in proportion to the overflow that it refuses.
  std::vector<double> by_chance_;  ///< The part of that which was not certain.
  std::vector<double> scratch_;
  std::vector<StateLanes> states_;
  std::vector<const StateLanes*> state_places_;
  Lanes lane_weights_{};
  std::vector<Lanes> flow_;
};

}  // namespace lossnet::analytic

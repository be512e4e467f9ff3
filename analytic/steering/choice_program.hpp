// A pair's route diagram and its derivatives, as a list of sums of products.
//
// Every path to the outcome "route m wins" tests each link of m once. So the probability that m
// wins is linear in the state probabilities of such a link, and its coefficients are the
// probabilities that m wins given the link's state. Reverse-mode differentiation finds them:
//
//   back_m(node) = Σ P(the edge's test holds) back_m(to),   over the edges out of the node,
//   P(m wins | a test holds) = Σ flow(from) back_m(to),     over the edges with that test.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "analytic/routes/diagram/route_diagram.hpp"

namespace lossnet::analytic {

/// Places are indices into an array of Lanes. Place 0 holds 0, place 1 holds 1, and the
/// probabilities of the tests follow.
struct ChoiceProgram {
  static constexpr std::uint32_t kFirstTest = 2;
  /// The probability of an event per unit of the probability of a test.
  struct Slope {
    RouteDiagram::Test test;
    std::uint32_t place = 0;
  };

  std::vector<LinkId> links;  ///< In the order in which the tests number them.
  std::vector<RouteDiagram::Test> tests;
  std::vector<std::uint32_t> outcomes;  ///< The places of each route's win, and of "none".
  std::vector<Product> forward;         ///< Finds the outcomes.
  std::vector<Product> backward;        ///< Then finds `carried`.
  std::vector<Slope> carried;           ///< Of "a route through the test's link wins".
  std::vector<Product> blame;           ///< After `forward`, finds `lost`.
  std::vector<Slope> lost;              ///< Of "every route is below the level".
  std::uint32_t places = 0;
};

/// None if the diagram would have more than `most_nodes`. Unless `with_first`, the program chooses
/// among the alternates alone.
std::optional<ChoiceProgram> compile_choice(RouteList routes, bool with_first,
                                            std::span<const LinkState> states,
                                            std::size_t most_nodes);

}  // namespace lossnet::analytic

// A decision diagram that says which of a pair's routes takes a call, from its links' states.
//
// For each route a link is below, at or above some level n, and the route is where its lowest link
// is. If no route is above the level, the first one at it wins. Max-residual routing asks this for
// each level of free capacity. Sequential routing asks once, with "at" for a link that admits.
//
// Routes that share links are dependent even if the links are not, so this is a network reliability
// problem. The diagram is reduced and ordered (Bryant, 1986), with several outcomes and several
// states to a variable. A path tests each link at most once. If the links are independent, the
// probability of a path is therefore the product of its edges' probabilities, and
//
//   flow(node) = Σ flow(from) P(the edge's test holds),   over the edges into the node,
//
// gives the probability of every outcome in one pass, with no subtraction.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "lossnet/routes.hpp"

namespace lossnet::analytic {

struct LinkUse {
  LinkId link = 0;
  std::vector<std::uint32_t> routes;  ///< Those that use it, in order.
};

/// The links of the routes, in an order of testing that tends to keep their diagram small. The
/// first `skipped` routes are left out, and the others are numbered from 0.
std::vector<LinkUse> order_links(RouteList routes, std::size_t skipped);

/// A set of routes, with a bit for each.
using RouteBits = std::vector<std::uint64_t>;

inline void set_route(RouteBits& bits, std::size_t m) {
  bits[m / 64] |= std::uint64_t{1} << (m % 64);
}

/// A link's state, in order of free capacity. In the two `first` states it is below the level for
/// alternate routes, which reservation keeps out.
enum class LinkState : std::uint8_t { below, first_at, at, first_above, above };
constexpr std::size_t kLinkStates = 5;

/// Nodes 0 to routes − 1 stand for the routes' wins. Then come the node for "every route is
/// below", and the inner nodes. Paths on which a route is above are left out. Inner nodes share a
/// number if one is finished with before the other is reached.
struct RouteDiagram {
  /// The event that a link is in one of some states.
  struct Test {
    std::uint32_t link = 0;
    std::uint32_t states = 0;  ///< A bit for each LinkState.
  };
  /// Nodes and tests are given by their offsets in bytes, in arrays of Lanes.
  struct Edge {
    std::uint32_t from = 0;
    std::uint32_t to = 0;
    std::uint32_t test = 0;
  };

  std::vector<Test> tests;
  std::vector<Edge> edges;     ///< Those into a node lie together, before any out of it.
  std::uint32_t outcomes = 0;  ///< The nodes that are not inner ones.
  std::uint32_t nodes = 0;
  std::uint32_t root = 0;
};

/// The diagram for links that are always in one of `states`. None if it heads for more than
/// `most_nodes` before equal ones merge, each counted once for every 64 routes. `uses` are the
/// links in order of testing. Unless `with_first`, route 0 is an alternate like the rest.
std::optional<RouteDiagram> build_diagram(std::span<const LinkUse> uses, std::size_t routes,
                                          bool with_first, std::span<const LinkState> states,
                                          std::size_t most_nodes);

/// A diagram is evaluated for this many questions at once.
constexpr std::size_t kLanes = 16;
struct alignas(64) Lanes : std::array<double, kLanes> {};

/// The probability of each LinkState.
using StateLanes = std::array<Lanes, kLinkStates>;

/// Sets flow[outcome] to the probability of reaching it, given those of each link's states. `flow`
/// has room for the nodes and the tests. Every instruction set gives the same bits.
void propagate(const RouteDiagram& diagram, const StateLanes* const* links, Lanes* flow);

/// Sets `chances` to the probability of each test.
void find_tests(std::span<const RouteDiagram::Test> tests, const StateLanes* const* links,
                Lanes* chances);

/// One term of a sum of products, by offsets in bytes in an array of Lanes.
struct Product {
  std::uint32_t to = 0;
  std::uint32_t left = 0;
  std::uint32_t right = 0;
};

/// Sets each `to` to the sum of left × right over a run of terms with that `to`, run by run. Every
/// instruction set gives the same bits.
void sum_products(std::span<const Product> terms, Lanes* values);

/// For each sample i, sets best[i] to the greatest rank of any route, and leader[i] to the first
/// route that has it, or to the number of routes if it is 0. A route's rank is the least hops[h][i]
/// over its hops, which stop at its entry in `ends`. The samples number a multiple of 32.
void find_best_routes(const float* const* hops, std::span<const std::size_t> ends,
                      std::span<float> best, float* leader);

}  // namespace lossnet::analytic

// Made-up networks for tests and benchmarks. Equal arguments give equal networks.
#pragma once

#include <cstdint>
#include <vector>

#include "lossnet/scenario_spec.hpp"

namespace lossnet::testing {

/// Nodes that are named by their numbers, and nothing else.
ScenarioSpec with_nodes(int count);

/// For each link, the bandwidth that first routes offer it.
std::vector<double> first_route_loads(ScenarioSpec spec);

/// Nodes A and B, one link and one demand of the default class.
ScenarioSpec single_link(int capacity, double erlangs);

/// Every pair has a link and the same traffic; alternates have two hops.
ScenarioSpec complete_network(int nodes, int capacity, double erlangs, Policy policy);

struct RandomNetwork {
  std::uint64_t seed = 1;
  int links = 10;
  int capacity = 20;  ///< Links have up to this; some have 0.
  int demands = 20;   ///< Rows; some have no traffic, and some no route.
  int classes = 2;
  int max_routes = 4;
  double load = 1;  ///< The offered bandwidth on first routes, over the total capacity.
  Policy policy = Policy::fixed;
  bool unequal_holding = false;
  bool reservation = false;       ///< By class and on alternate routes.
  bool link_reservation = false;  ///< By link.
  bool guarantees = false;
};

/// An irregular network, with parallel links, and directed for some seeds.
ScenarioSpec random_network(const RandomNetwork& shape);

/// A connected mesh of near neighbours in a square, with about two links to a node and traffic
/// between all pairs. Each link's capacity is near its load on first routes, `capacity` on average.
ScenarioSpec planned_mesh(int nodes, int max_routes, Policy policy, int capacity = 100,
                          std::uint64_t seed = 1);

}  // namespace lossnet::testing

// The route models against the routing rules themselves, applied to every state of a few links.
#include <algorithm>
#include <numeric>
#include <optional>
#include <random>
#include <vector>

#include "src/diagram_routes.hpp"
#include "support/catch.hpp"
#include "support/networks.hpp"

namespace lossnet::testing {
namespace {

using namespace analytic;

std::optional<std::size_t> route_taken(const Scenario& scenario, const Demand& demand,
                                       const std::vector<int>& free) {
  const TrafficClass& one = scenario.classes()[demand.traffic_class];
  const RouteList routes = scenario.routes(demand.pair);
  std::optional<std::size_t> taken;
  int best = -1;
  for (std::size_t m = 0; m < routes.size(); ++m) {
    int residual = 1 << 30;
    bool admits = true;
    for (const LinkId link : routes[m]) {
      residual = std::min(residual, free[link]);
      admits &= free[link] >= one.bandwidth + scenario.reserve(link, demand.traffic_class) +
                                  (m > 0 ? one.reserve_alternate : 0);
    }
    if (!admits || residual <= best) continue;
    if (scenario.policy() == Policy::sequential) return m;
    taken = m;
    best = residual;
  }
  return taken;
}

// Counts through the links' states. False after the last.
bool next_state(std::vector<int>& free, const std::vector<FreeCapacity>& links) {
  for (std::size_t l = 0; l < free.size(); ++l) {
    if (++free[l] <= links[l].capacity()) return true;
    free[l] = 0;
  }
  return false;
}

// Gives every link an arbitrary distribution, and compares one pass with a sum over all states.
void check_against_enumeration(const Scenario& scenario, std::uint64_t seed) {
  const Streams streams(scenario);
  Workers workers(1);
  DiagramRoutes model(scenario, streams, workers, {});
  std::mt19937_64 engine(seed);
  std::vector<FreeCapacity> links(scenario.links().size());
  std::vector<Admission> admission;
  for (LinkId l = 0; l < std::ssize(links); ++l) {
    std::vector<double> weights(scenario.links()[l].capacity + 1);
    for (double& weight : weights) weight = static_cast<double>(1 + engine() % 100);
    links[l].assign_busy(weights);
    model.observe({}, l, links[l]);
    for (const Stream& stream : streams.on(l)) {
      admission.push_back({links[l].at_least(stream.threshold), links[l].below(stream.threshold)});
    }
  }
  std::vector<double> offered(streams.size());
  std::vector<double> blocking(scenario.demands().size());
  model.route({.admission = admission, .erlangs = offered, .blocking = blocking});

  std::vector<double> carried(offered.size());
  std::vector<double> blocked(blocking.size());
  std::vector<int> free(links.size());
  do {
    double chance = 1;
    for (std::size_t l = 0; l < links.size(); ++l) chance *= links[l].exactly(free[l]);
    for (std::size_t d = 0; d < blocked.size(); ++d) {
      const Demand& demand = scenario.demands()[d];
      const auto m = route_taken(scenario, demand, free);
      if (!m) {
        blocked[d] += chance;
        continue;
      }
      for (const LinkId link : scenario.routes(demand.pair)[*m]) {
        carried[streams.index(link, demand.traffic_class, *m > 0)] += chance * demand.erlangs;
      }
    }
  } while (next_state(free, links));

  for (std::size_t d = 0; d < blocked.size(); ++d) {
    CHECK(blocking[d] == Approx(blocked[d]).epsilon(1e-10));
  }
  for (std::size_t k = 0; k < carried.size(); ++k) {
    CHECK(offered[k] * admission[k].admit == Approx(carried[k]).epsilon(1e-10));
  }
}

}  // namespace

TEST_CASE("route shares are exact for independent links, with every kind of reservation") {
  const Policy policy = GENERATE(Policy::sequential, Policy::max_residual);
  for (std::uint64_t seed = 1; seed <= 40; ++seed) {
    CAPTURE(name_of(policy), seed);
    const bool large = seed % 5 == 0;  // several blocks of levels
    check_against_enumeration(Scenario(random_network({.seed = seed,
                                                       .links = large ? 3 : 6,
                                                       .capacity = large ? 40 : 5,
                                                       .demands = 6,
                                                       .classes = large ? 9 : 2,
                                                       .max_routes = 6,
                                                       .policy = policy,
                                                       .reservation = seed % 2 == 0,
                                                       .link_reservation = seed % 3 == 0})),
                              seed);
  }
}

TEST_CASE("route shares are exact for a pair with more than 64 routes") {
  // Four stages of three parallel links give 81 routes.
  ScenarioSpec spec = single_link(1, 1);
  spec.links.clear();
  for (const char* name : {"C", "D", "E"}) spec.nodes.push_back({.name = name});
  for (int l = 0; l < 12; ++l) spec.links.push_back({l / 3, l / 3 + 1, l % 3 == 1 ? 2 : 1});
  spec.demands[0].to = 4;
  spec.routing = {.policy = GENERATE(Policy::sequential, Policy::max_residual), .max_routes = 100};
  const Scenario scenario(spec);
  REQUIRE(scenario.route_count() == 81);
  check_against_enumeration(scenario, 1);
}

}  // namespace lossnet::testing

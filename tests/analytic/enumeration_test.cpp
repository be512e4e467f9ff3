// The route models against the routing rules themselves, applied to every state of a few links.
#include <algorithm>
#include <cmath>
#include <memory>
#include <numeric>
#include <random>
#include <span>
#include <vector>

#include "analytic/methods/solve_steps.hpp"
#include "analytic/routes/diagram/diagram_routes.hpp"
#include "support/catch.hpp"
#include "support/networks.hpp"

namespace lossnet::testing {
namespace {

using namespace analytic;

bool tries_one_alternate(Policy policy) {
  return policy == Policy::random_alternate || policy == Policy::sticky_random;
}

// A route that a call may try, and the free capacity that it needs on each link.
struct Candidate {
  struct Need {
    LinkId link = 0;
    int units = 0;
  };
  std::size_t route = 0;
  bool taken_if_it_admits = false;
  std::vector<Need> needs{};
};

// Only the random policies use `drawn`.
std::vector<Candidate> candidates_of(const Scenario& scenario, const Demand& demand,
                                     std::size_t drawn) {
  const Policy policy = scenario.policy();
  const TrafficClass& one = scenario.classes()[demand.traffic_class];
  const RouteList routes = scenario.routes(demand.pair);
  std::vector<Candidate> candidates;
  for (std::size_t m = 0; m < routes.size(); ++m) {
    if (tries_one_alternate(policy) && m != 0 && m != drawn) continue;
    candidates.push_back(
        {m, policy == Policy::sequential || (m == 0 && policy != Policy::max_residual)});
    for (const LinkId link : routes[m]) {
      const int units = one.bandwidth + scenario.reserve(link, demand.traffic_class) +
                        (m > 0 ? one.reserve_alternate : 0);
      candidates.back().needs.push_back({link, units});
    }
  }
  return candidates;
}

// The route that takes a call, or `none`.
std::size_t route_taken(std::span<const Candidate> candidates, const int* free, std::size_t none) {
  std::size_t taken = none;
  int best = -1;
  for (const Candidate& candidate : candidates) {
    int residual = 1 << 30;  // -1 if the route refuses
    for (const auto& [link, units] : candidate.needs) {
      residual = std::min(residual, free[link] >= units ? free[link] : -1);
      if (residual <= best) break;
    }
    if (residual <= best) continue;
    if (candidate.taken_if_it_admits) return candidate.route;
    taken = candidate.route;
    best = residual;
  }
  return taken;
}

// The chance of each result of route_taken, summed over all states of the links that it reads.
std::vector<double> enumerate(const Scenario& scenario, const Demand& demand,
                              const std::vector<FreeCapacity>& links, std::size_t drawn) {
  const std::vector<Candidate> candidates = candidates_of(scenario, demand, drawn);
  std::vector<LinkId> read;
  for (const Candidate& candidate : candidates) {
    for (const Candidate::Need& need : candidate.needs) {
      if (std::count(read.begin(), read.end(), need.link) == 0) read.push_back(need.link);
    }
  }
  std::vector<double> chances(scenario.routes(demand.pair).size() + 1);
  std::vector<int> free(links.size());
  const auto visit = [&](const auto& deeper, std::size_t depth, double chance) -> void {
    if (depth == read.size()) {
      chances[route_taken(candidates, free.data(), chances.size() - 1)] += chance;
      return;
    }
    const FreeCapacity& link = links[read[depth]];
    for (int units = 0; units <= link.capacity(); ++units) {
      free[read[depth]] = units;
      deeper(deeper, depth + 1, chance * link.exactly(units));
    }
  };
  visit(visit, 0, 1);
  return chances;
}

// The same, averaged over the draw. A sticky draw lasts for 1 / P(loss) calls.
std::vector<double> outcomes(const Scenario& scenario, const Demand& demand,
                             const std::vector<FreeCapacity>& links) {
  const std::size_t routes = scenario.routes(demand.pair).size();
  if (routes < 2 || !tries_one_alternate(scenario.policy())) {
    return enumerate(scenario, demand, links, 0);
  }
  std::vector<double> mean(routes + 1);
  for (std::size_t drawn = 1; drawn < routes; ++drawn) {
    const std::vector<double> chances = enumerate(scenario, demand, links, drawn);
    const double calls = scenario.policy() == Policy::sticky_random ? 1 / chances.back() : 1;
    for (std::size_t m = 0; m <= routes; ++m) mean[m] += calls * chances[m];
  }
  const double total = std::accumulate(mean.begin(), mean.end(), 0.0);
  for (double& chance : mean) chance /= total;
  return mean;
}

struct LinkDraw {
  std::uint64_t seed = 1;
  double tilt = 1;  // multiplies a state's weight for each busy unit
  bool sampled = false;
};

// Gives every link an arbitrary distribution, and compares one pass with a sum over all states.
void check_against_enumeration(const Scenario& scenario, const LinkDraw& draw) {
  const Streams streams(scenario);
  Workers workers(1);
  std::unique_ptr<RouteModel> model;
  if (tries_one_alternate(scenario.policy())) {
    model = reduced_load_routes(scenario, streams, workers, {});
  } else {
    model = std::make_unique<DiagramRoutes>(scenario, streams, workers, std::stop_token(),
                                            draw.sampled ? 0 : kMaxDiagramNodes);
  }
  std::mt19937_64 engine(draw.seed);
  std::vector<FreeCapacity> links(scenario.links().size());
  std::vector<analytic::Admission> admission;
  for (LinkId l = 0; l < std::ssize(links); ++l) {
    std::vector<double> weights;
    for (int busy = 0; busy <= scenario.links()[l].capacity; ++busy) {
      weights.push_back(static_cast<double>(1 + engine() % 100) * std::pow(draw.tilt, busy));
    }
    links[l].assign_busy(weights);
    model->observe({}, l, links[l]);
    for (const Stream& stream : streams.on(l)) {
      admission.push_back({links[l].at_least(stream.threshold), links[l].below(stream.threshold)});
    }
  }
  std::vector<double> offered(streams.size());
  std::vector<double> blocking(scenario.demands().size());
  model->route({.admission = admission, .erlangs = offered, .blocking = blocking});

  std::vector<double> carried(offered.size());
  double erlangs = 0;
  for (std::size_t d = 0; d < blocking.size(); ++d) {
    const Demand& demand = scenario.demands()[d];
    const std::vector<double> chances = outcomes(scenario, demand, links);
    // So few links never make the search for refusals thin its states.
    CHECK(blocking[d] == Approx(chances.back()).epsilon(1e-10));
    erlangs += demand.erlangs;
    for (std::size_t m = 0; m + 1 < chances.size(); ++m) {
      for (const LinkId link : scenario.routes(demand.pair)[m]) {
        carried[streams.index(link, demand.traffic_class, m > 0)] += chances[m] * demand.erlangs;
      }
    }
  }
  for (std::size_t k = 0; k < carried.size(); ++k) {
    // Five standard deviations of plain sampling, or of one sample.
    const double one_sample = erlangs / SelectionSampler::kSamples;
    const double noise = draw.sampled ? 5 * std::sqrt((carried[k] + one_sample) * one_sample) : 0;
    CHECK(offered[k] * admission[k].admit == Approx(carried[k]).epsilon(1e-10).margin(noise));
  }
}

Scenario small_network(std::uint64_t seed, Policy policy) {
  const bool large = seed % 5 == 0;  // several blocks of levels
  return Scenario(random_network({.seed = seed,
                                  .links = large ? 3 : 6,
                                  .capacity = large ? 40 : 5,
                                  .demands = 6,
                                  .classes = large ? 9 : 2,
                                  .max_routes = 6,
                                  .policy = policy,
                                  .reservation = seed % 2 == 0,
                                  .link_reservation = seed % 3 == 0}));
}

// Four stages of parallel links, so that every route overlaps most of the others.
Scenario ladder(int width, Policy policy) {
  ScenarioSpec spec = single_link(1, 1);
  spec.links.clear();
  for (const char* name : {"C", "D", "E"}) spec.nodes.push_back({.name = name});
  for (int l = 0; l < 4 * width; ++l) {
    spec.links.push_back({l / width, l / width + 1, width == 2 ? 2 + l % 3 / 2 : 1 + l % 3 % 2});
  }
  spec.classes = {{.reserve_alternate = width == 2 ? 1 : 0}};
  spec.demands[0].to = 4;
  spec.routing = {.policy = policy, .max_routes = 100};
  return Scenario(spec);
}

}  // namespace

TEST_CASE("route shares are exact for independent links, with every kind of reservation") {
  const Policy policy = GENERATE(Policy::sequential, Policy::max_residual, Policy::least_loaded,
                                 Policy::random_alternate, Policy::sticky_random);
  for (std::uint64_t seed = 1; seed <= 24; ++seed) {
    CAPTURE(name_of(policy), seed);
    check_against_enumeration(small_network(seed, policy), {.seed = seed});
  }
}

TEST_CASE("overlapping routes keep their digits where links seldom refuse or seldom admit") {
  const Policy policy = GENERATE(Policy::sequential, Policy::max_residual, Policy::least_loaded,
                                 Policy::random_alternate, Policy::sticky_random);
  const double tilt = GENERATE(1e-10, 1.0, 1e10);
  CAPTURE(name_of(policy), tilt);
  check_against_enumeration(ladder(2, policy), {.tilt = tilt});
}

TEST_CASE("sampled route shares are within sampling error, and tiny blocking is still found") {
  const Policy policy = GENERATE(Policy::sequential, Policy::max_residual, Policy::least_loaded);
  for (std::uint64_t seed = 1; seed <= 12; ++seed) {
    CAPTURE(name_of(policy), seed);
    check_against_enumeration(small_network(seed, policy), {.seed = seed, .sampled = true});
  }
  for (const double tilt : {1e-10, 1.0}) {
    check_against_enumeration(ladder(2, policy), {.tilt = tilt, .sampled = true});
  }
}

TEST_CASE("route shares are exact for a pair with more than 64 routes") {
  const Scenario scenario =
      ladder(3, GENERATE(Policy::sequential, Policy::max_residual, Policy::least_loaded));
  REQUIRE(scenario.route_count() == 81);
  check_against_enumeration(scenario, {});
}

}  // namespace lossnet::testing

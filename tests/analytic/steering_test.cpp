// The methods with state-dependent loads: closed forms, enumeration, and the exact solver.
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <stop_token>
#include <vector>

#include "lossnet/solve.hpp"
#include "support/catch.hpp"
#include "support/networks.hpp"

namespace lossnet::testing {
namespace {

Solution steered(const Scenario& scenario, const char* method, int threads = 1) {
  return solve(scenario, {.method = parse_method(method)}, {.threads = threads});
}

double erlang_loss(double erlangs, int circuits) {
  double loss = 1;
  for (int n = 1; n <= circuits; ++n) loss = erlangs * loss / (n + erlangs * loss);
  return loss;
}

Scenario parallel_links(int count, int capacity, double erlangs) {
  ScenarioSpec spec = single_link(capacity, erlangs);
  spec.links.resize(count, spec.links.front());
  spec.routing = {.policy = Policy::max_residual, .max_routes = count};
  return Scenario(spec);
}

// The route that the policy takes when the links have these free units, or −1.
int route_taken(const Scenario& scenario, const Demand& demand, const std::vector<int>& free) {
  const TrafficClass& calls = scenario.classes()[demand.traffic_class];
  const RouteList routes = scenario.routes(demand.pair);
  int taken = -1;
  int most = 0;
  for (int m = 0; m < static_cast<int>(routes.size()); ++m) {
    int residual = 1000;
    for (const LinkId link : routes[m]) residual = std::min(residual, free[link]);
    if (residual < calls.bandwidth + calls.reserve + (m > 0 ? calls.reserve_alternate : 0))
      continue;
    if (scenario.policy() == Policy::sequential) return m;
    if (scenario.policy() == Policy::least_loaded && m == 0) return m;
    if (residual > most) taken = m;
    most = std::max(most, residual);
  }
  return taken;
}

// The state-dependent fixed point by damped substitution, with every joint state enumerated. All
// links have `capacity` units.
std::vector<double> enumerated_blocking(const Scenario& scenario, int capacity) {
  using Table = std::vector<std::vector<double>>;
  const std::size_t links = scenario.links().size();
  Table chance(links, std::vector<double>(capacity + 1, 1.0 / (capacity + 1)));  // by free units
  std::vector<double> blocking;
  for (int pass = 0; pass < 120; ++pass) {
    blocking.assign(scenario.demands().size(), 0);
    std::vector<Table> carried(links, Table(capacity + 1, std::vector<double>(3)));  // by width
    std::vector<int> free(links);
    for (bool more = true; more;) {
      double weight = 1;
      for (std::size_t j = 0; j < links; ++j) weight *= chance[j][free[j]];
      for (std::size_t d = 0; d < blocking.size(); ++d) {
        const Demand& demand = scenario.demands()[d];
        const int m = route_taken(scenario, demand, free);
        if (m < 0) blocking[d] += weight;
        for (const LinkId j : m < 0 ? Route{} : scenario.routes(demand.pair)[m]) {
          carried[j][free[j]][scenario.classes()[demand.traffic_class].bandwidth] +=
              demand.erlangs * weight / chance[j][free[j]];
        }
      }
      std::size_t j = 0;
      while (j < links && ++free[j] > capacity) free[j++] = 0;
      more = j < links;
    }
    for (std::size_t j = 0; j < links; ++j) {
      std::vector<double> next(capacity + 1);
      next[capacity] = 1;
      for (int n = capacity - 1; n >= 0; --n) {
        for (int b = 1; b <= 2 && n + b <= capacity; ++b) {
          next[n] += b * carried[j][n + b][b] * next[n + b] / (capacity - n);
        }
      }
      const double total = std::accumulate(next.begin(), next.end(), 0.0);
      for (int n = 0; n <= capacity; ++n) chance[j][n] = 0.3 * chance[j][n] + 0.7 * next[n] / total;
    }
  }
  return blocking;
}

}  // namespace

TEST_CASE("state-dependent gives Erlang's formula on one link, however small it is") {
  for (const double erlangs : {0.5, 30.0, 5000.0}) {
    const Solution solution = steered(Scenario(single_link(40, erlangs)), "state-dependent");
    REQUIRE(solution.end == SolveEnd::converged);
    CHECK(std::abs(solution.blocking.network / erlang_loss(erlangs, 40) - 1) < 1e-10);
  }
}

TEST_CASE("state-dependent is reduced-load under fixed routing") {
  for (std::uint64_t seed = 1; seed <= 5; ++seed) {
    const Scenario scenario(random_network({.seed = seed, .load = 0.5, .reservation = true}));
    const Blocking expected = solve(scenario).blocking;
    const Blocking found = steered(scenario, "state-dependent").blocking;
    for (std::size_t d = 0; d < expected.demands.size(); ++d) {
      CHECK(std::abs(found.demands[d] - expected.demands[d]) <= 1e-6 * expected.demands[d]);
    }
  }
}

TEST_CASE("state-dependent agrees with an enumeration of the links' joint states") {
  constexpr int kCapacity = 4;
  for (const Policy policy : {Policy::max_residual, Policy::least_loaded, Policy::sequential}) {
    for (const int reserve : {0, 1}) {
      ScenarioSpec spec = with_nodes(4);
      spec.links = {{0, 1, kCapacity},
                    {1, 2, kCapacity},
                    {1, 2, kCapacity},
                    {2, 3, kCapacity},
                    {1, 3, kCapacity}};
      spec.classes = {{.name = "narrow", .reserve_alternate = reserve},
                      {.name = "wide", .bandwidth = 2, .share = 0.3, .reserve = reserve}};
      spec.demands = {{0, 3, {}, 1.2}, {1, 2, {}, 2}, {2, 3, {}, 0.8}, {0, 1, {}, 0.4}};
      spec.routing = {.policy = policy, .max_routes = 3};
      const Scenario scenario(spec);
      const std::vector<double> expected = enumerated_blocking(scenario, kCapacity);
      const Solution solution = steered(scenario, "state-dependent");
      REQUIRE(solution.end == SolveEnd::converged);
      for (std::size_t d = 0; d < expected.size(); ++d) {
        CHECK(std::abs(solution.blocking.demands[d] / expected[d] - 1) < 1e-7);
      }
    }
  }
}

// Two equal links take calls in turn of their free units. With s(i) the chance of at least i busy
// units, the flows between i − 1 and i balance when a (s(i − 1)² − s(i)²) = 2 i (s(i) − s(i + 1)).
// Ties favour the first route, so the two directions list the links in opposite orders.
TEST_CASE("state-dependent keeps the digits of a doubly exponential tail") {
  constexpr int kCapacity = 14;
  constexpr double kErlangs = 16;
  const auto head = [&](double full) {
    double above = 0;
    double tail = full;
    for (int i = kCapacity; i > 0; --i) {
      const double next = std::sqrt(tail * tail + 2 * i * (tail - above) / kErlangs);
      above = tail;
      tail = next;
    }
    return tail;
  };
  double low = -300;
  double high = 0;
  while (high - low > 1e-11) (head(std::exp((low + high) / 2)) > 1 ? high : low) = (low + high) / 2;
  ScenarioSpec spec = with_nodes(2);
  spec.links = {{0, 1, kCapacity}, {0, 1, kCapacity}};
  spec.demands = {{0, 1, {}, kErlangs / 2}, {1, 0, {}, kErlangs / 2}};
  spec.routing = {.policy = Policy::max_residual,
                  .routes = {{0, 1, {{0}, {1}}}, {1, 0, {{1}, {0}}}}};
  const Solution solution = steered(Scenario(spec), "state-dependent");
  REQUIRE(solution.end == SolveEnd::converged);
  CHECK(2 * low < std::log(1e-20));
  CHECK(std::abs(std::log(solution.blocking.network) - 2 * low) < 1e-4);
}

TEST_CASE("bottleneck-mode is near Erlang's formula for links that pool") {
  for (const int count : {1, 2, 4}) {
    for (const double load : {0.7, 0.85, 1.0, 1.5, 10.0}) {
      const double erlangs = load * 120;
      const Solution solution =
          steered(parallel_links(count, 120 / count, erlangs), "bottleneck-mode");
      const double ratio = solution.blocking.network / erlang_loss(erlangs, 120);
      CAPTURE(count, load, ratio);
      REQUIRE(solution.end == SolveEnd::converged);
      CHECK(std::abs(std::log(ratio)) < std::log(1.15));
    }
  }
}

TEST_CASE("bottleneck-mode is within a factor of 1.5 of a triangle's exact blocking") {
  for (const double erlangs : {3.0, 5.0}) {
    const Scenario scenario(complete_network(3, 8, erlangs, Policy::max_residual));
    const double truth = steered(scenario, "exact").blocking.network;
    const double found = steered(scenario, "bottleneck-mode").blocking.network;
    CAPTURE(erlangs, truth, found);
    CHECK(std::abs(std::log(found / truth)) < std::log(1.5));
  }
}

// In these networks a strong force lowers the mode. Counting such states gives a blocking near 1.
// They are loaded heavily enough for reduced-load to be a fair reference.
TEST_CASE("bottleneck-mode ends its integral where the mode stops rising") {
  for (const std::uint64_t seed : {307, 467, 768, 1117, 1148, 1338}) {
    const Scenario scenario(
        random_network({.seed = seed,
                        .load = seed % 5 == 2 ? 0.6 : 2.0,
                        .policy = seed % 2 == 0 ? Policy::max_residual : Policy::least_loaded,
                        .reservation = seed % 3 == 0,
                        .link_reservation = seed % 4 == 0}));
    CAPTURE(seed);
    CHECK(std::abs(steered(scenario, "bottleneck-mode").blocking.network -
                   solve(scenario).blocking.network) < 0.05);
  }
}

TEST_CASE("the methods with state-dependent loads take irregular networks at any load") {
  for (const char* method : {"state-dependent", "bottleneck-mode"}) {
    for (std::uint64_t seed = 0; seed < 40; ++seed) {
      const std::vector loads{1e-3, 0.2, 0.6, 2.0, 1e3};
      const Scenario scenario(
          random_network({.seed = seed,
                          .load = loads[seed % loads.size()],
                          .policy = seed % 2 == 0 ? Policy::max_residual : Policy::least_loaded,
                          .reservation = seed % 3 == 0,
                          .link_reservation = seed % 4 == 0}));
      const Solution solution = steered(scenario, method);
      CAPTURE(method, seed);
      CHECK(solution.end == SolveEnd::converged);
      REQUIRE(solution.blocking.links.size() == scenario.links().size());
      for (std::size_t d = 0; d < scenario.demands().size(); ++d) {
        const double blocking = solution.blocking.demands[d];
        CHECK((scenario.can_carry(scenario.demands()[d]) ? blocking >= 0 : blocking == 1));
      }
    }
    CHECK(steered(parallel_links(2, 5, 0), method).blocking.demands.front() == 0);
    CHECK(steered(parallel_links(2, 0, 3), method).blocking.network == 1);
  }
}

TEST_CASE("the methods with state-dependent loads obey their options and controls") {
  const Scenario scenario(planned_mesh(12, 5, Policy::max_residual, 60));
  for (const char* name : {"state-dependent", "bottleneck-mode"}) {
    const Method method = parse_method(name);
    CHECK(steered(scenario, name, 1).blocking.demands ==
          steered(scenario, name, 3).blocking.demands);
    CHECK(solve(scenario, {.method = method, .max_iterations = 1}).end == SolveEnd::not_converged);

    std::vector<double> shares;
    Control control;
    control.progress = [&](const Progress& progress) { shares.push_back(progress.fraction); };
    solve(scenario, {.method = method}, control);
    REQUIRE(!shares.empty());
    CHECK(std::is_sorted(shares.begin(), shares.end()));
    CHECK(shares.back() == 1);

    std::stop_source source;
    control.stop = source.get_token();
    control.progress = [&](const Progress&) { source.request_stop(); };
    for (int run = 0; run < 2; ++run) {  // while it runs, and then before it starts
      const Solution solution = solve(scenario, {.method = method}, control);
      CHECK(solution.end == SolveEnd::interrupted);
      CHECK(solution.blocking.demands.size() == scenario.demands().size());
    }
  }
}

TEST_CASE("the methods with state-dependent loads refuse other policies by name") {
  CHECK_THROWS_WITH(
      steered(Scenario(complete_network(4, 5, 3, Policy::sticky_random)), "state-dependent"),
      ContainsSubstring("sticky-random"));
  CHECK_THROWS_WITH(
      steered(Scenario(complete_network(4, 5, 3, Policy::sequential)), "bottleneck-mode"),
      ContainsSubstring("sequential"));
}

TEST_CASE("bottleneck-mode refuses more links than its covariances allow") {
  ScenarioSpec spec = parallel_links(2, 5, 3).spec();
  spec.links.resize(1001, spec.links.front());
  CHECK_THROWS_WITH(steered(Scenario(spec), "bottleneck-mode"), ContainsSubstring("1000 links"));
}

}  // namespace lossnet::testing

// That the intervals of splitting hold the exact blocking.
#include <oneapi/tbb/parallel_for.h>

#include <cmath>
#include <cstdio>

#include "lossnet/compare.hpp"
#include "rare_scenarios.hpp"
#include "support/catch.hpp"

namespace lossnet::testing {
namespace {

struct RareRecord {
  struct Share {
    void add(const BlockingEstimate& estimate, double truth) {
      all += 1;
      held += estimate.low <= truth && truth <= estimate.high ? 1 : 0;
    }
    // A run's intervals may all miss together, so the tolerance counts runs: four standard errors.
    void check(double runs) const { CHECK(held >= all * (0.95 - 4 * std::sqrt(0.0475 / runs))); }
    [[nodiscard]] double percent() const { return 100 * held / all; }

    double held = 0;
    double all = 0;
  };

  // Returns the exact blocking of the network.
  double add(const Scenario& scenario, std::size_t seeds, double precision) {
    const Blocking exact = solve(scenario, {.method = Method::exact}).blocking;
    std::vector<SimulationResult> runs(seeds);
    tbb::parallel_for(std::size_t{0}, seeds, [&](std::size_t i) {
      runs[i] =
          simulate(scenario, {.seed = first_seed + i, .precision = precision}, {.threads = 1});
    });
    first_seed += seeds;
    for (const SimulationResult& run : runs) {
      CHECK(run.estimator == Estimator::splitting);
      network.add(run.network, exact.network);
      for (std::size_t d = 0; d < run.demands.size(); ++d) {
        const bool has_estimate = run.demands[d].evidence == Evidence::estimated;
        (has_estimate ? demands : bounds).add(run.demands[d], exact.demands[d]);
      }
    }
    return exact.network;
  }

  void check() const {
    for (const Share& share : {network, demands, bounds}) share.check(network.all);
  }

  std::uint64_t first_seed = 1;
  Share network{};
  Share demands{};
  Share bounds{};
};

}  // namespace

TEST_CASE("intervals hold where blocking is rare", "[rare]") {
  RareRecord record;
  for (const auto& [name, spec] : rare_scenarios()) {
    CAPTURE(name);
    if (kThinning > 1 && spec.nodes.size() != 3) continue;
    const double blocking = record.add(Scenario(spec), sample_size(4), 0.3);
    CHECK((blocking > 1e-14 && blocking < 1e-6));
  }
  record.check();
  CHECK(record.demands.all >= record.network.all);
}

// With this seed the pilot's plain run passes through a state of probability 1e-5.
TEST_CASE("a lucky state does not mislead the pilot of splitting", "[rare]") {
  RareRecord record{.first_seed = 10'005};
  record.add(Scenario(rare_scenarios().at(8).spec), 1, 0.2);
  CHECK(record.demands.all == 2);
  record.check();
}

// Each of the 60 pools gets too little effort, though now and then one shows a small spread.
TEST_CASE("a demand does not owe its estimate to luck", "[rare]") {
  if (kThinning > 1) return;
  RareRecord record;
  record.add(Scenario(rare_scenarios().at(14).spec), 2, 0.2);
  CHECK(record.demands.all == 0);
  record.check();
}

// A full cut blocks only the one call in twelve that draws its alternate.
TEST_CASE("the pilot of splitting finds cuts that block few of their calls", "[rare]") {
  if (kThinning > 1) return;
  ScenarioSpec spec = rare_scenarios().at(10).spec;
  spec.links.assign(13, {0, 1, 1});
  spec.links[0].capacity = 16;
  spec.routing.max_routes = 13;
  RareRecord record;
  record.add(Scenario(spec), 4, 0.3);
  CHECK(record.network.held >= 3);
}

// Prints the table of docs/rare.md.
TEST_CASE("the coverage of splitting", "[.rare-table]") {
  std::uint64_t first_seed = 1000;
  for (const auto& [name, spec] : rare_scenarios()) {
    RareRecord record{.first_seed = first_seed += 1000};
    const double blocking = record.add(Scenario(spec), 300, 0.2);
    std::printf("| %s | %.1e | %.1f | %.1f | %.0f | %.0f of %.0f |\n", name.c_str(), blocking,
                record.network.percent(), record.demands.percent(),
                100 * record.demands.all / (record.demands.all + record.bounds.all),
                record.bounds.held, record.bounds.all);
    std::fflush(stdout);
    record.check();
  }
}

}  // namespace lossnet::testing

#include "lossnet/dimension.hpp"

#include <algorithm>
#include <cmath>

#include "lossnet/erlang.hpp"
#include "lossnet/error.hpp"
#include "lossnet/outage.hpp"
#include "lossnet/scenario_file.hpp"
#include "planning/dimension/findings.hpp"
#include "planning/dimension/problem.hpp"
#include "support/catch.hpp"
#include "support/networks.hpp"
#include "support/reference.hpp"

namespace lossnet {
namespace {

Scenario paper_link() { return load_scenario(testing::source_path("configs/multirate-link.toml")); }

bool meets_targets(const Scenario& scenario, const std::map<ClassId, double>& targets) {
  Solution solution = solve(scenario);
  if (solution.end != SolveEnd::converged) return false;
  solution.other_fixed_points.push_back(solution.blocking);
  for (std::size_t d = 0; d < scenario.demands().size(); ++d) {
    const Demand& demand = scenario.demands()[d];
    if (demand.erlangs == 0 || !targets.contains(demand.traffic_class)) continue;
    if (scenario.routes(demand.pair).empty()) continue;
    for (const Blocking& point : solution.other_fixed_points) {
      if (point.demands[d] > targets.at(demand.traffic_class)) return false;
    }
  }
  return true;
}

void check_no_link_can_shrink(const Scenario& design, const std::map<ClassId, double>& targets) {
  CHECK(meets_targets(design, targets));
  for (LinkId l = 0; l < std::ssize(design.links()); ++l) {
    int guaranteed = 0;
    for (ClassId s = 0; s < std::ssize(design.classes()); ++s) guaranteed += design.guarantee(l, s);
    ScenarioSpec spec = design.spec();
    while (--spec.links[l].capacity >= guaranteed) {
      CAPTURE(l, spec.links[l].capacity);
      CHECK_FALSE(meets_targets(design.varied(spec), targets));
    }
  }
}

TEST_CASE("Erlang's formula keeps its digits", "[dimension]") {
  const auto near = [](double value, double share) { return Approx(value).epsilon(share); };
  CHECK(erlang_ln_blocking(120, 100) == near(-1.62826407041, 1e-11));
  CHECK(erlang_ln_blocking(12000, 10000) == near(-1.78927734649, 1e-11));
  CHECK(erlang_ln_blocking(20, 100) == near(-84.1661482002, 1e-11));
  CHECK(erlang_ln_blocking(200, 10000) == near(-29325.7541713, 1e-11));
  CHECK(std::exp(erlang_ln_blocking(900, 1000)) == near(5.92986e-5, 1e-5));
  CHECK(std::exp(erlang_ln_blocking(170, 171)) == near(0.0552, 1e-3));
  CHECK(std::exp(erlang_ln_blocking(0, 10)) == 0);
  CHECK(erlang_ln_blocking(3, 0) == 0);
  for (const int circuits : {1, 7, 999, 1000, 5000}) {
    for (const double share : {0.8, 0.999, 1.0, 3.0}) {
      CHECK(std::exp(erlang_ln_blocking(share * circuits, circuits)) ==
            near(testing::erlang_b(share * circuits, circuits), 1e-11));
    }
  }
  // Ramanujan: 1 / B(n, n) = √(πn / 2) + 2/3 + O(1 / √n); then one step of the recursion.
  const double inverse = std::sqrt(std::acos(-1.0) * 1e9 / 2) + 2.0 / 3;
  CHECK(std::exp(-erlang_ln_blocking(1e9, 1'000'000'000)) == near(inverse, 1e-9));
  CHECK(std::exp(-erlang_ln_blocking(1e9, 1'000'000'001)) == near(1 + inverse * (1 + 1e-9), 1e-9));
}

TEST_CASE("Erlang's formula is inverted", "[dimension]") {
  CHECK(erlang_load(31, 0.02) == Approx(22.827).margin(5e-4));
  CHECK(erlang_load(1, 1e-200) * 1e200 == Approx(1).epsilon(1e-12));
  CHECK(erlang_load(5, 0) == 0);
  CHECK(erlang_circuits(22.82, 0.02) == 31);
  CHECK(erlang_circuits(22.83, 0.02) == 32);
  CHECK(erlang_circuits(1, 0.2) == 2);
  CHECK(erlang_circuits(1, 0.5) == 1);
  CHECK(erlang_circuits(9, 1) == 0);
  CHECK(erlang_circuits(0, 0) == 1);
  CHECK_THROWS_AS(erlang_circuits(1, 0), InputError);
  CHECK_THROWS_AS(erlang_circuits(1, 1.5), InputError);
  CHECK_THROWS_AS(erlang_load(0, 0.1), InputError);
  CHECK_THROWS_AS(erlang_load(3, 1), InputError);
}

TEST_CASE("The paper's link needs 58 units and a guarantee of 20", "[dimension]") {
  DimensionOptions options{.targets = {{0, 0.02}, {1, 0.02}, {2, 0.02}}, .protect = {{0, 0.12}}};
  const Dimensioning result = dimension(paper_link(), options);
  CHECK(result.unprotected->cost == 58);
  CHECK(result.design.cost == 58);
  CHECK(result.design.scenario.guarantee(0, 0) == 20);
  CHECK(result.design.blocking.classes[1] == Approx(0.0168493).epsilon(1e-5));

  options.protect[0] = 0.01;  // B(3, 7) = 0.022 and B(3, 8) = 0.008
  const CapacityDesign raised = dimension(paper_link(), options).design;
  CHECK(raised.scenario.guarantee(0, 0) == 32);
  CHECK(raised.cost > 58);
  check_no_link_can_shrink(raised.scenario, options.targets);

  ScenarioSpec spec = paper_link().spec();
  spec.classes[0].reserve = 3;
  CHECK(dimension(Scenario(spec), options).design.scenario.guarantee(0, 0) == 35);
  spec.classes[0].guarantee = 40;
  CHECK(dimension(Scenario(spec), options).design.scenario.guarantee(0, 0) == 40);
}

TEST_CASE("Blocking that is not monotone in the capacity is scanned", "[dimension]") {
  ScenarioSpec spec = testing::single_link(1, 1);
  spec.classes = {{"narrow", 1}, {"wide", 10}};
  spec.demands = {{0, 1, 0, 1}, {0, 1, 1, 2}};
  planning::CapacityCurve curve(Scenario(spec), 0, {1, 2});
  CHECK(curve.at(17)[0] == Approx(5e-5).margin(5e-6));
  CHECK(curve.at(20)[0] == Approx(0.197).margin(5e-4));
  const CapacityDesign design = dimension(Scenario(spec), {.targets = {{0, 1e-4}}}).design;
  CHECK(design.cost == 7);  // B(1, 6) = 5e-4 and B(1, 7) = 7e-5
  std::vector<int> misses;
  for (int& capacity = spec.links[0].capacity = 8; capacity < 200; ++capacity) {
    if (!meets_targets(Scenario(spec), {{0, 1e-4}})) misses.push_back(capacity);
  }
  CHECK(design.larger_misses == misses);
}

TEST_CASE("No link of a dimensioned network can be smaller", "[dimension]") {
  std::uint64_t seed = 0;
  for (const Policy policy : {Policy::fixed, Policy::fixed, Policy::fixed, Policy::sequential,
                              Policy::max_residual, Policy::random_alternate}) {
    CAPTURE(++seed);
    const Scenario scenario(testing::random_network({.seed = seed,
                                                     .links = 5,
                                                     .capacity = 8,
                                                     .demands = 10,
                                                     .max_routes = 2,
                                                     .policy = policy,
                                                     .reservation = seed % 2 == 0,
                                                     .guarantees = seed == 3}));
    DimensionOptions options{.targets = {{0, 0.02}, {1, 0.1}}};
    const Dimensioning result = dimension(scenario, options, {.threads = 1});
    CHECK(result.design.exhaustive);
    check_no_link_can_shrink(result.design.scenario, options.targets);
    CHECK(dimension(scenario, options).design.blocking.network == result.design.blocking.network);
  }
}

TEST_CASE("A search that follows one fixed point still designs for the worse", "[dimension]") {
  const Scenario triangle = load_scenario(testing::source_path("configs/bistable-triangle.toml"));
  const DimensionOptions options{.targets = {{0, 0.02}}};
  check_no_link_can_shrink(dimension(triangle, options).design.scenario, options.targets);
}

TEST_CASE("Protection holds end to end, and a demand with no route is named", "[dimension]") {
  ScenarioSpec spec{.nodes = {{"A"}, {"B"}, {"C"}, {"D"}},
                    .links = {{0, 1, 1}, {1, 2, 1}},
                    .classes = {{"wide", 3}, {"narrow", 1}},
                    .demands = {{0, 2, 0, 2}, {0, 1, 1, 9}, {1, 2, 1, 5}, {0, 3, 1, 1}}};
  const DimensionOptions options{.targets = {{0, 0.02}, {1, 0.02}}, .protect = {{0, 0.05}}};
  const Dimensioning result = dimension(Scenario(spec), options);
  CHECK(result.unreachable == std::vector<std::size_t>{3});
  check_no_link_can_shrink(result.design.scenario, options.targets);
  spec = result.design.scenario.spec();
  spec.demands[1].load = spec.demands[2].load = 1e5;
  CHECK(solve(Scenario(spec), {.method = Method::exact}).blocking.demands[0] <= 0.05);
  CHECK_THROWS_AS(dimension(Scenario(spec), {}), InputError);
  CHECK_THROWS_AS(dimension(Scenario(spec), {.targets = {{0, 0.1}}, .cost = Metric::length}),
                  InputError);
}

TEST_CASE("One link gets whole modules, on top of what it keeps", "[dimension]") {
  const Scenario link(testing::single_link(7, 22.82));  // which needs 31 units at 2 %
  DimensionOptions options{.targets = {{0, 0.02}}, .module = 10};
  CHECK(dimension(link, options).design.cost == 40);
  options.keep = true;
  const Dimensioning result = dimension(link, options);
  CHECK(result.design.cost == 37);
  const planning::Findings findings = planning::dimension_findings(result, options);
  CHECK(findings.summary.at(0) == "The targets need 37 units.");
  CHECK(findings.fields.back().value == planning::Cell(30.0));
  CHECK(dimension(Scenario(testing::single_link(50, 22.82)), options).design.cost == 50);
  options.module = 0;
  CHECK_THROWS_AS(dimension(link, options), InputError);

  // The guarantee is in units, as it is without modules.
  ScenarioSpec spec = paper_link().spec();
  spec.links[0].capacity = 3;
  options = {.targets = {{0, 0.02}}, .protect = {{0, 0.01}}, .module = 10, .keep = true};
  const Scenario guarded = dimension(Scenario(spec), options).design.scenario;
  CHECK(guarded.guarantee(0, 0) == 32);
  CHECK(guarded.links()[0].capacity % 10 == 3);
  CHECK(meets_targets(guarded, options.targets));
}

TEST_CASE("A design survives each failure, and no module of it is spare", "[dimension]") {
  // A ring with a chord, and a node that hangs on one link.
  ScenarioSpec spec{.nodes = {{"A"}, {"B"}, {"C"}, {"D"}, {"E"}},
                    .links = {{0, 1, 4}, {1, 2, 4}, {2, 3, 4}, {3, 0, 70}, {0, 2, 4}, {3, 4, 4}},
                    .demands = {{0, 1, 0, 9}, {0, 2, 0, 6}, {1, 3, 0, 7}, {2, 4, 0, 3}}};
  spec.routing.policy = GENERATE(Policy::fixed, Policy::sequential, Policy::max_residual);
  const bool keep = GENERATE(false, true);
  const DimensionOptions options{.targets = {{0, 0.01}},
                                 .module = keep ? 3 : 1,
                                 .keep = keep,
                                 .failure_targets = {{0, 0.05}},
                                 .keep_routes = keep};
  std::vector<double> fractions;
  const Dimensioning result =
      dimension(Scenario(spec), options,
                {.progress = [&](const Progress& now) { fractions.push_back(now.fraction); }});
  CHECK(std::ranges::is_sorted(fractions));
  CHECK(fractions.back() == 1);

  const auto survives = [&](const Scenario& design) {
    bool met = meets_targets(design, options.targets);
    for (LinkId l = 0; met && l < std::ssize(design.links()); ++l) {
      met = meets_targets(with_links_down(design, {l}, keep), options.failure_targets);
    }
    return met;
  };
  const Scenario& design = result.design.scenario;
  CHECK(survives(design));
  for (std::size_t l = 0; l < spec.links.size(); ++l) {
    CAPTURE(spec.routing.policy, keep, l);
    ScenarioSpec smaller = design.spec();
    const int added = smaller.links[l].capacity - (keep ? spec.links[l].capacity : 0);
    CHECK((added >= 0 && added % options.module == 0));
    smaller.links[l].capacity -= options.module;
    if (added > 0) CHECK_FALSE(survives(design.varied(smaller)));
  }
  CHECK(result.design.failures.at(5).disconnected == std::vector<std::size_t>{3});
  const planning::Findings findings = planning::dimension_findings(result, options);
  CHECK(findings.status == planning::Status::unmet);
  CHECK(findings.summary.at(0).find("--by simulation") != std::string::npos);
}

}  // namespace
}  // namespace lossnet

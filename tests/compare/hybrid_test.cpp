#include "lossnet/hybrid.hpp"

#include <cmath>
#include <sstream>

#include "lossnet/error.hpp"
#include "lossnet/scenario_file.hpp"
#include "support/catch.hpp"
#include "support/reference.hpp"

namespace lossnet {
namespace {

// Intervals of five standard deviations.
HybridOptions five_sigma_hybrid() {
  return {.simulation = {.calls = 400'000, .confidence = 1 - 5.7e-7}};
}

void check_covers(const Interval& interval, double truth) {
  CHECK(interval.low <= truth);
  CHECK(truth <= interval.high);
  CHECK(interval.high - interval.low < truth / 2);
}

// A line A-B-C-D whose first link is the group.
ScenarioSpec line_with_group(Policy policy) {
  return {.nodes = {{"A", "g"}, {"B", "g"}, {"C", "h"}, {"D", "h"}},
          .links = {{0, 1, 10}, {1, 2, 12}, {2, 3, 9}},
          .uniform = 3,
          .routing = {.policy = policy}};
}

TEST_CASE("a group of one link gives the Erlang fixed point") {
  const Solution flat = solve(Scenario(line_with_group(Policy::fixed)));
  for (const Policy policy : {Policy::fixed, Policy::hierarchical}) {
    const Hybrid hybrid =
        evaluate_hybrid(Scenario(line_with_group(policy)), "g", five_sigma_hybrid());
    REQUIRE(hybrid.end == SolveEnd::converged);
    const double noise = hybrid.demands[0].high - hybrid.demands[0].low;
    for (std::size_t d = 0; d < 6; ++d) {
      CHECK(std::abs(hybrid.demands[d].value - flat.blocking.demands[d]) < noise);
      CHECK(std::isnan(hybrid.demands[d].low) == (d >= 3));  // only A's calls meet the group
    }
    CHECK(noise < 0.03);
  }
}

TEST_CASE("a group that holds the whole network, subgroups included, is the simulation") {
  ScenarioSpec spec = load_scenario(testing::source_path("configs/hierarchy21.toml")).spec();
  for (Node& node : spec.nodes) node.group = "all/" + node.group;
  spec.scale = 1.5;
  for (const Policy policy : {Policy::fixed, Policy::hierarchical}) {
    spec.routing.policy = policy;
    const Scenario scenario(spec);
    const Hybrid hybrid = evaluate_hybrid(scenario, "all", five_sigma_hybrid());
    const BlockingEstimate full = simulate(scenario, five_sigma_hybrid().simulation).network;
    CHECK(hybrid.rounds == 1);
    CHECK(std::abs(hybrid.network.value - full.blocking) < full.high - full.low);
  }
}

TEST_CASE("a route that crosses the group twice takes both stretches at once") {
  // The two equal links in the group fill together, so they block as one.
  const Scenario scenario({.nodes = {{"A", "g"}, {"B", "g"}, {"X"}, {"C", "g"}, {"D", "g"}},
                           .links = {{1, 0, 5}, {1, 2, 99}, {2, 3, 99}, {4, 3, 5}},
                           .demands = {{0, 4, {}, 4}}});
  check_covers(evaluate_hybrid(scenario, "g", five_sigma_hybrid()).network,
               testing::erlang_b(4, 5));
}

TEST_CASE("the group is offered only the calls whose way leads through it") {
  // The direct link is down, so every call goes by the group.
  const Scenario scenario({.nodes = {{"S"}, {"A", "g"}, {"B", "g"}, {"T"}},
                           .links = {{0, 3, 0}, {0, 1, 60}, {1, 2, 5}, {2, 3, 60}},
                           .demands = {{0, 3, {}, 4}},
                           .routing = {.policy = Policy::hierarchical}});
  check_covers(evaluate_hybrid(scenario, "g", five_sigma_hybrid()).network,
               testing::erlang_b(4, 5));
}

TEST_CASE("the hybrid is near the exact blocking if ways differ in what they lose in a group") {
  const Scenario scenario({.nodes = {{"A", "g"}, {"B", "g"}, {"C", "h"}, {"D", "h"}},
                           .links = {{0, 2, 10}, {1, 2, 10}, {0, 1, GENERATE(0, 1)}, {2, 3, 30}},
                           .demands = {{0, 3, {}, 5}},
                           .routing = {.policy = Policy::hierarchical}});
  const Hybrid hybrid = evaluate_hybrid(scenario, GENERATE("g", "h"), five_sigma_hybrid());
  REQUIRE(hybrid.end == SolveEnd::converged);
  const double exact = solve(scenario, {.method = Method::exact}).blocking.network;
  CHECK(hybrid.network.value == Approx(exact).epsilon(0.15));
  // A group of one link is an Erlang system, so simulating it changes nothing but for noise.
  const double solved = solve(scenario, {.method = Method::hierarchical}).blocking.network;
  CHECK(std::abs(hybrid.network.value - solved) <= hybrid.network.high - hybrid.network.low + 1e-6);
}

TEST_CASE("the link model need not handle guarantees that only the simulated group has") {
  ScenarioSpec spec = line_with_group(GENERATE(Policy::fixed, Policy::hierarchical));
  spec.links[0].guarantee[0] = 2;
  const HybridOptions options{{.calls = 20'000}, {.link_model = LinkModel::chain}};
  CHECK(evaluate_hybrid(Scenario(spec), "g", options).end == SolveEnd::converged);
}

TEST_CASE("a group that is offered no load still gives every demand its blocking") {
  ScenarioSpec spec = line_with_group(GENERATE(Policy::fixed, Policy::hierarchical));
  spec.uniform = {};
  const HybridOptions options{
      .simulation = {.calls = 2000, .estimator = GENERATE(Estimator::state, Estimator::count)}};
  const auto evaluate = [&] { return evaluate_hybrid(Scenario(spec), "g", options); };

  spec.demands = {{1, 2, {}, 9}, {0, 2, {}, 0}};
  CHECK(evaluate().demands[1].value == Approx(testing::erlang_b(9, 12)));
  spec.links[0].capacity = 0;
  CHECK(evaluate().demands[1].value == Approx(1));

  spec.links = {{0, 1, 10}, {1, 2, 0}, {2, 3, 500}};
  spec.demands = {{0, 3, {}, 4}, {2, 3, {}, 1}};
  const Hybrid cut = evaluate();
  CHECK(cut.demands[0].value == 1);
  CHECK(cut.network.value == Approx(0.8));
  CHECK(cut.classes[0].value == Approx(0.8));
}

TEST_CASE("a demand without load takes the way that a call would") {
  const Scenario scenario({.nodes = {{"S"}, {"A", "g"}, {"B", "g"}, {"T"}},
                           .links = {{0, 3, 0}, {0, 1, 60}, {1, 2, 5}, {2, 3, 60}},
                           .demands = {{0, 3, {}, 0}, {1, 2, {}, 4}},
                           .routing = {.policy = Policy::hierarchical}});
  check_covers(evaluate_hybrid(scenario, "g", five_sigma_hybrid()).demands[0],
               testing::erlang_b(4, 5));
}

TEST_CASE("a demand with no call counted in the group is named, and the network keeps its value") {
  const Scenario scenario({.nodes = {{"A", "g"}, {"B", "g"}, {"C", "g"}},
                           .links = {{0, 1, 5}, {1, 2, 5}},
                           .demands = {{0, 1, {}, 4}, {0, 2, {}, 1e-12}}});
  HybridOptions options = five_sigma_hybrid();
  options.simulation.estimator = Estimator::count;
  const Hybrid hybrid = evaluate_hybrid(scenario, "g", options);
  check_covers(hybrid.network, testing::erlang_b(4, 5));
  CHECK(hybrid.network.value >= hybrid.network.low);
  CHECK(hybrid.demands[1].high == 1);
  CHECK_THAT(hybrid.warnings.at(0), ContainsSubstring("only the bounds hold for A -> C"));
}

TEST_CASE("the hybrid does not depend on threads, and says when its rounds ran out") {
  const Scenario scenario(line_with_group(Policy::fixed));
  HybridOptions options = five_sigma_hybrid();
  options.max_rounds = 1;
  const HybridComparison one{evaluate_hybrid(scenario, "g", options, {.threads = 1}), {}};
  CHECK(one.hybrid.network.value ==
        evaluate_hybrid(scenario, "g", options, {.threads = 2}).network.value);
  for (const Format format : {Format::table, Format::csv, Format::json}) {
    std::ostringstream out;
    write_results(out, scenario, one, {format});
    CHECK(out.str().find("not-converged") != std::string::npos);
  }
}

TEST_CASE("the hybrid refuses what it cannot treat") {
  ScenarioSpec spec = line_with_group(Policy::sequential);
  CHECK_THROWS_WITH(evaluate_hybrid(Scenario(spec), "g"),
                    ContainsSubstring("does not handle alternate routing, such as sequential"));
  spec.routing.policy = Policy::fixed;
  CHECK_THROWS_AS(evaluate_hybrid(Scenario(spec), "east"), InputError);
  spec.nodes[1].group = "h";
  CHECK_THROWS_AS(evaluate_hybrid(Scenario(spec), "g"), InputError);
}

}  // namespace
}  // namespace lossnet

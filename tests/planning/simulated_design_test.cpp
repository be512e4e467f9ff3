// Dimensioning by simulation, against exact answers.
#include <cmath>
#include <numeric>

#include "lossnet/dimension.hpp"
#include "planning/dimension/simulated/local_model.hpp"
#include "sim/estimators/link_effects.hpp"
#include "support/catch.hpp"
#include "support/networks.hpp"

namespace lossnet::testing {
namespace {

DimensionOptions simulated_for(double target, double calls = 2e6) {
  return {.targets = {{0, target}},
          .by_simulation = SimulationOptions{.calls = std::max(200'000U, sample_size(calls))}};
}

int units_of(const Scenario& scenario) {
  int units = 0;
  for (const Link& link : scenario.links()) units += link.capacity;
  return units;
}

double worst_exact(const Scenario& scenario) {
  return std::ranges::max(solve(scenario, {.method = Method::exact}).blocking.demands);
}

// Two parallel links that one demand takes in any order act as one group.
ScenarioSpec pooled_pair(double erlangs, Policy policy) {
  ScenarioSpec spec = single_link(20, erlangs);
  spec.links.push_back({0, 1, 10});
  spec.routing.policy = policy;
  return spec;
}

}  // namespace

// Erlang's formula for 20 Erlangs is 0.0128 on 29 circuits, and 0.00846 on 30.
TEST_CASE("a design by simulation has the circuits of Erlang's formula, under any policy") {
  const Policy policy =
      GENERATE(Policy::sequential, Policy::max_residual, parse_policy("min-hop-residual"));
  const Dimensioning result = dimension(Scenario(pooled_pair(20, policy)), simulated_for(0.01));
  REQUIRE(result.design.checks.size() == 1);
  CHECK(result.design.checks[0].simultaneous);
  CHECK(result.design.checks[0].demands[0].high <= 0.01);
  CHECK(units_of(result.design.scenario) >= 30);
  CHECK(units_of(result.design.scenario) <= (kThinning == 1 ? 30 : 32));
}

TEST_CASE("simulation corrects a design that misses its target") {
  const Scenario triangle(complete_network(3, 5, 3, Policy::sequential));
  CHECK(worst_exact(dimension(triangle, {.targets = {{0, 0.002}}}).design.scenario) > 0.002);
  const Dimensioning result = dimension(triangle, simulated_for(0.002), {.threads = 1});
  CHECK(worst_exact(result.design.scenario) <= 0.002);
  if (kThinning > 1) return;
  for (std::size_t l = 0; l < 3; ++l) {
    ScenarioSpec smaller = result.design.scenario.spec();
    smaller.links[l].capacity -= 2;
    CHECK(worst_exact(Scenario(smaller)) > 0.002);
  }
  CHECK(dimension(triangle, simulated_for(0.002), {.threads = 2}).design.blocking.demands ==
        result.design.blocking.demands);
}

// Erlang's formula for 5 Erlangs is 1.06e-6 on 19 circuits, 2.6e-7 on 20 and 6.3e-8 on 21.
TEST_CASE("a small target is reached by splitting") {
  if (kThinning > 1) return;
  const Dimensioning result =
      dimension(Scenario(pooled_pair(5, Policy::sequential)), simulated_for(5e-7, 3e6));
  REQUIRE(result.design.checks.size() == 1);
  CHECK(result.design.checks[0].estimator == Estimator::splitting);
  CHECK(units_of(result.design.scenario) == 20);
}

// Erlang's formula for 1 Erlang is 0.0031 on 5 circuits, and 0.00051 on 6.
TEST_CASE("a design by simulation counts in whole calls where all are wide") {
  ScenarioSpec spec = single_link(14, 1);
  spec.classes = {{.bandwidth = 10}};
  DimensionOptions options = simulated_for(0.002);
  options.keep = GENERATE(false, true);
  CHECK(units_of(dimension(Scenario(spec), options).design.scenario) == 60);
}

// With either link down, the other alone needs the 30 circuits.
TEST_CASE("a design by simulation takes modules, present capacity and failures") {
  DimensionOptions options = simulated_for(0.01, 1e6);
  options.module = 6;
  options.keep = true;
  options.failure_targets = options.targets;
  const Dimensioning result = dimension(Scenario(pooled_pair(20, Policy::sequential)), options);
  CHECK(result.design.checks.size() == 3);
  CHECK(result.design.scenario.links()[0].capacity == 32);
  CHECK(result.design.scenario.links()[1].capacity == 34);
}

TEST_CASE("a stopped design by simulation is not met") {
  std::stop_source stop;
  const auto halt = [&](const Progress& progress) {
    if (progress.fraction > 0.2) stop.request_stop();
  };
  const Dimensioning result =
      dimension(Scenario(pooled_pair(20, Policy::sequential)), simulated_for(0.01),
                {.stop = stop.get_token(), .progress = halt});
  CHECK(result.interrupted);
  CHECK_FALSE(result.design.met);
}

TEST_CASE("the samples credit the link that refuses a call") {
  ScenarioSpec spec = with_nodes(3);
  spec.links = {{0, 1, 10}, {1, 2, 50}};
  spec.demands = {{0, 2, {}, 8}};
  const sim::LinkEffects effects = sim::link_effects(Scenario(spec), 1, 200'000, {});
  CHECK(effects.saved[0] == std::vector<std::pair<LinkId, double>>{{0, 1.0}});
  // Erlang's formula for 8 Erlangs is 0.1217 on 10 circuits, and 0.0813 on 11.
  CHECK(effects.decay[0] == Approx(std::log(0.1217 / 0.0813)).epsilon(0.15));
}

TEST_CASE("the local model buys the cheaper of two links that do the same") {
  planning::LocalModel model(
      {{.cost = 1, .least = -2, .most = 20}, {.cost = 3, .least = -2, .most = 20}});
  model.add_goal(0.45, std::vector<planning::LocalModel::Effect>{{0, 1, 0.1}, {1, 1, 0.1}});
  CHECK(model.cheapest_change() == std::vector{7, -2});
}

}  // namespace lossnet::testing

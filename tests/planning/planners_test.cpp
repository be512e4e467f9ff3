// The planners with policies and methods that they do not know.
#include "planning/planners.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <sstream>

#include "lossnet/analytic_method.hpp"
#include "lossnet/calibrate.hpp"
#include "lossnet/reserve.hpp"
#include "lossnet/routing_policy.hpp"
#include "lossnet/shortcuts.hpp"
#include "planning/dimension/findings.hpp"
#include "planning/ratio/findings.hpp"
#include "planning/reserve/findings.hpp"
#include "planning/sensitivity/findings.hpp"
#include "support/catch.hpp"
#include "support/networks.hpp"
#include "support/reference.hpp"

namespace lossnet::testing {
namespace {

// It admits only the first class, and keeps one unit free. On one link of C units, that class
// therefore has the blocking E(a, C - 1).
struct SpareUnit final : RoutingPolicy {
  [[nodiscard]] std::optional<std::size_t> choose(const Arrival& call) const override {
    if (call.demand().traffic_class > 0 || !call.admits(0) || call.residual(0) < 2) return {};
    return 0;
  }
};

Scenario under_spare_unit(ScenarioSpec spec) {
  static const Policy policy = register_policy("spare-unit", std::make_shared<SpareUnit>());
  spec.routing.policy = policy;
  return Scenario(std::move(spec));
}

// A demand has the blocking 0.001 + 2^-C, with C the least capacity on its route, at any load. This
// obeys neither Erlang's formula nor Little's law, and it reports no links.
struct Halving final : AnalyticMethod {
  [[nodiscard]] MethodResult solve(const Scenario& scenario, const SolveOptions& /*options*/,
                                   const Control& /*control*/) const override {
    std::vector<double> blocking;
    for (const Demand& demand : scenario.demands()) {
      double passes = 0.999;
      for (const LinkId link : scenario.routes(demand.pair)[0]) {
        passes = std::min(passes, 0.999 - std::ldexp(1.0, -scenario.links()[link].capacity));
      }
      blocking.push_back(std::min(1.0, 1 - passes));
    }
    return {.demands = blocking};
  }
};

bool mentions(const std::vector<std::string>& lines, std::string_view text) {
  return std::ranges::any_of(lines, [&](auto& line) { return line.find(text) != line.npos; });
}

std::string as_table(const planning::Findings& findings) {
  std::ostringstream out;
  write_findings(out, findings, {.format = Format::table, .all = true});
  return out.str();
}

constexpr Method kExact = Method::exact;

TEST_CASE("the table has every planner, and none both handles and ignores a feature") {
  std::vector<std::string> names;
  for (const PlannerRow& row : all_planners()) {
    names.push_back(row.name);
    for (const Feature feature : row.support.ignores) {
      CHECK(std::ranges::count(row.support.handles, feature) == 0);
    }
  }
  CHECK(names == std::vector<std::string>{"dimension", "reserve", "sensitivity", "ratio",
                                          "shortcuts", "calibrate", "failures"});
}

TEST_CASE("no planner approximates a registered policy") {
  const Scenario link = under_spare_unit(single_link(5, 2));
  const auto by_name = ContainsSubstring("does not handle the policy spare-unit");
  CHECK_THROWS_WITH(dimension(link, {.targets = {{0, 0.02}}}), by_name);
  CHECK_THROWS_WITH(design_reservation(link), by_name);
  CHECK_THROWS_WITH(sensitivity(link), by_name && ContainsSubstring("sensitivity"));
  CHECK_THROWS_WITH(load_ratio(Scenario(single_link(5, 2)), link),
                    by_name && ContainsSubstring("the second network"));
  CHECK_THROWS_WITH(calibrate(link, {.method = CalibrationMethod::reduced_load}), by_name);
  CHECK_THROWS_WITH(
      dimension(link, {.targets = {{0, 0.02}}, .protect = {{0, 0.1}}, .solve = {.method = kExact}}),
      by_name && ContainsSubstring("protection"));
}

TEST_CASE("dimension follows a registered policy, and not the link's recursion") {
  ScenarioSpec spec = single_link(1, 2);
  spec.classes = {{"narrow", 1}, {"wide", 4}};
  spec.demands = {{0, 1, 0, 2}, {0, 1, 1, 3}};
  const DimensionOptions options{.targets = {{0, 0.02}}, .solve = {.method = kExact}};
  // E(2, 5) = 0.037 and E(2, 6) = 0.012. The wide calls, which the policy refuses, do not count.
  const CapacityDesign design = dimension(under_spare_unit(spec), options).design;
  CHECK(design.cost == 7);
  CHECK(design.blocking.demands[0] == Approx(erlang_b(2, 6)));
  CHECK(design.larger_misses.empty());

  const ScenarioSpec two{.nodes = {{"A"}, {"B"}, {"C"}},
                         .links = {{0, 1, 1}, {1, 2, 1}},
                         .demands = {{0, 1, 0, 2}, {1, 2, 0, 2}}};
  CHECK(dimension(under_spare_unit(two), options).design.cost == 14);
}

TEST_CASE("reserve, ratio and calibrate follow a registered policy") {
  const Scenario link = under_spare_unit(single_link(5, 2));
  // With r units reserved, a call needs max(2, 1 + r) free ones.
  const ReserveResult reserved =
      design_reservation(link, {.most = {3}, .solve = {.method = kExact}});
  REQUIRE(reserved.designs.size() == 4);
  for (const ReserveDesign& design : reserved.designs) {
    CHECK(design.objective == Approx(erlang_b(2, 5 - std::max(1, design.reserve[0]))));
  }

  const LoadRatio ratio = load_ratio(link, Scenario(single_link(4, 1)), {{0.1}, kExact});
  CHECK(ratio.ratios[0].value() == Approx(1).epsilon(1e-5));
  CHECK_FALSE(ratio.asymptotic.large_capacity.value);
  CHECK_THAT(ratio.asymptotic.limit.reason, ContainsSubstring("spare-unit"));

  const Calibration found = calibrate(link, {.blocking = 0.1});
  CHECK(found.method == CalibrationMethod::simulation);
  const double sigma = (found.high - found.low) / (2 * 1.96);
  CHECK(erlang_b(2 * found.scale, 4) == Approx(found.blocking).margin(5 * sigma));
}

TEST_CASE("shortcuts says what its gains leave out") {
  ScenarioSpec spec = single_link(5, 2);
  CHECK(shortcuts(Scenario(spec)).warnings.empty());
  const Shortcuts result = shortcuts(under_spare_unit(spec));
  CHECK(mentions(result.warnings, "fixed routing on first routes, not the overlay's policy spare"));
  CHECK_FALSE(result.no_bound.empty());
  spec.classes = {{.reserve = 1}};
  CHECK(mentions(shortcuts(Scenario(spec)).warnings, "ignores trunk reservation"));
}

TEST_CASE("dimension takes no bound for granted under a registered method") {
  static const Method halving = register_method("halving", std::make_shared<Halving>());
  const auto cost = [](const ScenarioSpec& spec, double target) {
    return dimension(Scenario(spec), {.targets = {{0, target}}, .solve = {.method = halving}})
        .design.cost;
  };
  // 0.001 + 2^-6 = 0.0166, and 0.001 + 2^-5 = 0.0323.
  CHECK(cost(single_link(1, 50), 0.02) == 6);
  CHECK(cost({.nodes = {{"A"}, {"B"}, {"C"}},
              .links = {{0, 1, 1}, {1, 2, 1}},
              .demands = {{0, 1, 0, 50}, {1, 2, 0, 0.001}}},
             0.02) == 12);
  CHECK_THROWS_WITH(cost(single_link(1, 1), 1e-4), ContainsSubstring("no capacity up to"));
  CHECK_THROWS_WITH(design_reservation(Scenario(single_link(5, 2)), {.solve = {.method = halving}}),
                    ContainsSubstring("halving does not handle trunk reservation"));
}

TEST_CASE("tables leave out the unnamed class, and call no difference an error") {
  using namespace planning;
  const Scenario link(single_link(5, 2));
  const SimulationOptions brief{.calls = 10'000};
  const DimensionOptions targets{.targets = {{0, 0.1}}, .protect = {{0, 0.2}}};
  for (const Findings& findings :
       {dimension_findings(dimension(link, targets), targets, brief),
        reserve_findings(link, {}, design_reservation(link), brief, {}),
        sensitivity_findings(link, {}, brief), ratio_findings(link, link, {})}) {
    CHECK_THAT(as_table(findings), !ContainsSubstring("default") && !ContainsSubstring("error"));
  }
}

}  // namespace
}  // namespace lossnet::testing

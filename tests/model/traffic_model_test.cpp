#include <string>

#include "lossnet/error.hpp"
#include "lossnet/scenario_file.hpp"
#include "support/catch.hpp"
#include "support/networks.hpp"

namespace lossnet {
namespace {

// The keys start on line 4.
Scenario with_class_keys(const std::string& keys) {
  return parse_scenario(R"(network.links = [{ from = "A", to = "B", capacity = 5 }]
traffic.uniform = 2
[[classes]]
)" + keys,
                        "net.toml");
}

TEST_CASE("a class's holding times and modulation are read, and leave its mean load alone") {
  const Scenario scenario = with_class_keys(R"(holding = 4
holding_distribution = "Gamma"
holding_cv = 0.5
[classes.modulation]
rates = [0, 3]
switching = [[0, 1], [2, 0]]
shared = true)");
  const TrafficClass& calls = scenario.classes()[0];
  CHECK(calls.holding_distribution == HoldingDistribution::gamma);
  CHECK(calls.holding_cv == 0.5);
  const Modulation modulation = calls.modulation.value_or(Modulation{});
  CHECK(modulation.rates == std::vector<double>{0, 3});
  CHECK(modulation.switching == std::vector<std::vector<double>>{{0, 1}, {2, 0}});
  CHECK(modulation.shared);
  CHECK(scenario.demands()[0].rate == 0.5);
  CHECK_FALSE(scenario.has_poisson_arrivals());
  CHECK_FALSE(scenario.has_exponential_holding());
}

TEST_CASE("mistakes in holding times and modulation are named with their line") {
  const auto modulation = [](const std::string& rates, const std::string& switching) {
    return "[classes.modulation]\nrates = " + rates + "\nswitching = " + switching;
  };
  const std::vector<std::tuple<std::string, int, std::string>> mistakes = {
      {"holding_distribution = 'gama'", 4, "did you mean \"gamma\""},
      {"holding_distribution = 'gamma'", 4, "needs holding_cv"},
      {"holding_distribution = 'pareto'", 4, "needs holding_tail"},
      {"holding_cv = 2", 4, "holding_distribution is \"exponential\""},
      {"holding_distribution = 'gamma'\nholding_tail = 2", 5, "applies to pareto"},
      {"holding_distribution = 'hyperexponential'\nholding_cv = 0.5", 5, "between 1 and 100"},
      {"holding_distribution = 'lognormal'\nholding_cv = 0", 5, "between 0.001 and 100"},
      {"holding_distribution = 'pareto'\nholding_tail = 1", 5, "between 1.01 and 1000"},
      {"[classes.modulation]\nrates = [1, 2]", 4, "lacks the key \"switching\""},
      {modulation("[1]", "[[0]]"), 5, "from 2 to 100 phases"},
      {modulation("[0, 0]", "[[0, 1], [1, 0]]"), 5, "above 0"},
      {modulation("[1, -2]", "[[0, 1], [1, 0]]"), 5, "rates[1]"},
      {modulation("[1, 2]", "[1, 1]"), 6, "must be a list"},
      {modulation("[1, 2]", "[[0, 1]]"), 6, "one row for each of the 2 phases"},
      {modulation("[1, 2]", "[[0, 1],\n[1]]"), 7, "one rate for each"},
      {modulation("[1, 2]", "[[-1, 1], [1, -1]]"), 6, "does not switch to itself"},
      {modulation("[1, 2]", "[[0, 0], [1, 0]]"), 6, "phase 0 never leads to phase 1"},
      {modulation("[1, 2]", "[[0, 1], [0, 0]]"), 6, "phase 1 never leads to phase 0"}};
  for (const auto& [keys, line, cause] : mistakes) {
    CHECK_THROWS_WITH(
        with_class_keys(keys),
        ContainsSubstring("net.toml:" + std::to_string(line) + ": ") && ContainsSubstring(cause));
  }
}

TEST_CASE("alternate routes and reservation make a network sensitive to holding times") {
  CHECK(with_class_keys("guarantee = 1").is_insensitive());
  CHECK_FALSE(with_class_keys("reserve = 1").is_insensitive());
  CHECK(Scenario(testing::complete_network(3, 5, 2, Policy::fixed)).is_insensitive());
  CHECK_FALSE(Scenario(testing::complete_network(3, 5, 2, Policy::sequential)).is_insensitive());
}

}  // namespace
}  // namespace lossnet

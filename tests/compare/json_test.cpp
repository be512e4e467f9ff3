#include <cmath>
#include <nlohmann/json.hpp>

#include "made_up.hpp"
#include "support/catch.hpp"

using namespace lossnet;
using namespace lossnet::testing;

namespace {

nlohmann::json as_json(const Scenario& scenario, const auto& result) {
  return nlohmann::json::parse(written(scenario, result, {Format::json}));
}

}  // namespace

TEST_CASE("JSON keeps every digit and every name, and has null for NaN") {
  const std::string name = "Z\xC3\xBCrich \"\\\x1b[2J";
  const Scenario scenario = star({name, "b"});
  Comparison result = made_up(scenario, {1.0 / 3, NAN}, {0.1 + 0.2, 1e-300});
  result.simulation.seed = 18'446'744'073'709'551'615U;
  auto json = as_json(scenario, result);

  auto& demands = json["simulation"]["demands"];
  CHECK(demands[0]["to"] == name);
  CHECK(demands[0]["blocking"] == 1.0 / 3);
  CHECK(demands[0]["low"] == 0.9 * (1.0 / 3));
  CHECK(demands[1].at("blocking").is_null());
  CHECK(json["simulation"]["seed"].get<std::uint64_t>() == result.simulation.seed);
  CHECK(json["simulation"]["links"][1]["utilisation"] == 0.5);

  auto& solution = json["solutions"][0];
  CHECK(solution["demands"][1]["blocking"] == 1e-300);
  CHECK(solution["links"][0]["blocking"]["voice"] == 0.1 + 0.2);
  CHECK(solution["error"]["weighted"] == result.errors[0].weighted);
}

TEST_CASE("JSON has only the parts that were computed") {
  const Scenario scenario = star({"a"});
  const Comparison result = made_up(scenario, {0.1}, {0.2});
  CHECK_FALSE(as_json(scenario, result.simulation).contains("solutions"));
  const auto solved = as_json(scenario, result.solutions);
  CHECK_FALSE(solved.contains("simulation"));
  CHECK_FALSE(solved.at("solutions").at(0).contains("error"));
}

TEST_CASE("JSON says when a solver did not converge, or was left out") {
  const Scenario scenario = star({"a"});
  Comparison result = made_up(scenario, {0.1}, {0.2});
  CHECK(as_json(scenario, result).at("warnings").empty());
  result.solutions[0].end = SolveEnd::not_converged;
  result.warnings = {"bottleneck was left out"};
  auto json = as_json(scenario, result);
  CHECK(json["solutions"][0]["converged"] == false);
  CHECK(json["solutions"][0]["status"] == "not-converged");
  CHECK_THAT(json["warnings"][0].get<std::string>(), ContainsSubstring("not converged"));
  CHECK(json["warnings"][1] == "bottleneck was left out");
}

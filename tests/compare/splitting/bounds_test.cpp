// What is derived from a simulation that has upper bounds in the place of some estimates.
#include <cmath>
#include <nlohmann/json.hpp>

#include "compare/comparison/undefined.hpp"
#include "compare/coverage/scores.hpp"
#include "compare/output/writers/text_table.hpp"
#include "lossnet/difference.hpp"
#include "lossnet/hybrid.hpp"
#include "support/catch.hpp"
#include "support/networks.hpp"
#include "support/reference.hpp"
#include "tests/compare/made_up.hpp"

namespace lossnet::testing {
namespace {

BlockingEstimate bounded_by(double high) { return {kUndefined, 0, high, Evidence::bounded}; }

// The demands have the rates 1, 2 and 3, and the first has only a bound.
Comparison partly_bounded(const Scenario& scenario, double first_approximation) {
  Comparison result = made_up(scenario, {1, 1e-12, 2e-12}, {first_approximation, 1e-12, 3e-12});
  SimulationResult& run = result.simulation;
  run.estimator = Estimator::splitting;
  run.changed_estimator = true;
  run.demands[0] = bounded_by(5e-12);
  run.network = run.classes[0] = {1e-11 / 6, 1e-12, 2e-12, Evidence::estimated};
  result.errors = {error_summary(scenario, run, result.solutions[0])};
  return result;
}

TEST_CASE("A bound can contradict an approximation, but not confirm it") {
  CHECK(position_of(2e-14, bounded_by(1e-14)) == Position::above);
  CHECK(position_of(5e-15, bounded_by(1e-14)) == Position::undefined);
  CHECK(position_of(kUndefined, bounded_by(1e-14)) == Position::undefined);
}

TEST_CASE("Errors are over the demands with an estimate, and say so") {
  const Scenario scenario = star({"a", "b", "c"});
  const Comparison result = partly_bounded(scenario, 1e-5);
  const ErrorSummary& error = result.errors[0];
  CHECK(error.weighted == Approx(3.0 / 8));
  CHECK(error.inside == 0.5);
  CHECK(error.bounded_demands == 1);
  CHECK(error.blocking_share == Approx(0.8));

  const std::string table = written(scenario, result, {});
  CHECK_THAT(table, ContainsSubstring("the 2 of 3 demands") && ContainsSubstring("80%") &&
                        ContainsSubstring("<5.00e-12") && ContainsSubstring(">+2.0e8% >") &&
                        ContainsSubstring("changed to splitting") && !ContainsSubstring("nan") &&
                        !ContainsSubstring("WARNING"));
  CHECK(table.find("hub   c") < table.find("hub   b"));
  CHECK(table.find("hub   b") < table.find("hub   a"));
  for (const std::string& line : split(table)) CHECK(line.size() <= 80);
}

TEST_CASE("CSV and JSON give a bound its limits and no estimate") {
  const Scenario scenario = star({"a", "b", "c"});
  const Comparison result = partly_bounded(scenario, 1e-5);
  const std::vector<std::string> csv = split(written(scenario, result, {Format::csv}));
  CHECK_THAT(csv.at(1), ContainsSubstring("simulation,done,,0,5e-12,0.95,bounded,"));
  CHECK(csv.at(1).ends_with(",splitting,,,"));
  CHECK_THAT(csv.at(2), ContainsSubstring(",,,above,"));

  auto json = nlohmann::json::parse(written(scenario, result, {Format::json}));
  CHECK(json["simulation"]["changed_estimator"] == true);
  CHECK(json["simulation"]["demands"][0]["blocking"].is_null());
  CHECK(json["simulation"]["demands"][0]["high"] == 5e-12);
  CHECK(json["solutions"][0]["error"]["bounded_demands"] == 1);
}

TEST_CASE("Large errors stay short") {
  CHECK(show_share(999) == "99900%");
  CHECK(show_share(109'000) == "1.1e7%");
  CHECK(show_share(9.99e9) == "1.0e12%");
}

TEST_CASE("A difference from a bound has limits") {
  SimulationResult first;
  SimulationResult second;
  first.network = bounded_by(1e-15);
  second.network = {3e-14, 2e-14, 4e-14, Evidence::estimated};
  const Interval difference = network_difference(first, second);
  CHECK(std::isnan(difference.value));
  CHECK(difference.low == Approx(1.9e-14));
  CHECK(difference.high == Approx(4e-14));
}

TEST_CASE("Coverage scores bounds apart from intervals") {
  const Scenario scenario = star({"a", "b", "c"});
  const SimulationOptions options;
  // The bound holds, and so does one of the two intervals.
  const Truth truth = find_truth(scenario, {.truth = {1e-13, 1e-12, 3e-12}}, {});
  const Scorer scorer(scenario, truth, options);
  Scores scores;
  for (int run = 0; run < 3; ++run) scores += scorer.score(partly_bounded(scenario, 0).simulation);
  const Coverage study = scorer.summarise(scores);
  CHECK(study.splitting_runs == 3);
  CHECK(study.pooled.lossnet.coverage.value == 0.5);
  CHECK(study.pooled.lossnet.mean_width == Approx(3e-13));
  CHECK(study.pooled.bound.coverage.value == 1);
  CHECK(study.pooled.bounded_share == Approx(1.0 / 3));
  CHECK(std::isnan(study.demands[0].lossnet.coverage.value));
  CHECK(study.together.lossnet.coverage.value == 0);
  CHECK_THAT(written(scenario, study, {}), ContainsSubstring("scored"));
}

TEST_CASE("The truth of a coverage study is good near 1e-12") {
  const Scenario scenario(single_link(30, 5));
  const double blocking = erlang_b(5, 30);
  CHECK(find_truth(scenario, {}, {}).rows[0].value == Approx(blocking).epsilon(1e-9));

  // Whether or not the runs split. Intervals are of five standard deviations.
  CoverageOptions options{.simulation = {.calls = 20'000, .confidence = 1 - 5.7e-7},
                          .truth_calls = 8'000'000};
  if (GENERATE(false, true)) options.simulation.estimator = Estimator::splitting;
  const Truth truth = find_truth(scenario, options, {});
  CHECK(truth.estimator == Estimator::splitting);
  CHECK(truth.rows[0].low <= blocking);
  CHECK(truth.rows[0].high >= blocking);
  CHECK(truth.rows[0].high < 3 * truth.rows[0].low);
}

TEST_CASE("The hybrid estimates or bounds every demand of a group with rare blocking") {
  // Each demand has a link of its own. The second is far below the first, and the third below the
  // floor.
  const Scenario scenario(
      {.nodes = {{"A", "g"}, {"B", "g"}, {"C", "g"}, {"D", "g"}, {"E", "h"}},
       .links = {{0, 1, 12}, {1, 2, 16}, {2, 3, 40}, {3, 4, 12}},
       .demands = {{0, 1, {}, 1}, {1, 2, {}, 1}, {2, 3, {}, 1}, {3, 4, {}, 1}}});
  const Hybrid hybrid =
      evaluate_hybrid(scenario, "g", {.simulation = {.precision = 0.5, .confidence = 1 - 5.7e-7}});
  CHECK(hybrid.changed_estimator);
  CHECK(hybrid.warnings.empty());
  for (const int d : {0, 1, 2}) {
    const double exact = erlang_b(1, scenario.links()[d].capacity);
    CHECK(hybrid.demands[d].low <= exact);
    CHECK(hybrid.demands[d].high >= exact);
  }
  CHECK(hybrid.demands[1].value > 0);
  CHECK(hybrid.demands[2].high <= 1e-15);
  CHECK(hybrid.network.high < 2 * hybrid.network.value);
}

}  // namespace
}  // namespace lossnet::testing

// Blocking from a user's file, and methods that give only a bound.
#include <algorithm>
#include <cmath>
#include <sstream>

#include "analytic/methods/methods.hpp"
#include "compare/comparison/blocking_file.hpp"
#include "lossnet/output.hpp"
#include "support/catch.hpp"

namespace lossnet::testing {
namespace {

// The demands are A -> B, B -> C and C -> B, and the idle A -> C.
ScenarioSpec three_in_line() {
  return {.nodes = {{"A"}, {"B"}, {"C"}},
          .links = {{0, 1, 3}, {1, 2, 3}},
          .demands = {{0, 1, {}, 1}, {1, 2, {}, 1}, {2, 1, {}, 1}, {0, 2, {}, 0}}};
}

}  // namespace

TEST_CASE("a file's blocking is read as spreadsheets write it", "[against]") {
  const std::string text = GENERATE(
      "from,to,blocking\nA,B,0.125\nB,C,0.5\nC,B,0.25\n",
      "blocking,to,from\n0.25,B,C\n12.5%,A,B\n50 %,C,B\n",
      "From;To;Blocking (%)\r\nA;B;12,500\r\nB;C;50\r\nC;B;25\r\n",
      "My method\n\nsource,target,class,blocking\nA,B,,0.125\nB,A,,0.125\nB,C,,5e-1\nC,B,,.25");
  CAPTURE(text);
  const auto given = parse_blocking(Scenario(three_in_line()), text, "f.csv");
  REQUIRE(given.size() == 1);
  const std::vector<double>& demands = given[0].demands;
  CHECK(std::vector(demands.begin(), demands.end() - 1) == std::vector{0.125, 0.5, 0.25});
  CHECK(std::isnan(demands.back()));
  CHECK(given[0].notes.empty());
}

TEST_CASE("a row serves for the opposite demand only without directions", "[against]") {
  ScenarioSpec spec = three_in_line();
  const std::string text = "from,to,blocking\nA,B,0.1\nB,C,0.5\n";
  const GivenBlocking given = parse_blocking(Scenario(spec), text, "f.csv").at(0);
  CHECK(given.demands.at(2) == 0.5);
  CHECK_THAT(given.notes.at(0), ContainsSubstring("no row for C -> B"));
  spec.directed = true;
  CHECK_THROWS_WITH(parse_blocking(Scenario(spec), text, "f.csv"),
                    ContainsSubstring("no row for the demand C -> B"));
}

TEST_CASE("a bad file of blocking is refused with its line and cause", "[against]") {
  const auto [rows, cause] = GENERATE(table<std::string, std::string>({
      {"A,B,0.1\n", "f.csv: there is no row for the demand B -> C and 1 more"},
      {"A,B,0.1\nA,B,0.1\n", "f.csv:3: A -> B is on line 2 too"},
      {"A,B,0.1\nB,A,0.2\n", "f.csv:3: B -> A and A -> B on line 2 are one demand"},
      {"A,D,0.1\n", "f.csv:2: unknown node \"D\""},
      {"A,A,0.1\n", "f.csv:2: the scenario has no demand A -> A"},
      {"A,B,5\n", "f.csv:2: the blocking \"5\" is above 1"},
      {"A,B,101%\n", "is above 100%"},
      {"A,B,-0.1\n", "needs a number of at least 0"},
      {"A,B,nan\n", "needs a number"},
      {"A,B,0.1\nB,C,\n", "f.csv:3: the column \"blocking\" needs a number"},
      {"A,B,0.1\nB,C,0,5\n", "f.csv:3: the row has 4 cells"},
      {"", "rows below"},
  }));
  CHECK_THROWS_WITH(parse_blocking(Scenario(three_in_line()), "from,to,blocking\n" + rows, "f.csv"),
                    ContainsSubstring(cause));
}

TEST_CASE("a bound is shown as one, and has no error by demand", "[bound]") {
  static const Method bound =
      add_method({.name = "small-bound",
                  .solve =
                      [](const Scenario&, const SolveOptions&, const Control&, Solution& solution) {
                        solution.end = SolveEnd::converged;
                        solution.blocking.network = 0.03125;
                      },
                  .uses_link_model = false,
                  .bound = true});
  const Scenario scenario(three_in_line());
  CHECK(std::ranges::count(applicable_methods(scenario), bound) == 0);
  const Comparison result =
      compare(scenario, {.simulation = {.calls = 2000}, .methods = {bound, Method::exact}});
  CHECK(result.solutions.at(0).trust == Trust::bound);
  CHECK(std::isnan(result.errors.at(0).weighted));
  const auto [format, shown] = GENERATE(table<Format, std::string>({
      {Format::table, ">=0.03125"},
      {Format::csv, ",bound,,0.03125\n"},
      {Format::json, R"("trust": "bound")"},
  }));
  std::ostringstream out;
  write_results(out, scenario, result, {format});
  CHECK_THAT(out.str(), ContainsSubstring(shown));
}

}  // namespace lossnet::testing

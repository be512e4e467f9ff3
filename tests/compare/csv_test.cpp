#include <algorithm>
#include <map>

#include "made_up.hpp"
#include "support/catch.hpp"

using namespace lossnet;
using namespace lossnet::testing;

namespace {

// Each row's cells by column name. No name may hold a comma.
std::vector<std::map<std::string, std::string>> csv_rows(const std::string& text) {
  const std::vector<std::string> lines = split(text);
  const std::vector<std::string> header = split(lines.at(0), ',');
  std::vector<std::map<std::string, std::string>> rows(lines.size() - 1);
  for (std::size_t r = 0; r < rows.size(); ++r) {
    const std::vector<std::string> cells = split(lines[r + 1] + ',', ',');
    REQUIRE(cells.size() == header.size());
    for (std::size_t c = 0; c < cells.size(); ++c) rows[r][header[c]] = cells[c];
  }
  return rows;
}

}  // namespace

TEST_CASE("CSV has a row for each demand and method") {
  const Scenario scenario = star({"a", "b"});
  Comparison result = made_up(scenario, {0.25, 0.5}, {0.375, 0.5});
  auto rows = csv_rows(written(scenario, result, {Format::csv}));
  REQUIRE(rows.size() == 4);
  CHECK(rows[0]["method"] == "simulation");
  CHECK(rows[0]["low"] == "0.225");
  CHECK(rows[0]["blocked"] == "25");
  CHECK(rows[0]["simultaneous"] == "false");
  CHECK(rows[1]["method"] == "reduced-load");
  CHECK(rows[1]["blocking"] == "0.375");
  CHECK(rows[1]["error"] == "0.125");
  CHECK(rows[1]["relative_error"] == "0.5");
  CHECK(rows[1]["position"] == "above");
  CHECK(rows[3]["to"] == "\"b\"");
  CHECK(rows[3]["position"] == "inside");
  CHECK(csv_rows(written(scenario, result.solutions, {Format::csv})).size() == 2);
}

TEST_CASE("CSV keeps an unconverged iterate out of the blocking column") {
  const Scenario scenario = star({"a"});
  Comparison result = made_up(scenario, {0.25}, {0.375});
  result.solutions[0].end = SolveEnd::not_converged;
  result.simulation.mixed = false;
  auto rows = csv_rows(written(scenario, result, {Format::csv}));
  CHECK(rows.at(0)["status"] == "not-mixed");
  CHECK(rows.at(1)["status"] == "not-converged");
  CHECK(rows.at(1)["blocking"].empty());
  CHECK(rows.at(1)["position"].empty());
  CHECK(rows.at(1)["last_iterate"] == "0.375");
}

TEST_CASE("CSV quotes names, and keeps them from running as formulas") {
  const auto [name, cell] = GENERATE(table<std::string, std::string>({
      {"a, \"b\"", R"("a, ""b""")"},
      {"=1+1", R"("'=1+1")"},
      {"@SUM(A1)", R"x("'@SUM(A1)")x"},
      {"-1+A1", R"("'-1+A1")"},
      {"-1", R"("-1")"},
      {"a\nb", R"("a\x0ab")"},
  }));
  const Scenario scenario = star({name});
  CHECK_THAT(written(scenario, made_up(scenario, {0.1}, {0.1}), {Format::csv}),
             ContainsSubstring("\n\"hub\"," + cell + ",\"voice\","));
}

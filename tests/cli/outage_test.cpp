// --down, failures, and the tables of erlang, as the program offers them.
#include <nlohmann/json.hpp>

#include "process.hpp"
#include "support/catch.hpp"
#include "support/reference.hpp"

namespace lossnet::testing {
namespace {

struct OutageBox : Sandbox {
  OutageBox() {
    write("two.toml",
          "[network]\nlinks = [{ from = 'A', to = 'B', capacity = 5, name = 'north' },\n"
          "{ from = 'A', to = 'B', capacity = 3, name = 'south' }]\n[traffic]\nuniform = 2\n");
  }

  [[nodiscard]] nlohmann::json json_of(const std::string& arguments, int status = 0) const {
    const Outcome outcome = run(arguments + " --format json");
    INFO(arguments << '\n' << outcome.err);
    REQUIRE(outcome.status == status);
    return nlohmann::json::parse(outcome.out);
  }

  [[nodiscard]] double solved(const std::string& arguments) const {
    return json_of("solve " + arguments).at("solutions").at(0).at("network").at("blocking");
  }
};

TEST_CASE_METHOD(OutageBox, "--down is applied, named and written") {
  CHECK(solved("two.toml --down north") == Approx(erlang_b(2, 3)));
  CHECK(solved("two.toml --down north --keep-routes") == 1);
  CHECK(solved("two.toml --down north --down 'B:A#2'") == 1);
  for (const std::string command : {"check", "solve", "sweep --no-simulation"}) {
    CHECK_THAT(run(command + " two.toml --down north").out,
               ContainsSubstring("out of service: A:B#1"));
  }
  const Outcome design = run("dimension two.toml --target 0.01 --down north --write new.toml");
  CHECK_THAT(design.err, ContainsSubstring("keeps the outage"));
  CHECK(solved("new.toml") == Approx(erlang_b(2, 7)));
}

TEST_CASE_METHOD(OutageBox, "a study folder keeps outages apart") {
  const auto stored = [&](const std::string& outage) {
    return json_of("sweep two.toml --no-simulation --study s --dry-run " + outage).at("stored");
  };
  REQUIRE(run("sweep two.toml --no-simulation --study s --down north").status == 0);
  CHECK(stored("--down north") == 1);
  for (const char* other : {"", "--down south", "--down north --keep-routes"}) {
    CHECK(stored(other) == 0);
  }
  write("study.toml", "scenarios = 'two.toml'\nsimulate = false\nstudy = 's'\ndown = ['north']\n");
  CHECK(json_of("sweep study.toml --dry-run").at("stored") == 1);
}

TEST_CASE_METHOD(OutageBox, "failures lists the worst first, and its status follows the target") {
  const auto result = json_of("failures two.toml --target 0.25");
  CHECK(result.at("intact_blocking").get<double>() == Approx(erlang_b(2, 5)));
  const auto& worst = result.at("failures").at(0);
  CHECK(worst.at("from") == "A");
  CHECK(worst.at("name") == "north");
  CHECK(worst.at("worst_demand_blocking").get<double>() == Approx(erlang_b(2, 3)));
  CHECK(worst.at("disconnected") == 0);
  CHECK(json_of("failures two.toml --target 0.2", 3).at("verdict") == "missed");
  const auto cut = json_of("failures link.toml --by simulation").at("failures").at(0);
  CHECK(cut.at("low") == 1);
  CHECK(cut.at("disconnected") == 1);
}

TEST_CASE_METHOD(OutageBox, "erlang takes carried loads, fractions and ranges") {
  const auto carried = json_of("erlang --carried 9 --circuits 12");
  const double offered = carried.at("erlangs");
  CHECK(offered * (1 - erlang_b(offered, 12)) == Approx(9));
  CHECK(json_of("erlang --carried 9 --blocking 10%").at("erlangs").get<double>() == Approx(10));
  CHECK(json_of("erlang --erlangs 2 --circuits 2.5").at("circuits") == 2.5);
  const auto table = json_of("erlang --circuits 0:2 --blocking 10%:20%:10%").at("table");
  REQUIRE(table.size() == 6);
  CHECK(table.at(0).at("erlangs").is_null());
  CHECK(table.at(5).at("erlangs").get<double>() == Approx(1));
}

TEST_CASE_METHOD(OutageBox, "bad outages and questions are refused by name") {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"solve two.toml --down nort", "did you mean \"north\""},
      {"solve two.toml --down A:B", "A:B#1, A:B#2"},
      {"solve two.toml --keep-routes", "needs --down"},
      {"shortcuts two.toml --down north", "--down"},
      {"failures two.toml --calls 100", "needs --by simulation"},
      {"failures two.toml --by simulation --method exact", "--method"},
      {"erlang --carried 9 --erlangs 10", "not both"},
      {"erlang --carried 12 --circuits 12", "out of reach"},
      {"erlang --erlangs 2 --circuits 2.5 --verify", "whole number"},
      {"erlang --erlangs 2 --circuits 2,3 --verify", "table"}};
  for (const auto& [arguments, cause] : cases) {
    const Outcome outcome = run(arguments);
    CHECK(outcome.status == 2);
    CHECK_THAT(outcome.err, ContainsSubstring(cause));
  }
}

}  // namespace
}  // namespace lossnet::testing

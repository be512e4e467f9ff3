// Every command shows the trust in what it solved, and warns once if that is unreliable.
#include <cstddef>
#include <nlohmann/json.hpp>
#include <string>
#include <utility>

#include "process.hpp"
#include "support/catch.hpp"
#include "support/reference.hpp"

namespace lossnet::testing {
namespace {

std::size_t cautions_in(const std::string& text) {
  const std::string mark = "is unreliable here, and can be wrong by orders of magnitude: ";
  std::size_t count = 0;
  for (auto at = text.find(mark); at != std::string::npos; at = text.find(mark, at + 1)) ++count;
  return count;
}

struct TriangleSandbox : Sandbox {
  TriangleSandbox() {
    write("a.toml", R"([network]
capacity = 3
nodes = [{ name = "A", group = "g" }, { name = "B", group = "g" }, { name = "C", group = "h" }]
links = [{ from = "A", to = "B" }, { from = "B", to = "C" }, { from = "A", to = "C" }]
[traffic]
uniform = 1
[routing]
policy = "max-residual")");
  }
};

}  // namespace

TEST_CASE_METHOD(TriangleSandbox, "Each command cautions once if it is unreliable", "[caution]") {
  const std::string hybrid = "compare a.toml --policy hierarchical --simulate-group g --calls 1e4 ";
  const auto [command, remedy] = GENERATE_COPY(table<std::string, std::string>({
      {"solve a.toml --policy hierarchical", "run solve --method exact"},
      {hybrid + "--method exact", "rely on the exact"},
      {hybrid + "--method exact --no-full-simulation", "rely on the exact"},
      {"dimension a.toml --target 0.1", "with --verify"},
      {"reserve a.toml", "with --verify"},
      {"reserve a.toml --verify --calls 1e4", "what the simulation checked"},
      {"sensitivity a.toml", "with --verify"},
      {"ratio a.toml a.toml", "with --verify"},
      {"ratio a.toml a.toml --verify --calls 1e4", "what the simulation checked"},
      {"shortcuts a.toml", "with --verify"},
  }));
  CAPTURE(command);
  const Outcome outcome = run(command + " --format json");
  CHECK(outcome.status == 0);
  REQUIRE_THAT(outcome.out, ContainsSubstring(R"("trust": ")"));
  const bool unreliable = outcome.out.find(R"("trust": "unreliable")") != std::string::npos;
  CHECK(cautions_in(outcome.err) == (unreliable ? 1 : 0));
  CHECK(cautions_in(outcome.out) == (unreliable ? 1 : 0));
  if (unreliable) CHECK_THAT(outcome.err, ContainsSubstring(remedy));
}

TEST_CASE_METHOD(Sandbox, "The caution has a remedy that suits the command", "[caution]") {
  const auto [command, remedy] = GENERATE(table<std::string, std::string>({
      {"solve", "the exact network blocking is 0.004347; run solve --method exact"},
      {"solve --method reduced-load,exact", "rely on the exact"},
      {"compare --calls 1e4 --method reduced-load", "is 0.004347; rely on the simulation"},
      {"sweep --scale 0.99,1 --calls 1e4 --method reduced-load", "point); rely on the simulation"},
      {"sweep --scale 1 --no-simulation --method reduced-load", "without --no-simulation"},
      {"sensitivity", "with --verify"},
  }));
  const std::string format = GENERATE("table", "csv", "json");
  CAPTURE(command, format);
  const Outcome outcome = run(command + " --format " + format + ' ' +
                              source_path("tests/data/faults/overflow.toml").string());
  CHECK(outcome.status == 0);
  CHECK(cautions_in(outcome.err) == 1);
  CHECK_THAT(outcome.err, ContainsSubstring(remedy));
  CHECK_THAT(outcome.out, ContainsSubstring("unreliable"));
}

TEST_CASE_METHOD(TriangleSandbox, "auto is one curve of a sweep, whatever it chooses", "[auto]") {
  const std::string command =
      "sweep a.toml --capacity 1,40 --method auto --no-simulation --study s";
  const Outcome table = run(command + " --report s.svg");
  REQUIRE(table.status == 0);
  CHECK_THAT(table.out, ContainsSubstring("Trust in auto (exact) at 1 point: exact"));
  CHECK_THAT(read("s.svg"), ContainsSubstring(">auto<") && !ContainsSubstring(">exact<"));
  const Outcome stored = run(command + " --format json");
  CHECK_THAT(stored.err, ContainsSubstring("reusing 2 of 2"));
  const auto points = nlohmann::json::parse(stored.out).at("points");
  for (const auto& point : points) CHECK(point.at("solutions").at(0).at("chosen_by") == "auto");
  CHECK(points[0]["solutions"][0]["method"] == "exact");
  CHECK(points[0]["solutions"][0]["trust"] == "exact");
  CHECK(points[1]["solutions"][0]["method"] != "exact");
}

TEST_CASE_METHOD(TriangleSandbox, "auto calibrates, and the planners refuse it", "[auto]") {
  const Outcome made = run("import a.toml --calibrate 0.05 --calibrate-by auto --output b.toml");
  CHECK_THAT(made.err, ContainsSubstring("by exact, which auto chose"));
  const auto solved = nlohmann::json::parse(run("solve b.toml --method exact --format json").out);
  CHECK(solved["solutions"][0]["network"]["blocking"].get<double>() == Approx(0.05).epsilon(1e-4));
  for (const std::string command : {"dimension a.toml --target 0.1", "reserve a.toml",
                                    "ratio a.toml a.toml", "shortcuts a.toml"}) {
    const Outcome refused = run(command + " --method auto");
    CHECK(refused.status == 2);
    CHECK_THAT(refused.err, ContainsSubstring("do not take the method auto"));
  }
}

TEST_CASE_METHOD(TriangleSandbox, "compare scores a file like a built-in method", "[against]") {
  REQUIRE(run("solve a.toml --output exact.csv").status == 0);
  const std::string command = "compare a.toml --calls 1e4 --against exact.csv";
  const auto solutions = nlohmann::json::parse(run(command + " --format json").out).at("solutions");
  CHECK(solutions.back()["method"] == "exact-file");
  CHECK(solutions.back()["seconds"].is_null());
  for (const char* field : {"network", "classes", "demands", "error", "exact_error"}) {
    CHECK(solutions.back().at(field) == solutions.front().at(field));
  }
  CHECK(run(command + " --output exact.csv").status == 2);
}

TEST_CASE_METHOD(TriangleSandbox, "Exact answers and fixed routes have no caution", "[caution]") {
  const std::string command =
      GENERATE("solve a.toml --method exact", "solve a.toml --policy fixed",
               "simulate a.toml --calls 1e4", "coverage a.toml --calls 1e3 --runs 10",
               "compare a.toml --policy fixed --simulate-group g --calls 1e4",
               "sweep a.toml --scale 1,2 --method exact --no-simulation",
               "dimension a.toml --target 0.3 --method exact", "reserve a.toml --method exact",
               "sensitivity a.toml --policy fixed", "ratio a.toml a.toml --method exact");
  CAPTURE(command);
  const Outcome outcome = run(command + " --format json");
  CHECK(outcome.status == 0);
  CHECK(cautions_in(outcome.err + outcome.out) == 0);
}

TEST_CASE_METHOD(Sandbox, "The planners take a closed link that has a guarantee", "[closed]") {
  const std::string file = source_path("tests/data/faults/zero-link-guarantee.toml").string();
  const Outcome outcome = run("sensitivity " + file + " --verify --calls 1e4 --format json");
  REQUIRE(outcome.status == 0);
  const auto links = nlohmann::json::parse(outcome.out).at("links");
  CHECK(links.at(0).at("blocking_one_more").get<double>() ==
        Approx(erlang_b(5, 11) - erlang_b(5, 10)));
  CHECK(links.at(1).at("blocking_one_more").is_null());
  CHECK_THAT(outcome.out, ContainsSubstring("would not cover the guarantees") &&
                              !ContainsSubstring("only linear"));
  for (const std::string& command : {"dimension --target 0.02 " + file, "reserve " + file,
                                     "ratio link.toml " + file, "shortcuts " + file}) {
    CAPTURE(command);
    CHECK(run(command).status == 0);
  }
}

TEST_CASE_METHOD(Sandbox, "dimension overloads a class whose load is at the limit", "[closed]") {
  write("flood.toml", R"(network.links = [{ from = "A", to = "B", capacity = 0 }]
classes = [{ name = "a", guarantee = 10 }, { name = "flood" }]
traffic.demands = [{ from = "A", to = "B", class = "a", erlangs = 5 },
                   { from = "A", to = "B", class = "flood", erlangs = 1e15 }])");
  const Outcome outcome = run("dimension flood.toml --target a=0.02");
  CHECK(outcome.status == 0);
  CHECK_THAT(outcome.out, ContainsSubstring("need 10 units"));  // B(5, 10) = 0.0184
}

}  // namespace lossnet::testing

#include <algorithm>
#include <nlohmann/json.hpp>
#include <sstream>

#include "lossnet/simulate.hpp"
#include "process.hpp"
#include "support/catch.hpp"
#include "support/reference.hpp"

using namespace lossnet::testing;

namespace {

struct JsonSandbox : Sandbox {
  [[nodiscard]] nlohmann::json json_of(const std::string& arguments, int status = 0) const {
    const Outcome outcome = run(arguments + " --format json");
    CAPTURE(arguments, outcome.err);
    REQUIRE(outcome.status == status);
    auto json = nlohmann::json::parse(outcome.out);
    std::string warnings;
    for (const auto& warning : json.at("warnings")) {
      warnings.append("lossnet: warning: ").append(warning.get<std::string>()).append("\n");
    }
    CHECK(outcome.err == warnings);  // and so, no progress bar
    return json;
  }

  [[nodiscard]] nlohmann::json untimed(const std::string& arguments) const {
    auto json = json_of(arguments);
    json["simulation"].erase("seconds");
    for (auto& solution : json["solutions"]) solution.erase("seconds");
    return json;
  }
};

void check_fields(const nlohmann::json& object, const std::string& names) {
  std::istringstream words(names);
  for (std::string name; words >> name;) {
    CAPTURE(name);
    CHECK(object.contains(name));
  }
}

}  // namespace

TEST_CASE_METHOD(JsonSandbox, "check counts a scenario, after --scale and --policy") {
  auto json = json_of("check kite.toml --scale 2 --policy fixed");
  CHECK(json["nodes"] == 4);
  CHECK(json["links"] == 5);
  CHECK(json["demands"] == 4);
  CHECK(json["routes"] == 3);
  CHECK(json["erlangs"].get<double>() == Approx(2 * (2.2 + 0.6 + 3.1 + 0.9)));
  CHECK_THAT(run("check link.toml --format=csv").out, ContainsSubstring("\n2,1,1,1,1,8,fixed\n"));
  CHECK_THAT(run("check -- link.toml").out, ContainsSubstring("erlangs  8\n"));
}

TEST_CASE_METHOD(JsonSandbox, "compare gives the fields that scripts rely on") {
  auto json = json_of("compare kite.toml --calls 2e4");
  check_fields(json, "format version warnings");
  auto& simulation = json["simulation"];
  check_fields(simulation, "engine estimator seed replications calls warmup confidence seconds");
  check_fields(simulation["network"], "blocking low high");
  check_fields(simulation["classes"][1], "class blocking low high");
  check_fields(simulation["demands"][3], "from to class offered blocked blocking low high");
  check_fields(simulation["links"][4], "from to utilisation");
  REQUIRE(json["solutions"].size() == 4);  // both approximations, exact, and auto's choice
  for (auto& solution : json["solutions"]) {
    check_fields(solution, "method converged iterations residual seconds network");
    check_fields(solution["classes"][1], "class blocking");
    check_fields(solution["demands"][3], "from to class blocking");
    check_fields(solution["links"][4]["blocking"], "voice video");
    check_fields(solution["error"], "weighted median_relative max_absolute inside above below");
  }
}

TEST_CASE_METHOD(JsonSandbox, "Options reach the solver and the simulator") {
  auto solved = json_of("solve link.toml --scale 1.5 --link-model roberts");
  CHECK(solved["solutions"][0]["network"]["blocking"].get<double>() == Approx(erlang_b(12, 10)));
  solved = json_of("solve kite.toml --method bottleneck,reduced-load");
  CHECK(solved["solutions"][0]["method"] == "bottleneck");
  CHECK(solved["solutions"][1]["method"] == "reduced-load");

  const auto simulated = json_of(
      "simulate link.toml --calls 2e4 --seed 010 --replications 8 --warmup 12.5 --confidence 0.9 "
      "--simultaneous --engine calendar --estimator count");
  const auto wanted = nlohmann::json::parse(R"({"calls": 20000, "seed": 10, "replications": 8,
      "warmup": 12.5, "confidence": 0.9, "simultaneous": true, "engine": "calendar",
      "estimator": "count"})");
  for (const auto& item : wanted.items())
    CHECK(simulated["simulation"].at(item.key()) == item.value());
}

TEST_CASE_METHOD(JsonSandbox, "Neither threads nor kernels change a result; the seed does") {
  const std::string command =
      GENERATE("compare kite.toml --calls 5e4 ", "compare kite.toml --precision 0.03 ");
  const auto first = untimed(command + "--threads 1");
  CHECK(untimed(command + "--threads 2") == first);
  CHECK(untimed(command + "--threads 7") == first);
  for (const lossnet::Kernel kernel : lossnet::available_kernels()) {
    CHECK(untimed((command + "--kernel ").append(name_of(kernel))) == first);
  }
  CHECK(untimed(command + "--seed 2")["simulation"]["network"] != first["simulation"]["network"]);
}

TEST_CASE_METHOD(JsonSandbox, "An unconverged solver gives status 3") {
  const std::string command = GENERATE("solve", "compare --calls 1e4");
  auto json = json_of(command + " kite.toml --max-iterations 1", 3);
  CHECK(json["solutions"][0]["converged"] == false);
  CHECK_FALSE(without_caution(json["warnings"]).empty());
}

TEST_CASE_METHOD(JsonSandbox, "A second fixed point shows in every format") {
  const std::string command = "solve " + source_path("tests/data/bistable-triangle.toml").string();
  auto json = json_of(command);
  CHECK(without_caution(json["warnings"]).size() == 1);
  auto& other = json["solutions"][0]["other_fixed_points"].at(0);
  check_fields(other, "network classes demands links");
  constexpr double kLink = 0.21739399;
  CHECK(other["links"][0]["blocking"]["call"].get<double>() == Approx(kLink));
  // A demand is blocked on its own link and on one of the other two: 0.084246.
  CHECK(other["network"]["blocking"].get<double>() == Approx(kLink * kLink * (2 - kLink)));
  CHECK_THAT(run(command + " --format csv").out, ContainsSubstring(",,0.084246"));
  CHECK_THAT(run(command).out, ContainsSubstring("saturated") && ContainsSubstring("0.08425"));
}

TEST_CASE_METHOD(JsonSandbox, "--trace prints the iterations of both starts") {
  const Outcome outcome = run("solve kite.toml --trace --link-model chain --format json");
  CHECK(nlohmann::json::parse(outcome.out)["solutions"][0]["link_model"] == "chain");
  CHECK_THAT(outcome.err, ContainsSubstring("reduced-load empty        1  residual") &&
                              ContainsSubstring("reduced-load saturated    1  residual"));
}

TEST_CASE_METHOD(JsonSandbox, "A missed precision gives status 3 only if it was asked for") {
  const auto [option, status] = GENERATE(
      table<std::string, int>({{"", 0}, {"--precision 0.001", 3}, {"--precision-on demands", 3}}));
  auto json = json_of("simulate link.toml --max-calls 5e3 " + option, status);
  CHECK(json["simulation"]["status"] == "call-limit");
  CHECK_FALSE(json["warnings"].empty());
}

TEST_CASE_METHOD(JsonSandbox, "A demand that cannot be carried is warned of, and agreed on") {
  write("closed.toml", R"(network.links = [{ from = "A", to = "B", capacity = 0 }]
traffic.demands = [{ from = "A", to = "B", erlangs = 1 }])");
  auto json = json_of("compare closed.toml");
  CHECK_THAT(json["warnings"][0].get<std::string>(), ContainsSubstring("A -> B"));
  CHECK(json["simulation"]["demands"][0]["blocking"] == 1);
  CHECK(json["solutions"][0]["error"]["inside"] == 1);
}

TEST_CASE_METHOD(JsonSandbox, "coverage reports a study in every format") {
  const std::string command = "coverage kite.toml --calls 5e3 --runs 6 --seed 3 --truth-calls 5e5";
  auto study = json_of(command)["coverage"];
  check_fields(study, "status mean_warmup_share warned_runs unmixed_runs pooled together classes");
  check_fields(study["demands"][3], "from to class truth uncertain lossnet wald wilson");
  check_fields(study["network"]["wald"], "coverage mean_width bias");
  CHECK(study["runs"] == 6);
  CHECK(study["mean_calls"] == 5000);
  CHECK(study["truth"] ==
        nlohmann::json{
            {"source", "simulation"}, {"calls", 500000}, {"seed", 9}, {"estimator", "state"}});

  CHECK_THAT(run(command + " --simultaneous").out,
             ContainsSubstring("together") && ContainsSubstring("worst covered"));
  CHECK(run(command + " --format csv --output study.csv").status == 0);
  std::istringstream csv(read("study.csv"));
  int lines = 0;
  for (std::string line; std::getline(csv, line); ++lines) {
    CHECK(std::count(line.begin(), line.end(), ',') == 26);
  }
  CHECK(lines == 1 + 3 * (1 + 2 + 2 + 4));  // network, classes, pooled and together, demands
}

// The splitting estimator, as a user of the program meets it.
#include <csignal>
#include <nlohmann/json.hpp>

#include "support/catch.hpp"
#include "support/reference.hpp"
#include "support/timeless.hpp"
#include "tests/cli/process.hpp"

namespace lossnet::testing {
namespace {

// At a scale of 0.1, link.toml offers 0.8 Erlangs to 10 circuits, which block 1.3e-8 of the calls.
struct RareSandbox : Sandbox {
  [[nodiscard]] nlohmann::json json_of(const std::string& arguments) const {
    const Outcome outcome = run(arguments + " --format json");
    CAPTURE(arguments, outcome.err);
    REQUIRE(outcome.status == 0);
    return nlohmann::json::parse(timeless(outcome.out));
  }
};

TEST_CASE_METHOD(RareSandbox, "A run says that it changed to splitting, and does not warn") {
  const std::string command = "simulate link.toml --scale 0.1 --precision 0.2";
  const Outcome changed = run(command);
  CHECK_THAT(changed.out,
             ContainsSubstring("splitting estimator") && ContainsSubstring("too rare"));
  CHECK(changed.err.empty());
  CHECK(json_of(command)["simulation"]["changed_estimator"] == true);

  auto named = json_of(command + " --estimator splitting")["simulation"];
  CHECK(named["estimator"] == "splitting");
  CHECK(named["changed_estimator"] == false);
  // The half-width is two standard deviations, so this is five.
  CHECK(named["network"]["blocking"].get<double>() == Approx(erlang_b(0.8, 10)).epsilon(0.5));
}

TEST_CASE_METHOD(RareSandbox, "Splitting gives the same digits on one thread and on two") {
  const std::string command =
      GENERATE("compare kite.toml --scale 0.05 --precision 0.3",
               "coverage link.toml --scale 0.1 --estimator splitting --runs 4");
  const nlohmann::json alone = json_of(command + " --threads 1");
  CHECK_THAT(alone.dump(), ContainsSubstring("\"estimator\":\"splitting\"") ||
                               ContainsSubstring("\"splitting_runs\":4"));
  CHECK(alone == json_of(command + " --threads 2"));
}

TEST_CASE_METHOD(RareSandbox, "A floor that the user gives holds under splitting") {
  write("study.toml",
        "scenarios = [\"link.toml\"]\nscale = 0.02\nestimator = \"splitting\"\nfloor = 1e-6\n");
  const auto check = [](const nlohmann::json& simulation) {
    CHECK(simulation["estimator"] == "splitting");
    CHECK(simulation["network"]["high"] == 1e-6);
  };
  check(
      json_of("simulate link.toml --scale 0.02 --estimator splitting --floor 1e-6")["simulation"]);
  check(json_of("sweep study.toml")["points"][0]["simulation"]);
}

TEST_CASE_METHOD(RareSandbox, "A sweep resumes across the change to splitting") {
  write("two.toml", R"([network]
links = [{ from = "A", to = "B", capacity = 10 }, { from = "B", to = "C", capacity = 30 }]
[traffic]
demands = [{ from = "A", to = "B", erlangs = 8 }, { from = "B", to = "C", erlangs = 8 }]
)");
  const std::string sweep = "sweep two.toml --precision 0.2 --differences scale --scale ";
  REQUIRE(run(sweep + "0.1,0.2 --study study").status == 0);
  auto resumed = json_of(sweep + "0.1,1 --study study");
  CHECK(resumed == json_of(sweep + "0.1,1"));
  CHECK(resumed["points"][0]["simulation"]["changed_estimator"] == true);
  CHECK(resumed["points"][0]["simulation"]["demands"][1]["evidence"] == "bounded");
  CHECK(resumed["points"][1]["simulation"]["estimator"] == "state");

  const std::string stored = sweep + "0.1,1 --study study ";
  CHECK_THAT(run(stored).out, ContainsSubstring("/ The run changed to splitting"));
  CHECK_THAT(run(stored + "--format csv --rows network").out,
             ContainsSubstring(",splitting,") && ContainsSubstring(",state,"));
  CHECK(json_of(stored + "--dry-run")["stored"] == 2);
  CHECK(json_of(stored + "--dry-run --floor 1e-6")["stored"] == 0);
}

TEST_CASE_METHOD(RareSandbox, "Splitting is refused by name where it does not apply") {
  const std::string command = GENERATE("simulate", "sweep", "coverage");
  const Outcome outcome = run(command + " bursty-link --estimator splitting");
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.err, ContainsSubstring("the splitting estimator"));
}

TEST_CASE_METHOD(RareSandbox, "Planners verify by splitting when asked") {
  const std::string command =
      GENERATE("erlang --erlangs 0.8 --circuits 10", "dimension link.toml --target 1e-8",
               "reserve link.toml --scale 0.1 --max 0", "sensitivity link.toml --scale 0.1",
               "ratio link.toml link.toml --blocking 1e-8");
  auto json = json_of(command + " --verify --estimator splitting --precision 0.3");
  CHECK(json["estimator"] == "splitting");
  for (const auto& check : json["verification"]) CHECK(check["simulated"] != 0);
}

}  // namespace
}  // namespace lossnet::testing

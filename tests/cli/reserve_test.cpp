#include <nlohmann/json.hpp>

#include "process.hpp"
#include "support/catch.hpp"
#include "support/reference.hpp"

namespace lossnet::testing {

TEST_CASE("reserve writes the nearest design for bounds out of reach, and exits 3", "[reserve]") {
  const Sandbox box;
  box.write("five.toml", read_text(source_path("configs/complete5.toml")));
  const std::string reserve = "reserve five.toml --policy fixed --max 2 --format json ";
  const Outcome run =
      box.run(reserve + "--demand-bound 0.9,video=0.8,E:D:video=1e-6 --write near.toml");
  CHECK(run.status == 3);
  const auto json = nlohmann::json::parse(run.out);
  CHECK(json["feasible"] == false);
  CHECK(json["bounds"].size() == 30);
  CHECK(json["bounds"][0]["subject"] == "D -> E (video)");
  CHECK(json["bounds"][0]["bound"] == 1e-6);
  CHECK(json["bounds"][1]["bound"] == 0.8);
  // Video does best if it reserves nothing, and voice as much as it may.
  CHECK(json["classes"][0]["reserve"] == 2);
  CHECK(json["classes"][2]["reserve"] == 0);
  const Outcome again = box.run("reserve near.toml --max 0 --format json");
  CHECK(nlohmann::json::parse(again.out)["present_value"] == json["value"]);

  const Outcome verified = box.run(reserve + "--bound 0.9 --verify --calls 1e5");
  CHECK(verified.status == 0);
  CHECK(nlohmann::json::parse(verified.out)["verdict"] == "met");
  for (const char* bad : {"--bound vidoe=0.1", "--demand-bound A:Z=0.1", "--write five.toml",
                          "--write a --output a", "--objective blocking --revenue 2"}) {
    CHECK(box.run(reserve + bad).status == 2);
  }
}

TEST_CASE("reserve --by simulation has the fields of --verify", "[reserve]") {
  const Sandbox box;
  const std::string reserve = "reserve complete5 --max 1 --format json --by simulation ";
  for (const std::string bound : {"", "--bound 0.9"}) {
    const Outcome run = box.run((reserve + bound).append(" --calls 1e5 --seed 7"));
    CHECK(run.status == 0);
    const auto json = nlohmann::json::parse(run.out);
    CHECK(json.at("by") == "simulation");
    CHECK(json.at("verdict") == (bound.empty() ? "estimated" : "met"));
    CHECK(json.at("seed") == 7);
    CHECK(json.at("confidence") == 0.95);
    CHECK(json.at("estimator") == "state");
    CHECK_FALSE(json.at("verification").empty());
  }
  for (const char* bad : {"--precision 0.01", "--max-calls 1e6", "--confidence 2",
                          "--policy min-hop-residual --method reduced-load"}) {
    CHECK(box.run(reserve + bad).status == 2);
  }
}

}  // namespace lossnet::testing

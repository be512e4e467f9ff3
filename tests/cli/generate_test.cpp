#include "lossnet/scenario_file.hpp"
#include "process.hpp"
#include "support/catch.hpp"
#include "support/reference.hpp"

namespace lossnet::testing {
namespace {

TEST_CASE("generate writes a calibrated scenario that loads, with its routing") {
  const Sandbox box;
  const Outcome made = box.run(
      "generate tandem --nodes 2 --capacity 30 --gravity 1 --calibrate 0.02 --metric length "
      "--policy sequential --max-hops 3 --output made.toml");
  REQUIRE(made.status == 0);
  CHECK_THAT(made.err, ContainsSubstring("reduced-load"));
  const Scenario scenario = load_scenario(box.path("made.toml"));
  CHECK(erlang_b(scenario.demands().at(0).erlangs, 30) == Approx(0.02).epsilon(1e-5));
  CHECK(scenario.spec().routing.metric == Metric::length);
  CHECK(scenario.spec().routing.max_hops == 3);
}

TEST_CASE("generate refuses bad options and leaves the file alone") {
  const Sandbox box;
  const std::string before = box.read("link.toml");
  for (const std::string words : {"rign", "ring --rows 3", "ring --uniform 1 --gravity 1",
                                  "ring --nodes 90000", "ring --capacity 0 --calibrate 0.01"}) {
    CAPTURE(words);
    CHECK(box.run("generate " + words + " --output link.toml").status == 2);
  }
  CHECK(box.read("link.toml") == before);
}

}  // namespace
}  // namespace lossnet::testing

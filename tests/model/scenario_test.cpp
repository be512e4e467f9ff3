#include "lossnet/scenario.hpp"

#include <cmath>
#include <functional>

#include "lossnet/error.hpp"
#include "lossnet/names.hpp"
#include "support/catch.hpp"
#include "support/networks.hpp"

namespace lossnet::testing {
namespace {

ScenarioSpec two_classes() {
  ScenarioSpec spec = single_link(10, 8);
  spec.classes = {{.name = "voice", .share = 3}, {.name = "video", .bandwidth = 4, .holding = 5}};
  return spec;
}

std::string field_at_fault(const std::function<void(ScenarioSpec&)>& spoil) {
  ScenarioSpec spec = two_classes();
  spoil(spec);
  try {
    const Scenario scenario(spec);
  } catch (const InputError& error) {
    return error.field();
  }
  return "none";
}

TEST_CASE("a row without a class is split by the shares") {
  ScenarioSpec spec = two_classes();
  spec.scale = 2;
  const Scenario scenario(spec);
  CHECK(scenario.demands()[0].erlangs == Approx(12));
  CHECK(scenario.demands()[1].erlangs == Approx(4));
  CHECK(scenario.demands()[1].rate == Approx(0.8));

  spec.demands[0].unit = LoadUnit::rate;
  const Scenario by_rate(spec);
  CHECK(by_rate.demands()[0].rate + by_rate.demands()[1].rate == Approx(16));
  CHECK(by_rate.demands()[0].erlangs == Approx(3 * by_rate.demands()[1].erlangs));
}

TEST_CASE("repeated rows are added, and opposite directions stay apart") {
  ScenarioSpec spec = two_classes();
  spec.demands = {{0, 1, 1, 1}, {1, 0, 1, 2}, {0, 1, {}, 4}};
  const Scenario scenario(spec);
  REQUIRE(scenario.demands().size() == 3);
  CHECK(scenario.demands()[0].erlangs == Approx(2));
  CHECK(scenario.label(scenario.demands()[1]) == "B -> A (video)");
  CHECK(scenario.demands()[2].pair == scenario.demands()[0].pair);
  CHECK(scenario.warnings() ==
        std::vector<std::string>{"repeated rows were added: A -> B (video)"});
}

TEST_CASE("uniform traffic covers ordered pairs only in a directed network") {
  ScenarioSpec spec = complete_network(4, 1, 1, Policy::fixed);
  CHECK(Scenario(spec).demands().size() == 6);
  spec.directed = true;
  const Scenario directed(spec);
  CHECK(directed.demands().size() == 12);
  REQUIRE(directed.warnings().size() == 1);
  CHECK_THAT(directed.warnings()[0], ContainsSubstring("no route, so blocking is 1: 1 -> 0"));
  CHECK_THAT(directed.warnings()[0], ContainsSubstring("and 1 more"));
}

TEST_CASE("reservations and other classes' guarantees can leave a class no room") {
  ScenarioSpec spec = two_classes();
  const auto carries_video = [&] {
    const Scenario scenario(spec);
    return scenario.can_carry(scenario.demands()[1]);
  };
  spec.classes[1].reserve = 7;
  CHECK_FALSE(carries_video());
  spec.links[0].reserve[1] = 6;
  CHECK(carries_video());
  spec.classes[0].guarantee = 1;
  CHECK_FALSE(carries_video());
}

TEST_CASE("a broken rule names its field") {
  CHECK(field_at_fault([](auto& s) { s.links[0].capacity = 0; }) == "none");
  CHECK(field_at_fault([](auto& s) { s.links[0].capacity = -1; }) == "network.links[0].capacity");
  CHECK(field_at_fault([](auto& s) { s.links[0].to = 0; }) == "network.links[0].to");
  CHECK(field_at_fault([](auto& s) { s.links[0].to = 2; }) == "network.links[0].to");
  CHECK(field_at_fault([](auto& s) { s.nodes[1].name = "A"; }) == "network.nodes[1].name");
  CHECK(field_at_fault([](auto& s) { s.classes[1].holding = 0; }) == "classes[1].holding");
  CHECK(field_at_fault([](auto& s) { s.classes[0].bandwidth = 0; }) == "classes[0].bandwidth");
  CHECK(field_at_fault([](auto& s) { s.classes[0].guarantee = 11; }) ==
        "network.links[0].capacity");
  CHECK(field_at_fault([](auto& s) { s.demands[0].load = std::nan(""); }) ==
        "traffic.demands[0].erlangs");
  CHECK(field_at_fault([](auto& s) { s.uniform = 1; }) == "traffic.uniform");
  CHECK(field_at_fault([](auto& s) { s.routing.max_routes = 0; }) == "routing.max_routes");
  CHECK(field_at_fault([](auto& s) {
          s.routing.routes = {{0, 1, {{0, 0}}}};
        }) == "routing.routes[0].paths[0]");
}

TEST_CASE("names are matched loosely, suggested when wrong, and safe to print") {
  CHECK(parse_policy("Max_Residual") == Policy::max_residual);
  CHECK_THROWS_WITH(parse_policy("sequental"),
                    R"(unknown policy "sequental"; did you mean "sequential"?)");
  CHECK(printable("Z\xc3\xbcrich\x1b[2J\xc2\x9b") == "Z\xc3\xbcrich\\x1b[2J\\u009b");
}

}  // namespace
}  // namespace lossnet::testing

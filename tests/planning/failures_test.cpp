// Outages and single failures, against scenarios that never had the link.
#include "lossnet/failures.hpp"

#include <algorithm>
#include <sstream>

#include "lossnet/export.hpp"
#include "lossnet/outage.hpp"
#include "lossnet/scenario_file.hpp"
#include "lossnet/sensitivity.hpp"
#include "lossnet/shortcuts.hpp"
#include "support/catch.hpp"
#include "support/networks.hpp"
#include "support/reference.hpp"

namespace lossnet::testing {
namespace {

Scenario never_having(ScenarioSpec spec, LinkId link) {
  spec.links.erase(spec.links.begin() + link);
  return Scenario(spec);
}

ScenarioSpec outage_triangle(Policy policy) {
  return {.nodes = {{"A"}, {"B"}, {"C"}},
          .links = {{0, 1, 5, "direct"}, {0, 2, 4}, {2, 1, 100}},
          .classes = {{.reserve_alternate = 2}},
          .demands = {{0, 1, 0, 3}},
          .routing = {.policy = policy}};
}

double exact_network_blocking(const Scenario& scenario) {
  return solve(scenario, {.method = Method::exact}).blocking.network;
}

TEST_CASE("each failure equals the network that never had the link") {
  std::vector<ScenarioSpec> specs{
      load_scenario(source_path("configs/hierarchy21-dynamic.toml")).spec()};
  for (std::uint64_t seed = 1; seed <= 6; ++seed) {
    specs.push_back(random_network({.seed = seed,
                                    .policy = seed % 2 == 0 ? Policy::fixed : Policy::sequential,
                                    .reservation = seed > 2,
                                    .guarantees = seed > 4}));
  }
  specs.push_back(complete_network(4, 10, 6, Policy::least_loaded));
  specs.back().duplex = true;
  for (const ScenarioSpec& spec : specs) {
    const FailureAnalysis found = analyse_failures(Scenario(spec));
    REQUIRE(found.failures.size() == spec.links.size());
    double last = 1;
    for (const FailureCase& one : found.failures) {
      const Scenario by_hand = never_having(spec, *one.link / (spec.duplex ? 2 : 1));
      const Blocking truth = solve(by_hand, {.method = default_method(by_hand)}).blocking;
      double worst = 0;
      std::size_t disconnected = 0;
      for (std::size_t d = 0; d < truth.demands.size(); ++d) {
        if (by_hand.demands()[d].erlangs == 0) continue;
        worst = std::max(worst, truth.demands[d]);
        disconnected += by_hand.can_carry(by_hand.demands()[d]) ? 0 : 1;
      }
      CHECK(one.blocking.value == Approx(truth.network).epsilon(1e-7));
      CHECK(one.worst_demand_blocking.value == Approx(worst).epsilon(1e-7));
      CHECK(one.disconnected == disconnected);
      CHECK(one.blocking.value <= last);
      last = one.blocking.value;
    }
  }
}

TEST_CASE("broken routes are replaced or dropped, and the first that remains is a first route") {
  const auto after = [](const ScenarioSpec& spec, bool keep_routes) {
    return exact_network_blocking(with_links_down(Scenario(spec), {0}, keep_routes));
  };
  const double detour = erlang_b(3, 4);
  CHECK(after(outage_triangle(Policy::fixed), false) == Approx(detour));
  CHECK(after(outage_triangle(Policy::fixed), true) == 1);
  CHECK(after(outage_triangle(Policy::sequential), true) == Approx(detour));

  ScenarioSpec given = outage_triangle(Policy::sequential);
  given.routing.routes = {{1, 0, {{0}}}};
  CHECK(after(given, false) == Approx(detour));
  CHECK(after(given, true) == 1);

  ScenarioSpec grouped = outage_triangle(Policy::hierarchical);
  grouped.nodes = {{"A", "west"}, {"B", "east"}, {"C", "east"}};
  CHECK(after(grouped, true) == Approx(detour));
  grouped.routing.max_routes = 1;
  CHECK(after(grouped, true) == 1);
  CHECK(after(grouped, false) == Approx(detour));
}

TEST_CASE("an outage survives a change of capacity and a written file") {
  for (const bool keep_routes : {false, true}) {
    const Scenario down =
        with_links_down(Scenario(outage_triangle(Policy::fixed)), {0}, keep_routes);
    ScenarioSpec wider = down.spec();
    wider.links[0].capacity = 50;
    std::ostringstream text;
    CHECK(write_scenario(text, wider).size() == 1);
    const Scenario read = parse_scenario(text.str());
    CHECK(read.links()[0].capacity == 0);
    CHECK(exact_network_blocking(read) == exact_network_blocking(down));
    CHECK_THAT(read.warnings().at(0), ContainsSubstring("out of service: A:B"));
    CHECK_THROWS_WITH(shortcuts(read, nullptr), ContainsSubstring("out of service"));
  }
  const Scenario down = with_links_down(Scenario(outage_triangle(Policy::fixed)), {0});
  CHECK(sensitivity(down).links.at(1).one_more.blocking == Approx(erlang_b(3, 5) - erlang_b(3, 4)));
}

TEST_CASE("links are found by name, by their ends and among parallel ones") {
  ScenarioSpec spec = outage_triangle(Policy::fixed);
  spec.links.push_back({1, 2, 7});
  const Scenario scenario(spec);
  CHECK(find_link(scenario, "direct") == 0);
  CHECK(find_link(scenario, "C:A") == 1);
  CHECK(find_link(scenario, "C:B#2") == 3);
  CHECK_THROWS_WITH(find_link(scenario, "B:C"), ContainsSubstring("C:B#1, B:C#2"));
  CHECK_THROWS_WITH(find_link(scenario, "dirct"), ContainsSubstring(R"(mean "direct")"));
  CHECK_THROWS(with_links_down(scenario, {4}));
  spec.directed = true;
  CHECK(find_link(Scenario(spec), "B:C") == 3);
  CHECK_THROWS(find_link(Scenario(spec), "C:A"));
}

TEST_CASE("a failed node's own demands are lost, but miss no target") {
  const Scenario scenario(complete_network(3, 10, 4, Policy::fixed));
  const double link = erlang_b(4, 10);
  for (const double factor : {0.9, 1.1}) {
    const auto found = analyse_failures(scenario, {.nodes = true, .targets = {{0, factor * link}}});
    REQUIRE(found.failures.size() == 3);
    const FailureCase& one = found.failures[0];
    CHECK(one.blocking.value == Approx((2 + link) / 3));
    CHECK(one.worst_surviving_blocking.value == Approx(link));
    CHECK(one.disconnected == 2);
    CHECK(one.verdict == (factor < 1 ? TargetVerdict::missed : TargetVerdict::met));
  }
}

TEST_CASE("simulated failures hold the truth, whatever the threads, and can be stopped") {
  const Scenario scenario(outage_triangle(Policy::fixed));
  const FailureOptions options{
      .targets = {{0, 0.15}},
      .simulation = SimulationOptions{.calls = 100'000, .confidence = 0.99999}};
  const FailureAnalysis one = analyse_failures(scenario, options, {.threads = 1});
  const FailureAnalysis two = analyse_failures(scenario, options, {.threads = 2});
  REQUIRE(one.failures.size() == 3);
  for (std::size_t i = 0; i < 3; ++i) {
    const FailureCase& failure = one.failures[i];
    const double truth = erlang_b(3, i == 0 ? 4 : 5);
    CHECK(failure.blocking.low <= truth);
    CHECK(truth <= failure.blocking.high);
    CHECK(failure.blocking.value == two.failures.at(i).blocking.value);
    CHECK(failure.verdict == (i == 0 ? TargetVerdict::missed : TargetVerdict::met));
  }
  const std::stop_source stopped;
  stopped.request_stop();
  const FailureAnalysis none = analyse_failures(scenario, options, {.stop = stopped.get_token()});
  CHECK(none.interrupted);
  CHECK(none.failures.empty());
}

}  // namespace
}  // namespace lossnet::testing

#include <algorithm>
#include <cmath>
#include <sstream>
#include <stop_token>
#include <string>

#include "lossnet/error.hpp"
#include "lossnet/reserve.hpp"
#include "planning/reserve/findings.hpp"
#include "planning/reserve/problem.hpp"
#include "support/catch.hpp"
#include "support/networks.hpp"

namespace lossnet::testing {
namespace {

// The usual link model does not see that the narrow calls are far shorter than the wide ones.
Scenario link_of_unequal_calls(double scale = 1) {
  ScenarioSpec spec = single_link(12, 1);
  spec.classes = {{.name = "narrow", .holding = 0.1}, {.name = "wide", .bandwidth = 3}};
  spec.demands = {{0, 1, 0, 6 * scale}, {0, 1, 1, 2 * scale}};
  return Scenario(spec);
}

ReserveOptions by_simulation(ReserveOptions options, std::uint64_t calls = 600'000) {
  options.simulation = SimulationOptions{.calls = calls};
  return options;
}

ReserveResult by_exact_method(const Scenario& scenario, ReserveOptions options) {
  options.solve.method = Method::exact;
  return design_reservation(scenario, options);
}

const ReserveDesign& same_setting(const ReserveResult& among, const ReserveDesign& design) {
  const auto found = std::ranges::find(among.designs, design.reserve, &ReserveDesign::reserve);
  REQUIRE(found != among.designs.end());
  return *found;
}

std::string first_sentence(const Scenario& scenario, const ReserveOptions& options,
                           const ReserveResult& result,
                           const std::optional<planning::Verification>& verification = {}) {
  return planning::reserve_findings(scenario, options, result, verification, {}).summary.at(0);
}

}  // namespace

TEST_CASE("reserve by simulation corrects a design that misses its bound", "[reserve]") {
  const Scenario link = link_of_unequal_calls();
  const ReserveOptions options{.most = {3, 0}, .class_bounds = {std::nullopt, 0.383}};
  const ReserveResult exact = by_exact_method(link, options);
  const ReserveResult approximate = design_reservation(link, options);
  REQUIRE(approximate.designs[0].reserve != exact.designs[0].reserve);
  CHECK_THAT(first_sentence(link, options, approximate),
             ContainsSubstring("only an approximation") && ContainsSubstring("--by simulation"));
  CHECK_THAT(first_sentence(link, options, approximate, SimulationOptions{.calls = 4'000'000}),
             ContainsSubstring("misses a bound") && ContainsSubstring("--by simulation"));

  const ReserveResult result = design_reservation(link, by_simulation(options, 4'000'000));
  CHECK(result.designs[0].reserve == exact.designs[0].reserve);
  CHECK(result.simulation->confirmed);
  CHECK(result.simulation->with_proposal.value().other_missed);
  const BlockingEstimate& wide = result.simulation->check->classes[1];
  CHECK(wide.low <= exact.designs[0].blocking[1]);
  CHECK(wide.high >= exact.designs[0].blocking[1]);
}

TEST_CASE("reserve by simulation corrects a design that reserves too much", "[reserve]") {
  const Scenario link = link_of_unequal_calls();
  const ReserveOptions options{.most = {6, 0}, .class_bounds = {std::nullopt, 0.2}};
  const ReserveResult exact = by_exact_method(link, options);
  const ReserveResult result = design_reservation(link, by_simulation(options));
  CHECK(result.designs[0].reserve == exact.designs[0].reserve);
  const ReserveComparison& proposal = result.simulation->with_proposal.value();
  const double gain = same_setting(exact, proposal.other).objective - exact.designs[0].objective;
  CHECK(proposal.gain.low > 0);
  CHECK(proposal.gain.low <= gain);
  CHECK(proposal.gain.high >= gain);
}

TEST_CASE("reserve by simulation finds the exact optimum of each objective", "[reserve]") {
  const Scenario link = link_of_unequal_calls();
  const ReserveOptions options{
      .objective = GENERATE(ReserveObjective::blocking, ReserveObjective::carried_weighted,
                            ReserveObjective::bandwidth, ReserveObjective::revenue),
      .revenues = {1, 12},
      .most = {3, 2},
      .search = GENERATE(ReserveSearch::exhaustive, ReserveSearch::local)};
  CAPTURE(name_of(options.objective));
  const ReserveResult exact = by_exact_method(link, options);
  const ReserveResult result = design_reservation(link, by_simulation(options));
  CHECK(result.designs[0].reserve == exact.designs[0].reserve);
  if (const auto& present = result.simulation->with_present) {
    const double gain =
        std::abs(same_setting(exact, result.designs[0]).objective - exact.present->objective);
    CHECK(present->gain.low > 0);
    CHECK(present->gain.low <= gain);
    CHECK(present->gain.high >= gain);
  }
}

TEST_CASE("reserve by simulation claims no gain from noise", "[reserve]") {
  // For calls that are all alike, any reservation loses more, but on this link only slightly.
  ScenarioSpec spec = single_link(400, 600);
  spec.classes = {{.name = "one"}, {.name = "other"}};
  spec.demands[0].traffic_class.reset();
  const Scenario link(spec);
  ReserveOptions options = by_simulation({.most = {1, 1}}, 20'000);
  options.simulation->seed = GENERATE(1, 2, 3, 4);
  const ReserveResult result = design_reservation(link, options);
  CHECK(result.simulation->kept_present);
  CHECK_THAT(first_sentence(link, options, result), ContainsSubstring("Keep the present"));
}

TEST_CASE("reserve by simulation uses splitting for a small bound", "[reserve]") {
  const Scenario link = link_of_unequal_calls(0.02);
  const ReserveOptions options{.least = {0, 0}, .most = {2, 0}, .class_bounds = {5e-5, 5e-5}};
  const ReserveResult result = design_reservation(link, by_simulation(options));
  CHECK(result.simulation->check->estimator == Estimator::splitting);
  CHECK(result.simulation->confirmed);
  CHECK(same_setting(by_exact_method(link, options), result.designs[0]).feasible());
}

TEST_CASE("reserve by simulation needs no approximation, and repeats", "[reserve]") {
  const Scenario network(complete_network(4, 10, 9, parse_policy("min-hop-residual")));
  ReserveOptions options = by_simulation({.most = {3}}, 100'000);
  options.demand_bounds.assign(network.demands().size(), 0.4);
  const auto text = [&](int threads) {
    const ReserveResult result = design_reservation(network, options, {threads});
    CHECK(result.simulation->confirmed);
    CHECK_FALSE(result.simulation->proposed);
    std::ostringstream out;
    write_findings(out, planning::reserve_findings(network, options, result, {}, {}));
    return out.str();
  };
  const std::string first = text(1);
  CHECK(text(2) == first);
  options.simulation->seed = 2;
  CHECK(text(1) != first);
}

TEST_CASE("reserve by simulation follows modulated arrivals", "[reserve]") {
  // Two phases with one rate are Poisson arrivals, so the exact method gives the answer.
  const Scenario poisson = link_of_unequal_calls();
  ScenarioSpec spec = poisson.spec();
  spec.classes[0].modulation = Modulation{.rates = {1, 1}, .switching = {{0, 1}, {1, 0}}};
  const ReserveOptions options{.most = {4, 0}, .class_bounds = {std::nullopt, 0.2}};
  const ReserveResult result = design_reservation(Scenario(spec), by_simulation(options));
  CHECK(result.simulation->confirmed);
  CHECK(result.designs[0].reserve == by_exact_method(poisson, options).designs[0].reserve);
}

TEST_CASE("reserve by simulation stops with the best so far", "[reserve]") {
  const Scenario link = link_of_unequal_calls();
  const ReserveOptions options = by_simulation({.most = {3, 0}}, 100'000);
  const std::string stage = GENERATE("trying", "round 1", "round 3", "check 1");
  std::stop_source source;
  const auto watch = [&](const Progress& progress) {
    if (progress.stage.find(stage) != std::string_view::npos) source.request_stop();
  };
  const ReserveResult result = design_reservation(link, options, {1, source.get_token(), watch});
  CHECK(result.interrupted);
  CHECK_FALSE(result.simulation->confirmed);
  CHECK_THAT(
      first_sentence(link, options, result),
      ContainsSubstring(stage == "trying" || stage == "round 1" ? "no design" : "unchecked"));
}

TEST_CASE("reserve by simulation admits that a bound is out of reach", "[reserve]") {
  const Scenario link = link_of_unequal_calls();
  ReserveOptions options = by_simulation({.most = {2, 0}, .class_bounds = {0.01, 0.01}}, 100'000);
  const ReserveResult result = design_reservation(link, options);
  CHECK_FALSE(result.simulation->confirmed);
  CHECK_THAT(first_sentence(link, options, result), ContainsSubstring("No setting was found"));
  options.simulation->max_calls = 1000;
  CHECK_THROWS_WITH(design_reservation(link, options), ContainsSubstring("max-calls"));
}

TEST_CASE("reserve counts the link model's cost when it picks a search", "[reserve]") {
  const Scenario link = link_of_unequal_calls();
  ScenarioSpec spec = link.spec();
  spec.links[0].capacity = 200;
  const Scenario large(spec);
  ReserveOptions options{.most = {50, 50}};
  CHECK(planning::ReserveProblem(large, options).is_small());
  options.solve.link_model = parse_link_model("exact");
  CHECK_FALSE(planning::ReserveProblem(large, options).is_small());
}

}  // namespace lossnet::testing

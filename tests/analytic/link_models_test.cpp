// The link models against published and independently computed values.
#include <algorithm>
#include <array>
#include <cmath>

#include "analytic/links/guarantees.hpp"
#include "lossnet/solve.hpp"
#include "support/catch.hpp"
#include "support/dice.hpp"
#include "support/networks.hpp"
#include "support/reference.hpp"

namespace lossnet::testing {
namespace {

Blocking solved_link(const ScenarioSpec& spec, LinkModel model = LinkModel::roberts) {
  const Solution solution = solve(Scenario(spec), {.link_model = model});
  REQUIRE(solution.end == SolveEnd::converged);
  return solution.blocking;
}

// The values have six significant digits, or else `margin` gives their last place.
void check_three_classes(const char* file, LinkModel model, std::array<double, 3> factors,
                         std::array<double, 3> expected, double margin = 0) {
  CAPTURE(file, name_of(model), factors);
  ScenarioSpec spec = reference_scenario(file).spec();
  for (std::size_t s = 0; s < 3; ++s) spec.demands[s].load *= factors[s];
  const Blocking blocking = solved_link(spec, model);
  for (std::size_t s = 0; s < 3; ++s) {
    CHECK(blocking.classes[s] == Approx(expected[s]).epsilon(5e-6).margin(margin));
  }
}

ScenarioSpec link_of_classes(int capacity, const std::vector<TrafficClass>& classes,
                             const std::vector<double>& erlangs) {
  ScenarioSpec spec = single_link(capacity, 0);
  spec.classes = classes;
  spec.demands.clear();
  for (ClassId s = 0; s < std::ssize(classes); ++s) spec.demands.push_back({0, 1, s, erlangs[s]});
  return spec;
}

// The distribution of each of three classes' room, summed over the product form state by state.
std::vector<std::vector<double>> enumerated_rooms(const analytic::LinkLoad& link) {
  const int side = link.capacity + 1;
  std::vector<std::vector<double>> rooms(3, std::vector<double>(side));
  double total = 0;
  for (int state = 0; state < side * side * side; ++state) {
    const std::array calls{state % side, state / side % side, state / side / side};
    std::array<int, 3> unused{};
    int unclaimed = link.capacity;
    double weight = 1;
    for (std::size_t s = 0; s < 3; ++s) {
      const int busy = calls[s] * link.streams[s].bandwidth;
      unused[s] = std::max(link.streams[s].guarantee - busy, 0);
      unclaimed -= busy + unused[s];
      weight *= std::pow(link.erlangs[s], calls[s]) / std::tgamma(calls[s] + 1);
    }
    if (unclaimed < 0) continue;
    total += weight;
    for (std::size_t s = 0; s < 3; ++s) rooms[s][unclaimed + unused[s]] += weight;
  }
  for (auto& room : rooms) {
    for (double& chance : room) chance /= total;
  }
  return rooms;
}

}  // namespace

TEST_CASE("the link models give the reference values for three classes") {
  constexpr LinkModel kRoberts = LinkModel::roberts;
  const char* file = "multirate-link.toml";
  check_three_classes(file, kRoberts, {1, 1, 1}, {0.0174907, 0.00708317, 0.00318997});
  check_three_classes(file, kRoberts, {1, 1.5, 1.5}, {0.119751, 0.0547364, 0.0260844});
  check_three_classes(file, kRoberts, {1.5, 1.5, 1.5}, {0.199744, 0.0968318, 0.0475024});
  check_three_classes(file, LinkModel::chain, {1, 1, 1}, {0.016553, 0.006335, 0.002691}, 5e-7);
  file = "guaranteed-link.toml";
  check_three_classes(file, kRoberts, {1, 1, 1}, {0.0153634, 0.0168493, 0.00734995});
  check_three_classes(file, kRoberts, {1, 1.5, 1.5}, {0.0567495, 0.165031, 0.0810972});
  file = "reserved-link.toml";
  check_three_classes(file, kRoberts, {1, 1, 1}, {0.012363, 0.012363, 0.012363}, 5e-7);
  check_three_classes(file, LinkModel::chain, {1, 1, 1}, {0.001898, 0.001898, 0.001898}, 5e-7);
}

TEST_CASE("every link model gives the reference values of Erlang's formula") {
  // Two classes that differ in nothing that matters, so that no model takes a short cut.
  const int variant = GENERATE(0, 1, 2);
  const auto erlang = [&](double erlangs, int circuits) {
    ScenarioSpec spec = link_of_classes(circuits, {{.name = "a"}, {.name = "b"}}, {erlangs, 0});
    if (variant == 1) {
      spec.classes[1].holding = 3;
      spec.demands[0].load = spec.demands[1].load = erlangs / 2;
    }
    if (variant == 2) spec.classes[0].guarantee = circuits / 2;
    return solved_link(spec, variant == 1 ? LinkModel::chain : LinkModel::roberts).demands[0];
  };
  CAPTURE(variant);
  CHECK(erlang(200, 10'000) == 0);  // e^−29325.75 is below every double
  CHECK(std::log(erlang(120, 100)) == Approx(-1.62826407041).epsilon(1e-10));
  CHECK(std::log(erlang(12'000, 10'000)) == Approx(-1.78927734649).epsilon(1e-10));
  CHECK(std::log(erlang(20, 100)) == Approx(-84.1661482002).epsilon(1e-10));
  CHECK(erlang(900, 1000) == Approx(5.92986e-5).epsilon(1e-6));
  CHECK(erlang(170, 171) == Approx(0.0552).margin(5e-5));
  CHECK(erlang(0, 10) == 0);
  CHECK(erlang(22.827, 31) == Approx(0.02).margin(5e-6));
  CHECK(erlang(999'000, 1'000'000) == Approx(erlang_b(999'000, 1'000'000)).epsilon(1e-7));
}

TEST_CASE("the guarantee model is the product form, at every level of each class's room") {
  const int first = GENERATE(0, 3);
  const int second = GENERATE(1, 5, 8);
  const double load = GENERATE(1e-3, 1.0, 1e6);
  CAPTURE(first, second, load);
  const std::array<analytic::Stream, 3> streams{
      {{first > 0 ? 0 : -1, first, 1, 1}, {1, second, 2, 2}, {2, 7, 3, 3}}};
  const std::array erlangs{5 * load, 2.0, 1.5 * load};
  const analytic::LinkLoad link{18, streams, erlangs};
  const auto expected = enumerated_rooms(link);
  analytic::FreeCapacity every;
  analytic::FreeCapacity merged;
  analytic::solve_guarantees(link, true, every);
  analytic::solve_guarantees(link, false, merged);
  double carried = 0;
  for (ClassId s = 0; s < 3; ++s) {
    for (int n = 0; n <= link.capacity; ++n) {
      CHECK(every.seen_by(s).exactly(n) == Approx(expected[s][n]).epsilon(1e-11));
    }
    const int width = streams[s].bandwidth;
    CHECK(merged.seen_by(s).below(width) == Approx(every.seen_by(s).below(width)).epsilon(1e-12));
    carried += erlangs[s] * width * merged.seen_by(s).at_least(width);
  }
  CHECK(merged.mean_busy() == Approx(carried).epsilon(1e-11));
}

// The appendix of Bercho et al., "Robust link dimensioning in multi-rate loss networks".
TEST_CASE("two circuits protect a class from an unbounded intruder") {
  const double rho = GENERATE(0.1, 1.0, 7.0);
  const auto blocking = [&](int guarantee, int reserve) {
    const std::vector<TrafficClass> classes{{.name = "protected", .guarantee = guarantee},
                                            {.name = "intruder", .reserve = reserve}};
    return solved_link(link_of_classes(2, classes, {rho, 1e12})).classes[0];
  };
  CHECK(blocking(1, 0) == Approx(rho / (1 + rho)).epsilon(1e-9));
  CHECK(blocking(0, 1) == Approx(rho / (2 + rho)).epsilon(1e-9));
}

TEST_CASE("a lone class with a guarantee loses just what it reserves") {
  const int guarantee = GENERATE(1, 14, 17, 20);
  const auto spec = link_of_classes(20, {{.reserve = 5, .guarantee = guarantee}}, {12});
  CHECK(solved_link(spec).network == Approx(erlang_b(12, 15)).epsilon(1e-11));
}

TEST_CASE("an unused guarantee is capacity lost to the others") {
  ScenarioSpec plain =
      complete_network(4, 12, 9, GENERATE(Policy::sequential, Policy::max_residual));
  plain.classes = {{.name = "a", .reserve_alternate = 1}, {.name = "b", .bandwidth = 2}};
  ScenarioSpec guarded = plain;
  guarded.classes.push_back({.name = "idle", .share = 0, .guarantee = 4});
  for (Link& link : guarded.links) link.capacity += 4;
  CHECK(solved_link(guarded).network == Approx(solved_link(plain).network).epsilon(1e-8));
}

TEST_CASE("a lone class's guarantee changes no routing") {
  ScenarioSpec spec =
      complete_network(4, 12, 9, GENERATE(Policy::sequential, Policy::max_residual));
  spec.classes = {{.reserve_alternate = 2}};
  const double expected = solved_link(spec).network;
  spec.links[0].guarantee[0] = 11;
  spec.links[1].guarantee[0] = 5;
  CHECK(solved_link(spec).network == Approx(expected).epsilon(1e-8));
}

TEST_CASE("a million units are shared by classes of several widths") {
  const std::vector<TrafficClass> classes{{.name = "a"}, {.name = "b", .bandwidth = 2}};
  // In deep overload a unit is free with a geometric chance p: 8e5·p + 2·5e5·p² = 1e6.
  const double p = (-0.8 + std::sqrt(0.64 + 4)) / 2;
  ScenarioSpec spec = link_of_classes(1'000'000, classes, {8e5, 5e5});
  CHECK(solved_link(spec).classes[0] == Approx(1 - p).epsilon(1e-4));
  const Blocking chained = solved_link(spec, LinkModel::chain);
  CHECK(8e5 * (1 - chained.classes[0]) + 1e6 * (1 - chained.classes[1]) ==
        Approx(1e6).epsilon(1e-4));
  // A guarantee above the wide class's share splits the link in two.
  spec.classes[0].guarantee = 100'000;
  spec.classes[1].guarantee = 700'000;
  const Blocking split = solved_link(spec);
  CHECK(split.classes[0] == Approx(1 - 3e5 / 8e5).epsilon(1e-4));
  CHECK(split.classes[1] == Approx(1 - 7e5 / 1e6).epsilon(1e-4));
}

TEST_CASE("what a link model cannot do is refused by name") {
  ScenarioSpec spec = reference_scenario("guaranteed-link.toml").spec();
  spec.routing.policy = Policy::max_residual;
  CHECK_THROWS_WITH(solve(Scenario(spec), {.link_model = LinkModel::chain}),
                    ContainsSubstring("chain does not handle guarantees"));
  CHECK_THROWS_WITH(solve(Scenario(spec), {.method = Method::bottleneck}),
                    ContainsSubstring("bottleneck does not handle guarantees"));
  const Scenario wide(link_of_classes(1'000'000, {{.bandwidth = 5000}}, {1}));
  CHECK_THROWS_WITH(solve(wide, {.link_model = LinkModel::chain}), ContainsSubstring("links[0]"));
  spec = single_link(100, 1);
  for (int s = 0; s < 40; ++s) spec.classes.push_back({.name = std::to_string(s), .guarantee = 1});
  CHECK_THROWS_WITH(solve(Scenario(spec)), ContainsSubstring("40 classes"));
}

TEST_CASE("the link model exact agrees with the method exact on one link") {
  const LinkModel model = parse_link_model("exact");
  check_three_classes("reserved-link.toml", model, {1, 1, 1}, {0.009622, 0.009622, 0.009622}, 5e-7);
  for (unsigned seed = 1; seed <= sample_size(40); ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    std::vector<TrafficClass> classes;
    std::vector<double> erlangs;
    const double load = dice.between(1e-6, 100);
    for (const char* name : {"a", "b", "c"}) {
      classes.push_back({.name = name,
                         .bandwidth = 1 + dice.below(3),
                         .holding = dice.below(2) == 0 ? 1 : dice.between(0.01, 100),
                         .reserve = dice.below(4)});
      erlangs.push_back(dice.below(8) == 0 ? 0 : load * dice.between(0.2, 5));
    }
    const ScenarioSpec spec = link_of_classes(3 + dice.below(14), classes, erlangs);
    const Blocking truth = solve(Scenario(spec), {.method = Method::exact}).blocking;
    const Blocking found = solved_link(spec, model);
    for (std::size_t d = 0; d < 3; ++d) {
      CHECK(found.demands[d] == Approx(truth.demands[d]).epsilon(1e-8));
    }
  }
}

TEST_CASE("the link model exact is roberts where that is exact, and refuses what it cannot solve") {
  const LinkModel model = parse_link_model("exact");
  ScenarioSpec spec =
      link_of_classes(5000, {{.name = "a"}, {.name = "b", .bandwidth = 2}}, {2500, 1200});
  CHECK(solved_link(spec, model).demands == solved_link(spec).demands);
  spec.classes[1].guarantee = 100;
  CHECK(solved_link(spec, model).demands == solved_link(spec).demands);
  spec.classes[0].reserve = 1;
  CHECK_THROWS_WITH(solved_link(spec, model), ContainsSubstring("exact does not handle guarant"));
  spec.classes[1].guarantee = 0;
  CHECK_THROWS_WITH(solved_link(spec, model), ContainsSubstring("links[0] has 5000 units"));
  spec.classes[1].bandwidth = 1;
  CHECK(solved_link(spec, model).demands == solved_link(spec).demands);
}

}  // namespace lossnet::testing
